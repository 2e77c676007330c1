// An editor of fields and grids. It keeps its draft in the browser until the server has saved it, asks the server for
// faults as one types, and never leaves the page on a refusal. designs/pages/catalogue/editing.py is its other half.

import { csrfToken } from "../csrf.js";
import { isEmpty, joinIds, shownCells, splitIds } from "./cells.js";
import { Grid } from "./grid.js";
import { KeptDraft } from "./kept-draft.js";
import { Notes } from "./notes.js";

const CHECK_DELAY_MS = 400;
const UNDO_STEPS = 200;

const filled = (row) => Object.fromEntries(shownCells(row).filter(([, text]) => text).sort());
const essence = ({ fields, tables }) =>
  JSON.stringify([filled(fields), Object.entries(tables).flatMap(([name, rows]) => rows.filter((row) => !isEmpty(row)).map((row) => [name, filled(row)]))]);

export class Editor {
  constructor(root) {
    this.root = root;
    this.data = JSON.parse(document.getElementById("editor-data").textContent);
    this.kept = new KeptDraft(this.data.user);
    this.fields = [...root.querySelectorAll("[data-field]")];
    this.grids = Object.fromEntries(
      this.data.tables.map((table) => [table.name, new Grid(root.querySelector(`[data-grid="${table.name}"]`), table, this)]),
    );
    this.notes = new Notes(this);
    this.edits = 0;
  }

  start() {
    const kept = this.kept.take();
    this.load(kept ?? { ...this.data, draft: this.data.draft ?? this.data.original });
    this.find("restored").hidden = !kept;
    if (kept) this.keep();
    else this.offerOtherDraft();
    if (kept || this.data.base) this.check();
    for (const field of this.fields) field.addEventListener("input", () => this.touched());
    this.root.addEventListener("focusout", () => setTimeout(() => this.moved()));
    this.find("save").addEventListener("submit", (event) => {
      event.preventDefault();
      this.save();
    });
    this.find("merged").addEventListener("submit", (event) => {
      event.preventDefault();
      this.save();
    });
    document.addEventListener("keydown", (event) => {
      if (event.key !== "s" || event.altKey || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.save();
    });
    for (const link of this.root.querySelectorAll("[data-discard]")) {
      link.addEventListener("click", (event) => {
        if (this.isDirty && !confirm("Discard your unsaved changes?")) event.preventDefault();
        else this.forget();
      });
    }
    this.find("undo")?.addEventListener("click", () => this.travel(-1));
    addEventListener("beforeunload", (event) => this.cannotKeep && !this.isClosed && this.isDirty && event.preventDefault());
    addEventListener("pagehide", () => this.keep({ isOpen: false }));
    addEventListener("pageshow", (event) => event.persisted && (this.isClosed ? location.reload() : this.keep()));
  }

  find(name) {
    return this.root.querySelector(`[data-editor="${name}"]`);
  }

  get draft() {
    const text = (field) => (field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value);
    return {
      fields: Object.fromEntries(this.fields.map((field) => [field.dataset.field, text(field)])),
      tables: Object.fromEntries(Object.values(this.grids).map((grid) => [grid.name, grid.rows])),
    };
  }

  get state() { return { draft: this.draft, original: this.original, base: this.base, edition: this.edition }; }
  get isDirty() { return essence(this.draft) !== this.originalEssence; }

  load({ draft, original, base, edition }) {
    Object.assign(this, { original, base, edition, originalEssence: essence(original) });
    for (const field of this.fields) {
      const text = draft.fields[field.dataset.field] ?? "";
      if (field.type === "checkbox") field.checked = Boolean(text);
      else field.value = text;
    }
    for (const grid of Object.values(this.grids)) grid.load(draft.tables[grid.name]);
    this.history = [JSON.stringify(this.draft.tables)];
    this.step = 0;
  }

  offerOtherDraft() {
    const [other] = this.kept.others();
    this.find("other-draft").hidden = !other;
    this.find("other-draft").querySelector("a").addEventListener("click", () => this.kept.takeAtNextLoad(other));
  }

  // Storage may be full or forbidden; the browser then asks before the page is left.
  keep({ isOpen = true } = {}) {
    try {
      if (this.isDirty && !this.isClosed) this.kept.write(this.state, isOpen);
      else this.kept.remove();
      this.cannotKeep = false;
    } catch {
      this.cannotKeep = true;
    }
  }

  forget() {
    this.isClosed = true;
    this.keep();
  }

  choicesFor(column) {
    return column.refers_to ? this.grids[column.refers_to].values() : column.choices;
  }

  touched() {
    this.edits += 1;
    this.keep();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), CHECK_DELAY_MS);
  }

  moved() {
    this.notes.moved();
  }

  changed(grid, edits) {
    for (const edit of edits.filter(({ row, key, before }) => key === grid.columns[0].key && row[key] !== before)) {
      if (edit.typed) this.rename(grid, edit);
      else grid.detach(edit.row);
    }
    for (const each of Object.values(this.grids)) each.draw();
    const tables = JSON.stringify(this.draft.tables);
    if (tables !== this.history[this.step]) {
      this.history = [...this.history.slice(0, this.step + 1), tables].slice(-UNDO_STEPS);
      this.step = this.history.length - 1;
    }
    this.touched();
  }

  // Whatever names a row follows when that row is renamed, unless either name is also another row's.
  rename(source, { row, key, before }) {
    const [from, to] = [before.trim(), row[key]];
    if (!from || !to || source.rows.some((other) => other !== row && [from, to].includes(other[key]?.trim()))) return;
    for (const grid of Object.values(this.grids)) {
      for (const column of grid.columns.filter((each) => each.refers_to === source.name)) {
        for (const other of grid.rows) {
          const names = column.is_list ? splitIds(other[column.key] ?? "") : [other[column.key]];
          if (!names.includes(from)) continue;
          other[column.key] = column.is_list ? joinIds(names.map((name) => (name === from ? to : name))) : to;
        }
      }
    }
  }

  // Undo (-1) and redo (1), over all grids at once.
  travel(direction) {
    const tables = this.history[this.step + direction];
    if (!tables) return;
    this.step += direction;
    for (const [name, rows] of Object.entries(JSON.parse(tables))) this.grids[name].load(rows);
    this.touched();
  }

  async post(posted, address = location.href) {
    const body = new URLSearchParams({ editor: JSON.stringify(posted), csrfmiddlewaretoken: csrfToken(this.data.csrf_cookie) });
    const headers = posted.intent === "save" ? { "Idempotency-Key": this.kept.saveKey } : {};
    try {
      const response = await fetch(address, { method: "POST", body, headers });
      if (response.redirected) return { refused: "You have been signed out. Sign in again in another tab, then come back." };
      if (response.status === 403) return { refused: "This needs the designer role, or a fresh sign-in: load the page again." };
      return response.ok ? await response.json() : { refused: `The server could not take this (error ${response.status}).` };
    } catch {
      return { refused: "The server cannot be reached. Try again in a moment." };
    }
  }

  // Notes name rows by their place, so they are tied to the rows as they stood when the question was sent.
  async ask(posted) {
    const rows = Object.fromEntries(Object.values(this.grids).map((grid) => [grid.name, [...grid.rows]]));
    return { ...(await this.post(posted)), rows };
  }

  async check() {
    const { edits } = this;
    const answer = await this.ask({ intent: "check", ...this.state });
    if (answer.faults && edits === this.edits) this.show(answer);
  }

  show(answer) {
    this.notes.show(answer);
  }

  async save() {
    await this.pasting;
    if (this.isSaving) return;
    for (const grid of Object.values(this.grids)) grid.commit();
    clearTimeout(this.timer);
    const focused = document.activeElement;
    // What was typed during a save would belong to neither the saved state nor the draft.
    this.isSaving = this.root.inert = true;
    this.edits += 1;
    const choices = Object.fromEntries(new FormData(this.find("merged").querySelector("form") ?? undefined));
    const answer = await this.ask({ intent: "save", ...this.state, choices });
    if (answer.saved) {
      this.forget();
      return location.assign(answer.saved);
    }
    this.isSaving = this.root.inert = false;
    focused.focus();
    this.find("refused").hidden = !answer.refused;
    this.find("refused").textContent = answer.refused ? `Not saved. ${answer.refused} Your changes are still here.` : "";
    if (answer.notice) this.takeMerged(answer);
    if (answer.faults) {
      this.notes.showsAll = true;
      this.show(answer);
      this.notes.goToFirst();
    }
  }

  // Without `merged`, the notice asks about clashes first.
  takeMerged({ merged, notice }) {
    if (merged) this.load(merged);
    this.touched();
    this.find("restored").hidden = true;
    this.find("merged").innerHTML = notice;
    this.find("merged").focus();
    scrollTo(0, 0);
  }
}
