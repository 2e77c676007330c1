// A step's point leads to its machine. The table below the chart has the same links.

import { drawChart } from "./charts.js";

const linked = new WeakSet();

async function link(chart) {
  await drawChart(chart);
  if (linked.has(chart) || !chart.on) return;
  linked.add(chart);
  chart.on("plotly_click", ({ points }) => points[0]?.customdata && location.assign(points[0].customdata));
}

function linkAll() {
  document.querySelectorAll("#output-results [data-plotly]").forEach(link);
}

document.body.addEventListener("htmx:afterSettle", linkAll);
linkAll();
