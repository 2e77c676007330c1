// Rows are objects of texts by column key. Lists and pasted blocks are quoted as spreadsheets quote them.

// A cell whose key starts with an underscore is hidden: the server's note of which row it is, or where it came from.
export const shownCells = (row) => Object.entries(row).filter(([key]) => !key.startsWith("_"));
export const isEmpty = (row) => shownCells(row).every(([, text]) => !text.trim());

export function splitIds(text) {
  const found = text.matchAll(/\s*"((?:[^"]|"")*)"\s*(?=[,;\n]|$)|([^,;\n]+)/g);
  return [...found].map(([, quoted, plain]) => (plain ?? quoted.replaceAll('""', '"')).trim()).filter(Boolean);
}

const quoted = (text, needsQuotes) => (needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

export const joinIds = (ids) => ids.map((id) => quoted(id, /[,;\n]|^"/)).join(", ");

export const blockText = (block) =>
  block.map((line) => line.map((text) => quoted(text, /[\t\n]|^"/)).join("\t")).join("\n");

export function parseBlock(text) {
  const block = [[]];
  const cells = /(?:"((?:[^"]|"")*)"(?=[\t\n])|([^\t\n]*))([\t\n])/gy;
  for (const [, inQuotes, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n").matchAll(cells)) {
    block.at(-1).push((plain ?? inQuotes.replaceAll('""', '"')).trim());
    if (end === "\n") block.push([]);
  }
  return block.slice(0, -1);
}

const spelling = (title) => title.toLowerCase().replace(/[\s_.:,()[\]-]/g, "");

// The column and unit that each cell of a header names, or null if the line is no header.
export function readHeader(line, columns) {
  const headings = line.map((text) => {
    const [, title, ...units] = text.match(/^(.*?)\s*(?:\((.*)\)|\[(.*)\]|,\s*(.*))?$/s);
    const names = (column) => [column.title, ...column.aliases].map(spelling);
    const named = (name) => columns.find((each) => !each.computed && names(each).includes(spelling(name)));
    // “Feed (min)” has no unit.
    return named(text) ? { text, column: named(text) } : { text, column: named(title), unit: units.find(Boolean)?.trim() };
  });
  const known = headings.filter((heading) => heading.column);
  for (const heading of known) {
    if (known.find((other) => other.column === heading.column) !== heading) heading.column = undefined;
  }
  return known.length >= Math.min(2, line.length) ? headings : null;
}

// The server reads units, so a header's unit goes into each cell that has none of its own.
export function withUnit(text, { column, unit }) {
  return unit && column.unit && unit !== column.unit && /[\d.,]$/.test(text) ? `${text} ${unit}` : text;
}
