// Rows are objects of texts by column key. Lists and copied blocks are quoted as spreadsheets quote them.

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
