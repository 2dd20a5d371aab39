// A plotly figure in the colours of the page's theme, with its subplots stacked on a phone.

const OFFLINE = { displaylogo: false, showSendToCloud: false };
const NARROW = 600;
const ROW = 230; // the height of a stacked subplot
const GAP = 70; // between two of them, for ticks and a title
// The colours of palette.py that would be too dim on a dark page.
const THEMED = new Map([["#0072B2", "--sb-pattern"], ["#666666", "--sb-mask"], ["#D55E00", "--sb-violation"]]);

// A template gives defaults, so it reaches every axis and colour bar, however many there are.
function themeTemplate(colour) {
  const axis = { gridcolor: colour("--sb-rule"), linecolor: colour("--sb-edge"), zerolinecolor: colour("--sb-edge") };
  const clear = "rgba(0,0,0,0)";
  const layout = {
    font: { color: colour("--sb-ink"), family: colour("--sb-sans") },
    xaxis: axis,
    yaxis: axis,
    polar: { bgcolor: clear, radialaxis: axis, angularaxis: axis },
    scene: { xaxis: axis, yaxis: axis, zaxis: axis },
    modebar: { bgcolor: clear, color: colour("--sb-edge"), activecolor: colour("--sb-accent") },
  };
  return { layout };
}

// Each subplot, in reading order, with the name by which traces refer to it.
function subplotsOf(layout) {
  const found = [];
  for (const [key, part] of Object.entries(layout)) {
    if (/^xaxis\d*$/.test(key) && !part.overlaying) {
      const up = (layout[(part.anchor ?? "y").replace("y", "yaxis")] ??= {});
      const place = (x, y) => ([part.domain, up.domain] = [x, y]);
      found.push({ name: key.replace("axis", ""), x: part.domain, y: up.domain, place });
    } else if (/^(polar|scene)\d*$/.test(key)) {
      found.push({ name: key, ...part.domain, place: (x, y) => (part.domain = { x, y }) });
    }
  }
  const isUpper = ({ y = [0, 1] }) => Number(y[1] > 0.5);
  const left = ({ x = [0, 1] }) => x[0];
  return found.sort((one, other) => isUpper(other) - isUpper(one) || left(one) - left(other));
}

function subplotName(trace) {
  if (["surface", "scatter3d", "mesh3d"].includes(trace.type)) return trace.scene ?? "scene";
  return trace.type?.includes("polar") ? (trace.subplot ?? "polar") : (trace.xaxis ?? "x");
}

function stack(data, layout) {
  const subplots = subplotsOf(layout);
  if (subplots.length < 2) return;
  const height = subplots.length * (ROW + GAP) - GAP;
  layout.margin = { l: 52, r: 24, t: 60, b: 50 };
  layout.height = height + layout.margin.t + layout.margin.b;
  layout.legend = { ...layout.legend, y: 1 + 6 / height, yanchor: "bottom" };
  subplots.forEach(({ name, place }, row) => {
    const top = 1 - (row * (ROW + GAP)) / height;
    const bottom = Math.max(top - ROW / height, 0);
    const traces = data.filter((trace) => subplotName(trace) === name);
    const bars = traces.map((trace) => trace.colorbar ?? trace.marker?.colorbar).filter(Boolean);
    place([0, bars.length ? 0.76 : 1], [bottom, top]);
    for (const bar of bars) Object.assign(bar, { x: 0.78, xanchor: "left", y: (top + bottom) / 2, len: top - bottom });
  });
}

// The figure, given as JSON, as it should be drawn in this element now.
function dressed(json, plot) {
  const style = getComputedStyle(plot);
  const colour = (name) => style.getPropertyValue(name).trim();
  function themed(key, value) {
    const variable = key === "color" && THEMED.get(value);
    return (variable && colour(variable)) || value;
  }
  const { data, layout } = JSON.parse(json, themed);
  if (plot.clientWidth && plot.clientWidth < NARROW) stack(data, layout);
  if (colour("--sb-ink")) layout.template = themeTemplate(colour);
  return { data, layout: { height: 340, ...layout, width: plot.clientWidth }, config: OFFLINE };
}

// Calls `draw` whenever the element's width or the theme changes. Returns what stops that.
function keepDrawn(plot, draw) {
  // JupyterLab hides everything until the next frame when it switches its theme.
  const drawSoon = () => requestAnimationFrame(draw);
  const resized = new ResizeObserver(drawSoon);
  const switched = new MutationObserver(drawSoon);
  resized.observe(plot);
  switched.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  return () => {
    resized.disconnect();
    switched.disconnect();
  };
}
