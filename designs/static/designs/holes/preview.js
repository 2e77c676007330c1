// Draws the part, and marks the holes of the row that is chosen.

import { CONFIG, loadPlotly } from "../charts.js";
import { bodyTrace, figure } from "./scene.js";

const form = document.getElementById("hole-form");
const chart = document.getElementById("hole-chart");
const read = (id) => JSON.parse(document.getElementById(id).textContent);
const mesh = read("hole-mesh");
const body = mesh && bodyTrace(mesh);
let marked = null;

async function draw() {
  for (const row of form.querySelectorAll("[data-group]")) {
    const isMarked = Number(row.dataset.group) === marked;
    row.classList.toggle("selected", isMarked);
    row.querySelector(".hole-mark").setAttribute("aria-pressed", isMarked);
  }
  await loadPlotly(chart.dataset.plotlySource);
  const { data, layout } = figure(read("hole-scene"), mesh, body, marked);
  await Plotly.react(chart, data, layout, CONFIG);
}

function mark(group) {
  if (group === marked) return;
  marked = group;
  draw();
}

form.addEventListener("click", ({ target }) => {
  const row = target.closest("[data-group]");
  if (!row) return;
  const group = Number(row.dataset.group);
  mark(group === marked && !target.closest("select, label") ? null : group);
});
form.addEventListener("htmx:afterRequest", draw);

await draw();
chart.on("plotly_click", ({ points }) => {
  // Plotly reports the click while it draws, and must not be asked to draw again until it is done.
  if (points[0].customdata !== undefined) setTimeout(mark, 0, points[0].customdata);
});
