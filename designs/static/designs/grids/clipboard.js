// Copying from a grid and pasting into one, as tab-separated text. The server reads what comes from elsewhere, as it
// reads a file: see designs/pages/catalogue/grids/pasting.py.

import { blockText } from "./cells.js";

export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

let lastCopy = {};

export function copied(grid) {
  const keys = grid.selectedColumns.map((column) => grid.columns[column].key);
  const block = grid.selectedRows.map((row) => keys.map((key) => grid.rows[row][key] ?? ""));
  lastCopy = { block, text: blockText(block) };
  return lastCopy.text;
}

export function paste(grid, pasted) {
  const text = pasted.replace(/\r\n?/g, "\n");
  const own = text === lastCopy.text ? lastCopy.block : null;
  const isOneCell = own ? own.length === 1 && own[0].length === 1 : !/[\t\n]/.test(text.replace(/\n$/, ""));
  const at = { row: grid.selectedRows[0], column: grid.selectedColumns[0] };
  if (isOneCell) grid.write(grid.selected.map((place) => [...place, own?.[0][0] ?? text.trim()]));
  else if (own) pasteOwnCells(grid, own, at);
  // One after the other, since each starts from what the one before has left.
  else grid.editor.pasting = Promise.resolve(grid.editor.pasting).then(() => pasteThroughServer(grid, text, at));
}

function pasteOwnCells(grid, block, at) {
  const [width, room] = [block[0].length, grid.columns.length - at.column];
  if (width > room) {
    return grid.say(`Nothing was pasted. The block has ${counted(width, "column")}, and from here there is room for ${room}.`);
  }
  grid.write(block.flatMap((line, row) => line.map((text, column) => [at.row + row, at.column + column, text])));
  select(grid, at, [block.length, width]);
  grid.say(`Pasted ${counted(block.length, "row")}.`);
}

async function pasteThroughServer(grid, text, at) {
  const { editor } = grid;
  const asked = JSON.stringify(editor.draft.tables);
  const answer = await editor.post({ draft: editor.draft, table: grid.name, text, ...at }, editor.data.paste_url);
  if (answer.refused) return grid.say(`Nothing was pasted. ${answer.refused}`);
  // The answer names rows by their place, so it does not hold for a grid that has changed meanwhile.
  if (JSON.stringify(editor.draft.tables) !== asked) return pasteThroughServer(grid, text, at);
  grid.commit();
  editor.grids.sides?.add(answer.sides.map((name) => ({ name })));
  const place = new Map(grid.columns.map(({ key }, index) => [key, index]));
  const cells = ([index, row]) => Object.entries(row).map(([key, cell]) => [Number(index), place.get(key), cell]);
  grid.write(Object.entries(answer.rows).flatMap(cells));
  if (answer.size && grid.selectedRows[0] === at.row && grid.selectedColumns[0] === at.column) select(grid, at, answer.size);
  grid.say(answer.notes.join(" "));
}

function select(grid, at, [height, width]) {
  grid.place(at, { row: at.row + height - 1, column: at.column + width - 1 }, grid.hasFocus);
}
