// Draws a grid's rows as plain text, with the faults of each row right below it.

const CHARACTER_REM = 0.47;
const PADDING_REM = 1;
const NUMBERS_REM = 2.5;

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setAttribute(node, name, value) {
  if (!value) node.removeAttribute(name);
  else if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

export class GridView {
  constructor(host, { title, columns }) {
    this.columns = columns;
    this.headers = columns.map(({ title, unit }) =>
      element("th", { scope: "col", className: unit ? "number" : "" }, title, " ", element("small", {}, unit)),
    );
    const corner = element("th", { scope: "col" }, element("span", { className: "visually-hidden" }, "Row"));
    this.table = element("table", { role: "grid", ariaLabel: title, ariaMultiSelectable: "true" });
    this.table.append(element("thead", {}, element("tr", {}, corner, ...this.headers)));
    this.scroller = host.querySelector(".grid-scroll");
    this.scroller.append(this.table);
    this.scroller.addEventListener("scroll", () => this.scroller.classList.toggle("grid-sideways", this.scroller.scrollLeft > 0));
    this.lines = [];
    this.marked = [];
  }

  cell(row, column) {
    return this.lines[row].cells[column];
  }

  // The row and column of a node; -1 for the row numbers and for the header.
  locate(node) {
    const cell = node.closest("td, th");
    if (!cell || cell.colSpan > 1) return null;
    return { row: this.lines.findIndex(({ body }) => body.contains(cell)), column: cell.cellIndex - 1 };
  }

  draw(rows, notesOf) {
    while (this.lines.length > rows.length) this.lines.pop().body.remove();
    while (this.lines.length < rows.length) this.addLine();
    rows.forEach((row, index) => this.drawLine(this.lines[index], row, notesOf(row)));
    const widths = this.columns.map(({ key, width }) => {
      const longest = rows.reduce((most, row) => Math.max(most, row[key]?.length ?? 0), 0);
      return Math.min(Math.max(width, longest * CHARACTER_REM + PADDING_REM), width * 1.75);
    });
    const tracks = widths.map((width) => `minmax(${width}rem, ${width}fr)`).join(" ");
    const total = widths.reduce((sum, width) => sum + width, NUMBERS_REM);
    setAttribute(this.table, "style", `--grid-columns: ${NUMBERS_REM}rem ${tracks}; min-width: ${total}rem`);
  }

  addLine() {
    const cells = this.columns.map(({ unit, computed }) =>
      element("td", { className: `${unit ? "number" : ""} ${computed ? "grid-computed" : ""}` }, ""),
    );
    const number = element("th", { scope: "row" }, String(this.lines.length + 1));
    const body = element("tbody", {}, element("tr", {}, number, ...cells));
    this.table.append(body);
    this.lines.push({ body, cells });
  }

  drawLine(line, row, { faults, hints }) {
    const drawn = JSON.stringify([row, faults, hints]);
    if (drawn === line.drawn) return;
    line.drawn = drawn;
    const said = [];
    this.columns.forEach(({ key, title }, index) => {
      const cell = line.cells[index];
      const own = faults.filter((fault) => fault.column === key).map((fault) => fault.message);
      const hint = hints.find((each) => each.column === key)?.message;
      cell.firstChild.data = row[key] ?? "";
      setAttribute(cell, "aria-invalid", own.length && "true");
      setAttribute(cell, "data-hint", hint);
      setAttribute(cell, "title", [row[key], hint, ...own].filter(Boolean).join("\n"));
      said.push(...own.map((message) => element("span", { className: "field-error" }, `${title}: ${message}`)));
    });
    line.body.rows[1]?.remove();
    if (said.length) {
      const cell = element("td", { colSpan: this.columns.length + 1 }, element("div", {}, ...said));
      line.body.append(element("tr", { className: "grid-faults" }, cell));
    }
  }

  activate(cell, input) {
    if (input.parentNode === cell) return;
    input.parentNode?.classList.remove("grid-active");
    cell.classList.add("grid-active");
    cell.append(input);
  }

  mark(places) {
    for (const cell of this.marked) cell.removeAttribute("aria-selected");
    this.marked = places.map(([row, column]) => this.cell(row, column));
    for (const cell of this.marked) cell.setAttribute("aria-selected", "true");
  }

  // Scrolls the cell clear of the header and of the columns that stay in place.
  reveal(row, column) {
    const firstColumns = this.headers[0].getBoundingClientRect().width + this.headers[0].previousSibling.offsetWidth;
    this.scroller.style.scrollPadding = `${this.table.tHead.offsetHeight}px 0 2rem ${column ? firstColumns : 0}px`;
    this.cell(row, column).scrollIntoView({ block: "nearest", inline: "nearest" });
    // The first column is always in view, so scrolling to it would leave the second one hidden.
    if (!column) this.scroller.scrollLeft = 0;
  }
}
