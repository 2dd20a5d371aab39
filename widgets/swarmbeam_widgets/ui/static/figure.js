// A plotly figure. The first one on a page asks Python for plotly.js, and the others share it.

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
    tell(model, { zipped: CAN_UNZIP });
  }
  return shared.promise;
}

function render({ model, el }) {
  const plot = el.appendChild(Object.assign(document.createElement("div"), { className: "sb-figure" }));
  let library;
  async function draw() {
    const figure = dressed(model.get("figure"), plot);
    plot.style.height = `${figure.layout.height}px`;
    if (!plot.clientWidth) return; // hidden for now; drawn when it gets a size
    library = await plotly(model);
    await library.react(plot, figure);
  }
  const stop = keepDrawn(plot, draw);
  model.on("change:figure", draw);
  return () => {
    stop();
    library?.purge(plot);
  };
}

export default { render };
