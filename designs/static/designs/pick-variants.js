// A click on a point of the chart ticks its variant in the table, and the chart rings whatever is ticked.

import { drawChart } from "./charts.js";

const form = document.getElementById("pick-variants");
const chart = document.getElementById("tradeoff-chart");
const boxes = [...form.querySelectorAll("input[name=variant]")];
const [fewest, most] = [Number(form.dataset.fewest), Number(form.dataset.most)];

function ringChosen(ids) {
  const points = chart.data.flatMap((trace) =>
    (trace.customdata ?? []).flatMap((id, index) => (ids.includes(id) ? [[trace.x[index], trace.y[index]]] : [])),
  );
  Plotly.restyle(chart, { x: [points.map(([x]) => x)], y: [points.map(([, y]) => y)] }, chart.data.length - 1);
}

function show() {
  const ids = boxes.filter((box) => box.checked).map((box) => Number(box.value));
  for (const box of boxes) {
    box.disabled = !box.checked && ids.length >= most;
    box.closest("tr").classList.toggle("selected", box.checked);
  }
  form.querySelector("button").disabled = ids.length < fewest;
  form.querySelector("output").textContent = `${ids.length} chosen${ids.length >= most ? ", which is the most" : ""}`;
  if (chart.data) ringChosen(ids);
}

form.addEventListener("change", show);
show();
await drawChart(chart);
chart.on("plotly_click", ({ points }) => boxes.find((box) => Number(box.value) === points[0].customdata)?.click());
show();
