// What a part's editor adds: operations from a library, sides and orientations at a click, and the precedence graph.

import { counted } from "./clipboard.js";
import { Editor } from "./editor.js";
import { noteField } from "./notes.js";
import { element } from "./view.js";

const SUPPLIED = ["process", "tool", "diameter", "feed_min", "feed_max", "power", "thrust"];
const LOADS = ["power", "thrust"];
const SUGGESTED = ["name", "stroke"];

class PartEditor extends Editor {
  types = new Map(this.data.types);

  start() {
    super.start();
    const { sides, orientations, operations } = this.grids;
    this.find("take-sides").addEventListener("click", () => this.addSides(operations.values("side")));
    this.find("each-side-up").addEventListener("click", () => {
      const lacking = sides.values().filter((side) => !orientations.values("vertical").includes(side));
      orientations.append(lacking.map((side) => ({ id: `${side} up`, vertical: side })));
    });
    const form = this.find("addition");
    form?.elements.side.addEventListener("focus", () =>
      form.elements.side.list.replaceChildren(...sides.values().map((value) => element("option", { value }))),
    );
    if (form) this.showPattern(form);
    form?.elements.pattern.addEventListener("change", () => this.showPattern(form));
    form?.addEventListener("submit", (event) => {
      event.preventDefault();
      // One after the other, or two quick clicks would be given the same numbers.
      const fields = Object.fromEntries(new FormData(form));
      this.adding = Promise.resolve(this.adding).then(() => this.addFromLibrary(form, fields));
    });
  }

  choicesFor(column) {
    return column.key === "type" ? [...this.types.keys()] : super.choicesFor(column);
  }

  changed(grid, edits) {
    const { operations, sides } = this.grids;
    if (grid === operations) {
      this.fillFromTypes(edits);
      const pastedSides = edits.some(({ key, typed }) => key === "side" && !typed);
      if (pastedSides && !sides.values().length) sides.rows = operations.values("side").map((name) => ({ name }));
    }
    super.changed(grid, edits);
  }

  // Values that were pasted along with a type win over the type's own, and so do loads typed before a row's first type.
  fillFromTypes(edits) {
    const given = new Map(edits.map(({ row }) => [row, []]));
    for (const { row, key } of edits) if (row[key]) given.get(row).push(key);
    for (const { row, before } of edits.filter(({ row, key, before }) => key === "type" && row.type !== before)) {
      const values = this.types.get(row.type);
      if (!values) continue;
      if (!before) given.get(row).push(...LOADS.filter((key) => row[key]));
      for (const key of SUPPLIED) if (!given.get(row).includes(key)) row[key] = values[key] ?? "";
      row._taken = SUPPLIED.some((key) => given.get(row).includes(key)) ? "" : values._taken;
      for (const key of SUGGESTED) row[key] ||= values[key] ?? "";
    }
  }

  addSides(names) {
    const { sides } = this.grids;
    const lacking = names.filter((name) => !sides.values().includes(name));
    if (lacking.length) sides.append(lacking.map((name) => ({ name })));
  }

  showPattern(form) {
    for (const each of form.querySelectorAll("[data-patterns]")) {
      each.hidden = !each.dataset.patterns.split(" ").includes(form.elements.pattern.value);
    }
  }

  async addFromLibrary(form, fields) {
    const { operations } = this.grids;
    const draft = { fields, tables: { operations: operations.rows } };
    const { rows, faults = [], refused } = await this.post({ intent: "check", draft }, form.action);
    for (const name of Object.keys(fields)) noteField(form.elements[name], faults.filter(({ column }) => column === name));
    const ids = rows?.map(({ id }) => id);
    const unplaced = rows?.[0].x ? "" : " Without X and Y, spindle spacing is not checked.";
    form.querySelector("output").textContent = rows ? `Added ${counted(ids.length, "operation")}, from ${ids[0]} on.${unplaced}` : (refused ?? "");
    if (!rows) return;
    this.addSides([rows[0].side]);
    operations.append(rows);
    operations.view.scroller.scrollTop = operations.view.scroller.scrollHeight;
  }

  show(answer) {
    super.show(answer);
    if (answer.graph !== this.graph) this.find("graph").innerHTML = this.graph = answer.graph;
  }
}

new PartEditor(document.getElementById("editor")).start();
