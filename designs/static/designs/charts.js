// Draws each {% chart %}, on load and after htmx has swapped one in.
// A chart's element gets a bubbling "chart-drawn" event after its first drawing; `element.on(...)` works from then on.

const CONFIG = { displayModeBar: false, responsive: true, showTips: false };
const drawn = new WeakMap();
let plotly;

// Plotly is several megabytes, so only pages with a chart fetch it.
function loadPlotly(src) {
  plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src, onload: resolve, onerror: reject });
    document.head.append(script);
  });
  return plotly;
}

async function draw(element) {
  await loadPlotly(element.dataset.plotly);
  const source = document.getElementById(`${element.id}-figure`)?.textContent;
  if (!source || !element.isConnected || drawn.get(element) === source) return;
  const first = !drawn.has(element);
  drawn.set(element, source);
  const { data, layout } = JSON.parse(source);
  await Plotly.react(element, data, layout, CONFIG);
  if (first) element.dispatchEvent(new CustomEvent("chart-drawn", { bubbles: true }));
}

function drawAll() {
  document.querySelectorAll("[data-plotly]").forEach(draw);
}

document.body.addEventListener("htmx:afterSettle", drawAll);
drawAll();
