// A plotly figure. The first one on a page asks Python for plotly.js, and the others share it.

const OFFLINE = { displaylogo: false, showSendToCloud: false };
const CAN_UNZIP = "DecompressionStream" in window; // Firefox and Safari of early 2023 cannot

function readScript(bytes) {
  const stream = new Blob([bytes]).stream();
  return new Response(CAN_UNZIP ? stream.pipeThrough(new DecompressionStream("gzip")) : stream).text();
}

function plotly(model) {
  const shared = (window.swarmbeamPlotly ??= {});
  shared.promise ??= new Promise((resolve) => (shared.resolve = resolve));
  // Any figure may ask again, in case the first one's kernel is gone.
  if (!shared.arrived && !(Date.now() - shared.asked < 10000)) {
    shared.asked = Date.now();
    model.on("msg:custom", async (_, [bytes]) => {
      if (shared.arrived) return;
      shared.arrived = true;
      const module = { exports: {} };
      new Function("module", "exports", "define", await readScript(bytes))(module, module.exports);
      shared.resolve(module.exports.react ? module.exports : window.Plotly);
    });
    model.send({ zipped: CAN_UNZIP });
  }
  return shared.promise;
}

function render({ model, el }) {
  const plot = el.appendChild(Object.assign(document.createElement("div"), { className: "sb-figure" }));
  plot.style.cssText = "width: 100%; overflow: hidden; color: var(--jp-ui-font-color1, #222)";
  let library;
  async function draw() {
    const { data, layout } = JSON.parse(model.get("figure"));
    plot.style.height = `${layout.height}px`;
    if (!plot.clientWidth) return; // hidden for now; drawn when it gets a size
    library = await plotly(model);
    const font = { ...layout.font, color: getComputedStyle(plot).color };
    await library.react(plot, data, { ...layout, font, width: plot.clientWidth }, OFFLINE);
  }
  const resized = new ResizeObserver(draw);
  resized.observe(plot);
  model.on("change:figure", draw);
  return () => {
    resized.disconnect();
    library?.purge(plot);
  };
}

export default { render };
