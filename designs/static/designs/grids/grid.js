// A table of text that is edited like a spreadsheet. One input travels with the active cell, so that typing, input
// methods and screen readers work natively, and thousands of cells stay light.

import { isEmpty } from "./cells.js";
import { listen } from "./events.js";
import { element, GridView } from "./view.js";

const NO_NOTES = { faults: [], hints: [] };
const span = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, index) => Math.min(a, b) + index);
const clamp = (value, length) => Math.max(0, Math.min(value, length - 1));

export class Grid {
  // The editor hears of each keystroke (touched) and each finished change (changed), and knows a column's choices.
  constructor(host, table, editor) {
    Object.assign(this, { host, editor, ...table });
    this.view = new GridView(host, table);
    this.status = host.querySelector(".grid-status");
    this.choices = element("datalist", { id: `${table.name}-choices` });
    this.input = element("input", { autocomplete: "off", spellcheck: false });
    this.input.setAttribute("aria-describedby", this.status.id);
    host.append(this.choices);
    this.rows = [];
    this.notes = new WeakMap();
    this.active = this.anchor = { row: 0, column: 0 };
    this.textBefore = null;
    listen(this);
  }

  get isEditing() { return this.textBefore !== null; }
  get hasFocus() { return document.activeElement === this.input; }
  get row() { return this.rows[this.active.row]; }
  get column() { return this.columns[this.active.column]; }
  get selectedRows() { return span(this.anchor.row, this.active.row); }
  get selectedColumns() { return span(this.anchor.column, this.active.column); }
  get selected() { return this.selectedRows.flatMap((row) => this.selectedColumns.map((column) => [row, column])); }

  values(key = this.columns[0].key) {
    return [...new Set(this.rows.map((row) => row[key]?.trim()).filter(Boolean))];
  }

  load(rows) {
    this.textBefore = null;
    this.rows = structuredClone(rows ?? []);
    this.draw();
  }

  // There is always an empty row at the end to type into.
  draw() {
    const focused = this.hasFocus;
    if (!this.rows.length || !isEmpty(this.rows.at(-1))) this.rows.push({});
    this.view.draw(this.rows, (row) => this.notes.get(row) ?? NO_NOTES);
    if (!this.isEditing) this.place(this.active, this.anchor, focused);
  }

  moveTo(row, column, extend = false) {
    this.commit();
    this.place({ row, column }, extend ? this.anchor : { row, column }, true);
    this.view.reveal(this.active.row, this.active.column);
    this.say();
    this.editor.moved();
  }

  place(active, anchor, focus) {
    const within = ({ row, column }) => ({ row: clamp(row, this.rows.length), column: clamp(column, this.columns.length) });
    [this.active, this.anchor] = [within(active), within(anchor)];
    const cell = this.view.cell(this.active.row, this.active.column);
    this.view.activate(cell, this.input);
    this.input.value = this.row[this.column.key] ?? "";
    this.input.readOnly = this.column.computed;
    this.input.className = "";
    this.input.ariaLabel = `${this.title}, row ${this.active.row + 1}, ${this.column.title}`;
    this.input.ariaInvalid = cell.ariaInvalid;
    this.input.removeAttribute("list");
    this.view.mark(this.selected);
    if (focus) {
      this.input.focus({ preventScroll: true });
      this.input.select();
    }
  }

  say(message) {
    const { key, title, help } = this.column;
    const fault = this.notes.get(this.row)?.faults.find((each) => each.column === key)?.message;
    this.status.textContent = message ?? ((fault || help) && `${title}: ${fault || help}`);
    this.status.classList.toggle("grid-news", Boolean(message));
    if (message) this.status.scrollIntoView({ block: "nearest" });
  }

  beginEditing() {
    if (this.isEditing || this.column.computed) return;
    this.textBefore = this.row[this.column.key] ?? "";
    this.input.className = "editing";
    const choices = this.column.is_list ? [] : this.editor.choicesFor(this.column);
    this.choices.replaceChildren(...choices.map((value) => element("option", { value })));
    if (choices.length) this.input.setAttribute("list", this.choices.id);
  }

  typed() {
    this.beginEditing();
    this.row[this.column.key] = this.input.value;
    this.editor.touched();
  }

  cancel() {
    this.row[this.column.key] = this.textBefore;
    this.textBefore = null;
    this.draw();
    this.editor.touched();
  }

  commit() {
    if (!this.isEditing) return;
    const { row, column, textBefore: before } = this;
    this.textBefore = null;
    if ((row[column.key] ?? "") === before) return this.draw();
    row[column.key] = this.completed(row[column.key].trim());
    this.editor.changed(this, [{ row, key: column.key, before, typed: true }]);
  }

  // The one choice that starts with the text, if there is just one. A number is never taken for a longer one.
  completed(text) {
    const choices = [...this.choices.options].map((option) => option.value);
    const fitting = choices.filter((choice) => choice.toLowerCase().startsWith(text.toLowerCase()));
    const same = choices.includes(text) ? text : fitting.find((choice) => choice.length === text.length);
    return same ?? (/\D$/.test(text) && fitting.length === 1 ? fitting[0] : text);
  }

  // Each change is [row index, column index, text]. Rows are added as needed.
  write(changes) {
    const edits = [];
    for (const [index, column, text] of changes) {
      const { key, computed } = this.columns[column];
      while (this.rows.length <= index) this.rows.push({});
      const row = this.rows[index];
      if (!computed) {
        edits.push({ row, key, before: row[key] ?? "" });
        row[key] = text;
      }
    }
    this.editor.changed(this, edits);
  }

  // A row whose name was cleared or pasted over is a new thing, so it loses the hidden id of the stored one.
  detach(row) {
    for (const key of Object.keys(row)) if (!this.columns.some((column) => column.key === key)) delete row[key];
  }

  // As part of another change, which tells the editor.
  add(rows) {
    this.rows.splice(this.rows.findLastIndex((row) => !isEmpty(row)) + 1, 0, ...rows);
  }

  append(rows) {
    this.add(rows);
    this.editor.changed(this, []);
  }

  insertRows() {
    const { selectedRows } = this;
    this.rows.splice(selectedRows[0], 0, ...selectedRows.map(() => ({})));
    this.editor.changed(this, []);
    this.moveTo(selectedRows[0], 0);
  }

  removeRows() {
    const { selectedRows } = this;
    this.rows.splice(selectedRows[0], selectedRows.length);
    this.editor.changed(this, []);
    this.moveTo(selectedRows[0], this.active.column);
  }

  shiftRows(step) {
    const { selectedRows, active, anchor } = this;
    if (selectedRows[0] + step < 0 || selectedRows.at(-1) + step >= this.rows.length - 1) return;
    this.rows.splice(selectedRows[0] + step, 0, ...this.rows.splice(selectedRows[0], selectedRows.length));
    this.anchor = { ...anchor, row: anchor.row + step };
    this.editor.changed(this, []);
    this.moveTo(active.row + step, active.column, true);
  }

  // From the first selected row, or with one row selected, from the row above.
  fillDown() {
    const { selectedRows } = this;
    const source = this.rows[selectedRows[0] - (selectedRows.length === 1 ? 1 : 0)];
    const targets = this.selected.filter(([row]) => this.rows[row] !== source);
    if (source) this.write(targets.map(([row, column]) => [row, column, source[this.columns[column].key] ?? ""]));
  }

  clear() {
    this.write(this.selected.map(([row, column]) => [row, column, ""]));
  }
}
