// Copying from a grid and pasting into one, as tab-separated text.

import { blockText, isEmpty, parseBlock, readHeader, withUnit } from "./cells.js";

export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

export function copied(grid) {
  const keys = grid.selectedColumns.map((column) => grid.columns[column].key);
  return blockText(grid.selectedRows.map((row) => keys.map((key) => grid.rows[row][key] ?? "")));
}

export function paste(grid, text) {
  const block = parseBlock(text);
  const headerAt = block.slice(0, Math.min(3, block.length - 1)).findIndex((line) => isHeader(line, block, grid));
  if (headerAt >= 0) pasteByHeader(grid, readHeader(block[headerAt], grid.columns), block.slice(headerAt + 1));
  else if (block.length === 1 && block[0].length === 1) grid.write(grid.selected.map((place) => [...place, block[0][0]]));
  else pasteInPlace(grid, block);
}

// A header may stand below a title, but not below data.
function isHeader(line, block, grid) {
  const above = block.slice(0, block.indexOf(line));
  const belowTitle = line.length > 1 && above.every((other) => other.filter(Boolean).length <= 1);
  return (!above.length || belowTitle) && readHeader(line, grid.columns) !== null;
}

function pasteInPlace(grid, block) {
  const [top, left] = [grid.selectedRows[0], grid.selectedColumns[0]];
  const room = grid.columns.length - left;
  const width = block.reduce((most, line) => Math.max(most, line.findLastIndex(Boolean) + 1), 0);
  if (width > room) {
    return grid.say(`Nothing was pasted: the block has ${counted(width, "column")}, and from here there is room for ${room}.`);
  }
  grid.write(block.flatMap((line, row) => line.slice(0, room).map((text, column) => [top + row, left + column, text])));
  grid.place({ row: top, column: left }, { row: top + block.length - 1, column: left + Math.max(width, 1) - 1 }, true);
  grid.say(`Pasted ${counted(block.length, "row")}.`);
}

// Rows that the grid has already are updated, and the others added. Without their names, rows go by their place.
function pasteByHeader(grid, headings, lines) {
  const known = headings.filter((heading) => heading.column);
  const named = grid.identity.every((key) => known.some(({ column }) => column.key === key));
  const identity = (row) => JSON.stringify(grid.identity.map((key) => row[key]?.trim() ?? ""));
  const places = new Map(grid.rows.flatMap((row, index) => (isEmpty(row) ? [] : [[identity(row), index]])));
  const end = grid.rows.findLastIndex((row) => !isEmpty(row)) + 1;
  const rows = lines
    .filter((line) => !named || line.some(Boolean))
    .map((line) => Object.fromEntries(known.map((each) => [each.column.key, withUnit(line[headings.indexOf(each)] ?? "", each)])));
  let added = 0;
  const changes = rows.flatMap((row, offset) => {
    const index = named ? (places.get(identity(row)) ?? end + added++) : grid.selectedRows[0] + offset;
    places.delete(identity(row));
    return known.map(({ column }) => [index, grid.columns.indexOf(column), row[column.key]]);
  });
  grid.write(changes);
  const left = headings.filter(({ column }, index) => !column && lines.some((line) => line[index]));
  grid.say(
    `Pasted ${counted(rows.length, "row")} by the headers${named ? `: ${added} new, ${rows.length - added} known` : ""}.` +
      (left.length ? ` Left out, since no column here has that name: ${left.map(({ text }) => `“${text}”`).join(", ")}.` : ""),
  );
}
