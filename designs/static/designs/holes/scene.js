// Plotly's traces for a part and its holes. `designs/pages/imports/hole_view.py` says what a hole holds.

const FACETS = 20;
const MOST_LABELS = 12;
const FAINT = "#9aa5ae";
const INK = "#1b2733";
// A hole is drawn just inside its wall, or the two would flicker through each other.
const INSIDE = 0.96;

const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const columns = (rows, names) => Object.fromEntries([...names].map((name, index) => [name, rows.map((row) => row[index])]));
const along = (point, direction, length) => point.map((value, index) => value + direction[index] * length);

function ring({ mouth, direction }, radius, depth) {
  const across = cross(direction, Math.abs(direction[2]) < 0.9 ? [0, 0, 1] : [0, 1, 0]);
  const right = across.map((value) => value / Math.hypot(...across));
  const [centre, up] = [along(mouth, direction, -depth), cross(direction, right)];
  return Array.from({ length: FACETS }, (_, step) => {
    const angle = (2 * Math.PI * step) / FACETS;
    return along(along(centre, right, radius * Math.cos(angle)), up, radius * Math.sin(angle));
  });
}

function plugs(holes, color) {
  const [points, triangles] = [[], []];
  for (const hole of holes) {
    const outline = [[0, 0], ...hole.outline, [0, hole.outline.at(-1)[1]]];
    outline.forEach(([radius, depth], index) => {
      const first = points.length;
      points.push(...ring(hole, radius * INSIDE, depth));
      for (let step = 0; index && step < FACETS; step++) {
        const [one, next] = [first + step, first + ((step + 1) % FACETS)];
        triangles.push([one, next, one - FACETS], [next, next - FACETS, one - FACETS]);
      }
    });
  }
  const lighting = { ambient: 0.75, diffuse: 0.5, specular: 0 };
  return { type: "mesh3d", ...columns(points, "xyz"), ...columns(triangles, "ijk"), color, lighting, flatshading: true, hoverinfo: "skip" };
}

// A dot before each mouth shows the end that the tool enters, and keeps a small hole in sight.
function dots(holes, marked, size, colourOf) {
  const isMarked = (hole) => hole.group === marked;
  const isLabelled = holes.filter(isMarked).length <= MOST_LABELS;
  return {
    type: "scatter3d",
    mode: "markers+text",
    ...columns(holes.map((hole) => along(hole.mouth, hole.direction, size / 40)), "xyz"),
    text: holes.map((hole) => (isMarked(hole) && isLabelled ? hole.label : "")),
    textposition: "top center",
    textfont: { color: INK, size: 13 },
    hovertext: holes.map((hole) => hole.text),
    hoverinfo: "text",
    customdata: holes.map((hole) => hole.group),
    marker: { color: holes.map(colourOf), size: holes.map((hole) => (isMarked(hole) ? 12 : 7)), opacity: 1 },
  };
}

function axes(datum, length) {
  const tips = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map((direction) => along(datum, direction, length));
  return {
    type: "scatter3d",
    mode: "lines+text",
    ...columns(tips.flatMap((tip) => [datum, tip, [null, null, null]]), "xyz"),
    text: [..."XYZ"].flatMap((name) => ["", name, ""]),
    line: { color: INK, width: 3 },
    hoverinfo: "skip",
  };
}

export function bodyTrace({ points, triangles }) {
  const look = { color: "#aab4bd", opacity: 0.17, flatshading: true, lighting: { ambient: 0.5, diffuse: 0.7, specular: 0 } };
  return { type: "mesh3d", ...columns(points, "xyz"), ...columns(triangles, "ijk"), ...look, hoverinfo: "skip" };
}

// `marked` is the number of the group that stands out, or null.
export function figure({ holes, datum }, mesh, body, marked) {
  const corners = mesh?.points ?? holes.flatMap((hole) => hole.outline.flatMap((point) => ring(hole, ...point)));
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) => corners.reduce((found, point) => pick(found, point[axis]), corners[0][axis])),
  );
  const size = Math.max(...high.map((value, axis) => value - low[axis]));
  const colourOf = (hole) => (marked === hole.group || (marked === null && hole.isCut) ? hole.colour : FAINT);
  const colours = [...new Set(holes.map(colourOf))];
  const data = [
    ...(body ? [body] : []),
    ...colours.map((colour) => plugs(holes.filter((hole) => colourOf(hole) === colour), colour)),
    dots(holes, marked, size, colourOf),
    axes(datum, size / 5),
  ];
  // One cube around the part keeps its scale true, and keeps a far datum from shrinking it.
  const range = (axis) => [-0.6, 0.6].map((share) => (low[axis] + high[axis]) / 2 + share * size);
  const scene = { aspectmode: "cube", dragmode: "orbit", camera: { eye: { x: 0.7, y: -1, z: 0.75 } } };
  [..."xyz"].forEach((name, axis) => (scene[`${name}axis`] = { visible: false, range: range(axis), showspikes: false }));
  return { data, layout: { scene, showlegend: false, margin: { l: 0, r: 0, t: 0, b: 0 }, uirevision: "kept" } };
}
