// A grid of panels that paints the newest frame, and tells Python each time that it has.

function render({ model, el }) {
  const root = html("div", "sb-live", el);
  const status = html("div", "sb-status", root);
  const grid = html("div", "sb-grid", root);
  Object.assign(grid.style, model.get("grid"));
  const [panels, editors] = [{}, {}];
  let waiting = false;
  let unanswered = 0; // edits on their way to Python, whose masks are out of date until they arrive

  function panelFor(name) {
    if (!panels[name]) {
      const panel = (panels[name] = new Panel(name, grid));
      panel.svg.addEventListener("click", (event) => tell(model, { click: [name, ...panel.locate(event)] }));
    }
    return panels[name];
  }

  function edit(name, mask) {
    unanswered++;
    tell(model, { edit: [name, mask] });
  }

  function answered() {
    unanswered = Math.max(unanswered - 1, 0); // another view of this widget may have asked
    loadMasks();
  }

  function loadMasks() {
    if (unanswered) return;
    for (const [name, mask] of Object.entries(model.get("masks"))) {
      editors[name] ??= new MaskEditor(panelFor(name), (edited) => edit(name, edited), () => unanswered > 1,
        (holding) => tell(model, { holding }));
      editors[name].load(mask);
    }
  }

  function paint() {
    waiting = false;
    const frame = model.get("frame");
    // Measured first: after any change to the page, each look at a size would lay it out again.
    const sizes = Object.keys(frame.plots).map((name) => panels[name]?.plot && panels[name].size);
    status.textContent = frame.status;
    status.dataset.tone = frame.tone;
    status.hidden = !frame.status;
    Object.entries(frame.plots).forEach(([name, plot], at) => panelFor(name).draw(plot, sizes[at]));
    root.dataset.frame = frame.number;
    tell(model, { painted: frame.number });
  }

  function schedule() {
    if (waiting) return;
    waiting = true;
    // A tab in the background gets no animation frames, and its search should go on.
    (document.hidden ? setTimeout : requestAnimationFrame)(paint);
  }

  const resized = new ResizeObserver(schedule);
  resized.observe(grid);
  model.on("change:frame", schedule);
  model.on("change:masks", loadMasks);
  model.on("msg:custom", answered);
  loadMasks();
  schedule();
  return () => resized.disconnect();
}

export default { render };
