// A grid of panels that paints the newest frame, and tells Python each time that it has.

function render({ model, el }) {
  const root = html("div", "sb-live", el);
  const status = new StatusLine(root);
  const grid = html("div", "sb-grid", root);
  Object.assign(grid.style, model.get("grid"));
  const [panels, editors, grips] = [{}, {}, {}];
  let [waiting, reshaped] = [false, true];
  let unanswered = 0; // edits on their way to Python, whose masks are out of date until they arrive

  function panelFor(name) {
    if (!panels[name]) {
      panels[name] = new Panel(name, grid);
      panels[name].onClick = (point) => click(name, point);
    }
    return panels[name];
  }

  // Returns whether the click is Python's alone. If no tip says which plot it listens to, any may be.
  function click(name, point) {
    tell(model, { click: [name, ...point] });
    return model.get("_takes_clicks") && !Object.values(model.get("frame").plots).some((plot) => plot.tip);
  }

  function ask(message) {
    unanswered++;
    tell(model, message);
  }

  function gripsFor(name) {
    const made = new Grips(panels[name], {
      move: (grip, point) => ask({ grip: [grip, ...point] }),
      busy: () => unanswered > 0,
    });
    const others = panels[name].onLayout;
    panels[name].onLayout = () => {
      others?.();
      made.place();
    };
    return made;
  }

  function editorFor(name) {
    return new MaskEditor(panelFor(name), {
      edit: (mask) => ask({ edit: [name, mask] }),
      shape: (shape, point) => ask({ shape: [name, shape, ...point] }),
      hold: (holding) => tell(model, { holding }),
      behind: () => unanswered > 1,
      shapes: () => model.get("shapes"),
    });
  }

  function answered() {
    unanswered = Math.max(unanswered - 1, 0); // another view of this widget may have asked
    for (const each of Object.values(grips)) each.send();
    loadMasks();
  }

  function loadMasks() {
    if (unanswered) return;
    const masks = model.get("masks");
    for (const name of Object.keys(masks)) editors[name] ??= editorFor(name);
    for (const [name, editor] of Object.entries(editors)) editor.load(masks[name]);
  }

  function paint() {
    waiting = false;
    const frame = model.get("frame");
    if (reshaped && grid.clientWidth) {
      Object.assign(grid.style, gridFor(model.get("grid"), grid.clientWidth));
      reshaped = false;
    }
    // Measured first: after any change to the page, each look at a size would lay it out again.
    const sizes = Object.keys(frame.plots).map((name) => panels[name]?.plot && panels[name].size);
    status.show(frame.status, frame.tone);
    Object.entries(frame.plots).forEach(([name, plot], at) => panelFor(name).draw(plot, sizes[at]));
    for (const [name, plot] of Object.entries(frame.plots)) {
      if (plot.grips) grips[name] ??= gripsFor(name);
      grips[name]?.place();
    }
    root.dataset.frame = frame.number;
    tell(model, { painted: frame.number });
  }

  function schedule() {
    if (waiting) return;
    waiting = true;
    // A tab in the background gets no animation frames, and its search should go on.
    (document.hidden ? setTimeout : requestAnimationFrame)(paint);
  }

  function reshape() {
    reshaped = true;
    schedule();
  }

  const resized = new ResizeObserver(reshape);
  resized.observe(grid);
  model.on("change:grid", reshape);
  model.on("change:frame", schedule);
  model.on("change:masks", loadMasks);
  model.on("msg:custom", answered);
  loadMasks();
  schedule();
  return () => resized.disconnect();
}

export default { render };
