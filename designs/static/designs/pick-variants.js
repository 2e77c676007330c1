// A click on a point of the chart ticks its variant in the table, and the chart rings whatever is ticked.
// Points that would hide each other are moved apart, and a line leads from each to its true place.

import { drawChart } from "./charts.js";

const CLEARANCE = 27; // pixels between the centres of two points
const form = document.getElementById("pick-variants");
const chart = document.getElementById("tradeoff-chart");
const boxes = [...form.querySelectorAll("input[name=variant]")];
const [fewest, most] = [Number(form.dataset.fewest), Number(form.dataset.most)];
// Each has its variant's `id`, its `trace`, its true `x` and `y`, and where it is shown: `pixel`, and `shown` on the axes.
let points = [];

const plotArea = () => chart.querySelector(".nsewdrag").getBoundingClientRect();
const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
const chosenIds = () => boxes.filter((box) => box.checked).map((box) => Number(box.value));

// On ever wider circles round the wanted spot. A chart without room left shows the point where it belongs.
function freeSpot(wanted, taken, width, height) {
  for (let ring = 0; ring * CLEARANCE < Math.max(width, height); ring++) {
    const count = Math.max(1, 6 * ring);
    for (let step = 0; step < count; step++) {
      const [angle, radius] = [(2 * Math.PI * step) / count, ring * (CLEARANCE + 7)];
      const spot = [wanted[0] + radius * Math.sin(angle), wanted[1] - radius * Math.cos(angle)];
      const isInside = spot[0] >= 0 && spot[0] <= width && spot[1] >= 0 && spot[1] <= height;
      if (isInside && taken.every((other) => distance(spot, other) >= CLEARANCE)) return spot;
    }
  }
  return wanted;
}

async function spread() {
  const { width, height } = plotArea();
  const [[left, right], [low, high]] = [chart.layout.xaxis.range, chart.layout.yaxis.range];
  const taken = [];
  for (const point of points) {
    const wanted = [(width * (point.x - left)) / (right - left), (height * (high - point.y)) / (high - low)];
    point.pixel = freeSpot(wanted, taken, width, height);
    point.shown = [left + ((right - left) * point.pixel[0]) / width, high - ((high - low) * point.pixel[1]) / height];
    taken.push(point.pixel);
  }
  const traces = [...new Set(points.map((point) => point.trace))];
  const along = (key, axis) => [
    points.flatMap((point) => [point[key], point.shown[axis], null]),
    ...traces.map((trace) => points.filter((point) => point.trace === trace).map((point) => point.shown[axis])),
  ];
  await Plotly.restyle(chart, { x: along("x", 0), y: along("y", 1) }, [0, ...traces]);
  show();
}

function show() {
  const ids = chosenIds();
  for (const box of boxes) {
    box.disabled = !box.checked && ids.length >= most;
    box.closest("tr").classList.toggle("selected", box.checked);
  }
  form.querySelector("button").disabled = ids.length < fewest;
  form.querySelector("output").textContent = `${ids.length} chosen${ids.length >= most ? ", which is the most" : ""}`;
  if (!points.length) return;
  const ringed = points.filter((point) => ids.includes(point.id)).map((point) => point.shown);
  Plotly.restyle(chart, { x: [ringed.map(([x]) => x)], y: [ringed.map(([, y]) => y)] }, chart.data.length - 1);
}

// Plotly's own click names the point that it last saw hovered, which after a quick move or a tap is another.
function tick({ clientX, clientY }) {
  const { left, top } = plotArea();
  const point = points.find((each) => distance(each.pixel, [clientX - left, clientY - top]) <= CLEARANCE / 2);
  boxes.find((box) => Number(box.value) === point?.id)?.click();
}

form.addEventListener("change", show);
show();
await drawChart(chart);
points = chart.data.flatMap((trace, index) =>
  (trace.customdata ?? []).map((id, at) => ({ id, trace: index, x: trace.x[at], y: trace.y[at] })),
);
chart.addEventListener("click", tick);
chart.on("plotly_relayout", spread);
await spread();
