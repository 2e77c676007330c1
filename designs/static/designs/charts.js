// Draws each {% chart %}, on load and after htmx has swapped one in.

export const CONFIG = { displayModeBar: false, responsive: true, showTips: false };
const drawn = new WeakMap();
let plotly;

// Plotly is several megabytes, so only pages with a chart fetch it.
export function loadPlotly(src) {
  plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src, onload: resolve, onerror: reject });
    document.head.append(script);
  });
  return plotly;
}

// Once this is done, `element.on(...)` works. Asking again does no harm.
export async function drawChart(element) {
  await loadPlotly(element.dataset.plotly);
  const source = document.getElementById(`${element.id}-figure`)?.textContent;
  if (!source || !element.isConnected || drawn.get(element) === source) return;
  drawn.set(element, source);
  const { data, layout } = JSON.parse(source);
  await Plotly.react(element, data, layout, CONFIG);
}

function drawAll() {
  document.querySelectorAll("[data-plotly]").forEach(drawChart);
}

document.body.addEventListener("htmx:afterSettle", drawAll);
drawAll();
