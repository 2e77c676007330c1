// What keys, the mouse, the clipboard and the buttons do to a grid.

import { copied, paste } from "./clipboard.js";

const PAGE_ROWS = 15;
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export function listen(grid) {
  const { input, view } = grid;
  const keys = new Keys(grid);
  input.addEventListener("keydown", (event) => {
    if (event.key && !event.isComposing && keys.handle(event) !== false) event.preventDefault();
  });
  input.addEventListener("input", () => grid.typed());
  input.addEventListener("compositionstart", () => grid.beginEditing());
  input.addEventListener("focus", () => grid.isEditing || input.select());
  input.addEventListener("blur", () => document.hasFocus() && grid.commit());

  document.addEventListener("focusin", ({ target }) => grid.host.classList.toggle("grid-in-use", grid.host.contains(target)));

  for (const type of ["copy", "cut"]) {
    input.addEventListener(type, (event) => {
      if (grid.isEditing) return;
      event.preventDefault();
      event.clipboardData.setData("text/plain", copied(grid));
      if (type === "cut") grid.clear();
    });
  }
  input.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!text || (grid.isEditing && !/[\t\n]/.test(text.trimEnd()))) return;
    event.preventDefault();
    grid.commit();
    paste(grid, text);
  });

  let dragging = false;
  view.table.addEventListener("mousedown", (event) => {
    const place = event.target === input ? null : view.locate(event.target);
    if (!place || event.button) return;
    event.preventDefault();
    keys.homeColumn = null;
    dragging = place.row >= 0 && place.column >= 0;
    // A row's number selects the row, and a header the column.
    const last = { row: Math.max(0, grid.rows.length - 2), column: grid.columns.length - 1 };
    grid.commit();
    if (!event.shiftKey) {
      grid.anchor = { row: place.row < 0 ? last.row : place.row, column: place.column < 0 ? last.column : place.column };
    }
    grid.moveTo(place.row, place.column, true);
  });
  view.table.addEventListener("mousemove", (event) => {
    const place = dragging && event.buttons === 1 && !grid.isEditing && view.locate(event.target);
    if (place && place.row >= 0 && (place.row !== grid.active.row || place.column !== grid.active.column)) {
      grid.moveTo(place.row, place.column, true);
    }
  });
  document.addEventListener("mouseup", () => (dragging = false));
  view.table.addEventListener("dblclick", () => grid.isEditing || keys.edit());

  for (const button of grid.host.querySelectorAll("[data-rows]")) {
    button.addEventListener("click", () => (button.dataset.rows === "insert" ? grid.insertRows() : grid.removeRows()));
  }
}

// Each method returns false for a key that it leaves to the browser.
class Keys {
  constructor(grid) {
    this.grid = grid;
    // Where a run of Tabs began: Enter goes back there in the next row.
    this.homeColumn = null;
    this.leaving = false;
  }

  handle(event) {
    const { grid } = this;
    const { key, shiftKey } = event;
    if (key === "Tab") return this.tab(shiftKey ? -1 : 1);
    if (key !== "Shift") this.leaving = key === "Escape" && !grid.isEditing;
    if (key === "Enter" && !event.ctrlKey && !event.metaKey) return this.enter(shiftKey ? -1 : 1);
    return grid.isEditing ? this.whileEditing(event) : this.whileMoving(event);
  }

  tab(step) {
    const { grid } = this;
    const width = grid.columns.length;
    if (this.leaving) return (this.leaving = false);
    grid.commit();
    const next = grid.active.row * width + grid.active.column + step;
    if (next < 0 || next >= grid.rows.length * width) return false;
    this.homeColumn ??= grid.active.column;
    grid.moveTo(Math.floor(next / width), next % width);
  }

  enter(step) {
    const { grid } = this;
    grid.moveTo(grid.active.row + step, this.homeColumn ?? grid.active.column);
    this.homeColumn = null;
  }

  edit() {
    this.grid.beginEditing();
    this.grid.input.setSelectionRange(this.grid.input.value.length, this.grid.input.value.length);
    this.editsInPlace = true;
  }

  // As in a spreadsheet, arrows leave a cell that was typed over, and move the caret in one opened with F2.
  whileEditing({ key, shiftKey }) {
    const { grid } = this;
    if (key === "Escape") return grid.cancel();
    if (key === "F2") return this.edit();
    const [down, right] = ARROWS[key] ?? [];
    if (down === undefined || shiftKey || (down && grid.input.list) || (right && this.editsInPlace)) return false;
    this.homeColumn = null;
    grid.moveTo(grid.active.row + down, grid.active.column + right);
  }

  whileMoving(event) {
    const { grid } = this;
    const { key, shiftKey, altKey } = event;
    // AltGr reports Ctrl and Alt together, and types a character.
    const control = (event.ctrlKey && !altKey) || event.metaKey;
    this.editsInPlace = false;
    if (altKey && shiftKey && ARROWS[key]?.[0]) return grid.shiftRows(ARROWS[key][0]);
    if (altKey && key === "ArrowDown") return this.showChoices();
    if (altKey) return false;
    const target = this.target(key, control);
    if (target) {
      this.homeColumn = null;
      return grid.moveTo(...target, shiftKey);
    }
    const actions = control
      ? {
          a: () => grid.place({ row: 0, column: 0 }, { row: grid.rows.length - 2, column: Infinity }, true),
          d: () => grid.fillDown(),
          z: () => grid.editor.travel(shiftKey ? 1 : -1),
          y: () => grid.editor.travel(1),
          enter: () => grid.insertRows(),
          delete: () => grid.removeRows(),
          backspace: () => grid.removeRows(),
        }
      : { f2: () => this.edit(), delete: () => grid.clear(), backspace: () => grid.clear() };
    const action = actions[key.toLowerCase()];
    if (!action) return false;
    action();
  }

  target(key, control) {
    const { row, column } = this.grid.active;
    const lastRow = Math.max(0, this.grid.rows.length - 2);
    if (key === "ArrowDown" && control) return [Math.max(row, lastRow), column];
    if (key in ARROWS) {
      const [down, right] = ARROWS[key].map((step) => (control && step ? step * Infinity : step));
      return [row + down, column + right];
    }
    if (key === "Home") return [control ? 0 : row, 0];
    if (key === "End") return [control ? lastRow : row, Infinity];
    return control ? null : { PageUp: [row - PAGE_ROWS, column], PageDown: [row + PAGE_ROWS, column] }[key];
  }

  showChoices() {
    const { input } = this.grid;
    this.grid.beginEditing();
    if (!input.list) return;
    input.value = "";
    input.showPicker?.();
  }
}
