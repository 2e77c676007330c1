// Puts the server's faults and hints beside their fields and cells, and leads from one fault to the next.

import { isEmpty } from "./cells.js";
import { counted } from "./clipboard.js";
import { element } from "./view.js";

export function noteField(field, faults, hints = []) {
  const notes = document.getElementById(`${field.id}-notes`);
  field.ariaInvalid = faults.length ? "true" : null;
  notes.replaceChildren(
    ...faults.map(({ message }) => element("div", { className: "field-error" }, message[0].toUpperCase() + message.slice(1))),
    ...hints.map(({ message }) => element("div", { className: "help" }, message)),
  );
}

export class Notes {
  constructor(editor) {
    this.editor = editor;
    this.answer = { faults: [], hints: [], rows: {} };
    // Until the first attempt to save, what is merely not filled in yet is no fault.
    this.showsAll = false;
    this.shown = [];
    this.button = editor.find("faults");
    this.button.addEventListener("click", () => this.goTo(this.shown[this.next++ % this.shown.length]));
    this.next = 0;
  }

  show(answer) {
    const withRow = (note) => ({ ...note, row: answer.rows[note.table]?.[note.row] });
    const faults = answer.faults.map(withRow).map((fault) => ({ ...fault, judged: this.subjectOf(fault) }));
    this.answer = { faults, hints: answer.hints.map(withRow) };
    this.draw();
  }

  moved() {
    const due = this.due();
    if (due.length !== this.shown.length || due.some((fault, index) => fault !== this.shown[index])) this.draw();
  }

  // A fault of something that has changed since is out of date, and the next check will tell.
  due() {
    const standing = this.answer.faults.filter((fault) => fault.judged === this.subjectOf(fault));
    return standing.filter((fault) => this.showsAll || !this.isUnfinished(fault));
  }

  subjectOf({ table, row, column }) {
    if (row) return row[column] ?? "";
    return this.editor.grids[table]?.rows.every(isEmpty) ?? this.field(column)?.value;
  }

  isUnfinished({ table, row, column }) {
    const grid = this.editor.grids[table];
    if (row) return grid.hasFocus && grid.row === row && (!row[column] || (grid.isEditing && grid.column.key === column));
    return grid ? grid.rows.every(isEmpty) : this.field(column)?.value === "";
  }

  field(column) {
    return this.editor.fields.find((field) => field.dataset.field === column);
  }

  draw() {
    const faults = (this.shown = this.due());
    const { hints } = this.answer;
    for (const field of this.editor.fields) {
      const own = ({ table, column }) => !table && column === field.dataset.field;
      noteField(field, faults.filter(own), hints.filter(own));
    }
    for (const grid of Object.values(this.editor.grids)) {
      grid.notes = new WeakMap();
      for (const [kind, notes] of Object.entries({ faults, hints })) {
        for (const { row, column, message } of notes.filter((note) => note.table === grid.name && note.row)) {
          if (!grid.notes.has(row)) grid.notes.set(row, { faults: [], hints: [] });
          grid.notes.get(row)[kind].push({ column, message });
        }
      }
      const whole = faults.filter(({ table, row }) => table === grid.name && !row);
      this.list(grid.host.querySelector(".grid-whole"), whole.map(({ message }) => `${grid.title} ${message}`));
      grid.draw();
    }
    this.list(this.editor.find("general"), faults.filter(({ table, column }) => !table && !column).map(({ message }) => message));
    this.button.hidden = !faults.length;
    this.button.textContent = `${counted(faults.length, "fault")}: show ${faults.length > 1 ? "next" : "it"}`;
  }

  list(host, messages) {
    host.replaceChildren(...messages.map((message) => element("div", { className: "field-error" }, message)));
  }

  goToFirst() {
    this.next = 1;
    this.goTo(this.shown[0]);
  }

  goTo({ table, row, column }) {
    const grid = this.editor.grids[table];
    if (grid) grid.moveTo(grid.rows.indexOf(row), grid.columns.findIndex(({ key }) => key === column));
    else this.field(column)?.focus();
  }
}
