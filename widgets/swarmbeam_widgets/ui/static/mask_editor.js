// The mask on a panel, with corners, edges and whole parts to drag. A limit is a list of pieces,
// and a piece is a list of [angle, dB]. Python judges whether the result makes sense.

const LIMITS = ["upper", "lower"];
const FINGER_REACH = 22; // pixels
const DOUBLE_TAP_MS = 400;

class MaskEditor {
  // `python` has edit(mask), hold(holding), shape(name, point), behind() and shapes().
  constructor(panel, python) {
    Object.assign(this, { panel, python, grips: [] });
    panel.onLayout = () => this.draw();
    const { buttons } = panel.caption;
    this.buttons = {};
    for (const limit of LIMITS) {
      const add = (point, event) => this.add(limit, this.snap(point, event));
      this.buttons[limit] = miniButton(`+ ${limit}`, buttons, () => this.arm(this.armed === limit ? null : limit, add));
      this.buttons[limit].title = `Then click on the plot to add a corner to the ${limit} limit`;
    }
    this.buttons.shape = menuButton("+ shape", buttons, (add, list) => this.listShapes(add, list));
    panel.tools.showPolarButton();
    this.prompt = html("div", "sb-prompt", panel.area);
    this.arm(null);
    onKey(panel.svg, (event) => {
      const cancels = event.key === "Escape" && this.armed;
      if (cancels) this.arm(null);
      return cancels;
    });
    panel.svg.addEventListener("pointerdown", (event) => this.reachWithFinger(event), { capture: true });
    panel.draw();
  }

  listShapes(add, list) {
    for (const name of this.python.shapes()) {
      const place = (point, event) => this.python.shape(name, this.inside(this.snap(point, event)));
      add(name[0].toUpperCase() + name.slice(1), () => this.arm("shape", place, name));
    }
    html("p", "", list, "Then click where it should go. A beam takes the place of the one that is there.");
  }

  // The next click on the plot, or Enter, goes to `action`.
  arm(tool, action, thing = "corner") {
    const { panel } = this;
    this.armed = tool;
    panel.tools.armed = tool && ((point, event) => {
      this.arm(null);
      action(point, event);
    });
    panel.element.classList.toggle("sb-armed", Boolean(tool));
    this.prompt.textContent = tool ? `Click where the ${thing} should go. Esc cancels.` : "";
    for (const limit of LIMITS) this.buttons[limit].setAttribute("aria-pressed", limit === tool);
    if (tool) panel.svg.focus({ preventScroll: true });
  }

  get allRound() {
    return isWholeTurn(this.panel.plot.x);
  }

  // With no mask, the editor is put away.
  load(mask) {
    if (this.dragging || JSON.stringify(mask) === JSON.stringify(this.mask)) return;
    this.mask = structuredClone(mask);
    for (const button of Object.values(this.buttons)) button.style.display = mask ? "" : "none";
    if (!this.python.shapes().length) this.buttons.shape.style.display = "none";
    if (!mask) this.arm(null);
    this.draw();
  }

  commit() {
    this.draw();
    this.python.edit(structuredClone(this.mask));
  }

  snap([angle, level], event) {
    const steps = event.shiftKey ? 10 : 2;
    return [Math.round(angle * steps) / steps, Math.round(level * steps) / steps];
  }

  inside([angle, level]) {
    const { x, y } = this.panel.plot;
    return [+clamp(angle, x.low, x.high).toFixed(6), +clamp(level, Math.max(y.low, -150), 0).toFixed(6)];
  }

  add(limit, point) {
    const [angle, level] = this.inside(point);
    const pieces = this.mask[limit];
    const piece = least(pieces, (each) => Math.max(startOf(each) - angle, angle - endOf(each), 0));
    if (piece) piece.splice(piece.filter(([a]) => a <= angle).length, 0, [angle, level]);
    else pieces.push([this.inside([angle - 3, level]), this.inside([angle + 3, level])]);
    this.commit();
  }

  remove(limit, p, c) {
    this.mask[limit][p].splice(c, 1);
    this.mask[limit] = this.mask[limit].filter((piece) => piece.length);
    this.commit();
  }

  // Corners `first` to `last` of a piece move together, and push their neighbours ahead of them.
  moved(mask, limit, p, first, last, [across, up]) {
    const copy = structuredClone(mask);
    const shifted = mask[limit][p].map(([angle, level]) => this.inside([angle + across, level + up]));
    copy[limit][p] = mask[limit][p].map(([angle, level], c) => {
      if (c < first) return [Math.min(angle, shifted[first][0]), level];
      if (c > last) return [Math.max(angle, shifted[last][0]), level];
      return shifted[c];
    });
    if (this.allRound) mendSeam(mask[limit], copy[limit], p, first, last);
    return copy;
  }

  // A fingertip hides what it aims at, so it gets the nearest corner or slider within its reach.
  reachWithFinger(event) {
    const { axes } = this.panel;
    if (event.pointerType !== "touch" || this.armed || !axes) return;
    const { left, top } = this.panel.svg.getBoundingClientRect();
    const away = (grip) => distance(axes.pixel(grip.point), [event.clientX - left, event.clientY - top]);
    const grip = least(this.grips.filter(({ point }) => axes.shows(point)), away);
    if (grip && away(grip) <= FINGER_REACH) this.drag(event, grip);
  }

  // A grip has a `name`, a `point`, `shifted(shift)`, which gives the mask with the grip moved,
  // and perhaps `twice(event)`, for a double click. One that `goesRound` may pass through the seam.
  drag(start, grip) {
    const { panel, python } = this;
    if (start.button || panel.held) return;
    const origin = panel.locate(start);
    let unsent = false;
    // Moves go out as fast as Python answers them, and the newest one always does.
    const sending = setInterval(() => {
      if (!unsent || python.behind()) return;
      unsent = false;
      this.commit();
    }, 30);
    const locate = panel.locator();
    let hand = origin[0]; // the pointer's angle, which counts on past the seam
    const move = (point, event) => {
      if (this.allRound && !panel.zoom.limits) {
        hand += wrapAngle(locate(event)[0] - hand);
        point = [hand, point[1]];
      }
      if (!this.dragging) python.hold(true);
      this.dragging = unsent = true;
      // The grip stays on show, wherever on it the pointer took hold.
      const from = grip.point ?? origin;
      const shift = this.snap(point.map((value, k) => value - origin[k]), event);
      const to = panel.axes.within(from.map((value, k) => value + shift[k]));
      if (grip.goesRound && !panel.zoom.limits) to[0] = from[0] + shift[0];
      this.mask = grip.shifted(to.map((value, k) => value - from[k]));
      this.draw();
      const now = this.gripAfter(grip, to[0]);
      if (now) panel.readout.say([[now.label, now.value]], panel.axes.pixel(now.point));
    };
    panel.hold(start, move, (ending, event) => {
      clearInterval(sending);
      if (ending === "tapped" && event.pointerType === "touch") this.tapped(grip, event);
      if (!this.dragging) return;
      this.commit();
      python.hold(false);
      this.dragging = false;
    });
  }

  // A finger that is kept from scrolling makes no double clicks, so its taps are counted here.
  tapped(grip, event) {
    const again = this.lastTap?.name === grip.name && event.timeStamp - this.lastTap.time < DOUBLE_TAP_MS;
    this.lastTap = again ? null : { name: grip.name, time: event.timeStamp };
    if (again) grip.twice?.(event);
  }

  key(event, grip) {
    if (!(event.key in ARROWS)) return grip.key?.(event.key);
    const [[right, up], size] = [ARROWS[event.key], event.shiftKey ? 0.1 : 1];
    const across = right * this.panel.axes.rightwards * size;
    this.mask = grip.shifted([across, up * size]);
    this.commit();
    const now = this.gripAfter(grip, grip.point[0] + across);
    if (now && now.name !== grip.name) this.panel.over.querySelector(`[data-grip="${now.name}"]`).focus({ preventScroll: true });
    if (now) this.panel.zoom.reveal(now.point);
    return true;
  }

  // A grip as it is drawn now. Parts are numbered from the left, which changes at the seam.
  gripAfter(grip, angle) {
    if (!grip.goesRound) return this.grips.find(({ name }) => name === grip.name);
    const alike = this.grips.filter(({ label }) => label === grip.label);
    return least(alike, ({ point }) => Math.abs(wrapAngle(point[0] - angle)));
  }

  cornerKey(key, limit, p, c) {
    const piece = this.mask[limit][p];
    if (key === "Delete" || key === "Backspace") {
      this.remove(limit, p, c);
    } else if (key === "Insert" || key === "+") {
      const next = piece[c + 1] ?? [piece[c][0] + 10, piece[c][1]];
      piece.splice(c + 1, 0, this.inside(piece[c].map((value, k) => (value + next[k]) / 2)));
      this.commit();
    } else return false;
    return true;
  }

  draw() {
    const { axes, under, over, plot } = this.panel;
    if (!axes) return;
    const focused = over.contains(document.activeElement) && document.activeElement.dataset.grip;
    under.replaceChildren();
    over.replaceChildren();
    this.grips = [];
    if (!this.mask) return;
    const [edges, sliders, corners] = [svg("g", {}, over), svg("g", {}, over), svg("g", {}, over)];
    for (const limit of LIMITS) {
      const beyond = limit === "upper" ? plot.y.high + 100 : plot.y.low - 100;
      const shaded = this.mask[limit].map((piece) => `${axes.through([...piece, [endOf(piece), beyond], [startOf(piece), beyond]])}Z`);
      svg("path", { class: "sb-forbidden", d: shaded.join("") }, under);
      this.mask[limit].forEach((piece, p) => {
        svg("path", { class: `sb-limit sb-${limit}`, d: axes.through(piece) }, under);
        for (let c = 1; c < piece.length; c++) this.drawEdge(limit, p, c, edges);
        for (let c = 0; c < piece.length; c++) this.drawCorner(limit, p, c, corners);
      });
    }
    const counts = { beam: 0, notch: 0 };
    const parts = this.allRound ? partsAllRound(this.mask) : slidingParts(this.mask, plot.x);
    for (const part of parts) this.drawSlider(part, counts[part.kind]++, sliders);
    if (!focused) return;
    this.refocusing = true;
    (over.querySelector(`[data-grip="${focused}"]`) ?? this.panel.svg).focus({ preventScroll: true });
    this.refocusing = false;
  }

  drawEdge(limit, p, c, parent) {
    const [{ mask, panel }, ends] = [this, this.mask[limit][p].slice(c - 1, c + 1)];
    const isStep = ends[0][0] === ends[1][0];
    const node = svg("path", { class: "sb-edge", d: panel.axes.through(ends) }, parent);
    node.style.cursor = isStep ? "ew-resize" : "ns-resize";
    const grip = {
      name: `edge-${limit}-${p}-${c}`,
      // An edge moves across itself: a step sideways, any other up and down.
      shifted: ([across, up]) => this.moved(mask, limit, p, c - 1, c, isStep ? [across, 0] : [0, up]),
      twice: (event) => this.add(limit, this.snap(panel.locate(event), event)),
    };
    this.listen(node, grip);
  }

  drawCorner(limit, p, c, parent) {
    const [{ mask, panel: { axes } }, point] = [this, this.mask[limit][p][c]];
    const [[cx, cy], name] = [axes.pixel(point), `${limit}-${p}-${c}`];
    const node = svg("circle", { class: `sb-corner sb-${limit}`, cx, cy, r: 5, role: "button", "data-corner": name }, parent);
    this.addGrip(node, {
      name,
      point,
      label: `${limit} corner`,
      value: `${+axes.shown(point[0]).toFixed(6)}°, ${point[1]} dB`,
      shifted: (shift) => this.moved(mask, limit, p, c, c, shift),
      twice: () => this.remove(limit, p, c),
      key: (key) => this.cornerKey(key, limit, p, c),
    });
  }

  drawSlider(part, number, parent) {
    const { mask, panel: { axes, plot } } = this;
    const [name, angle] = [`${part.kind}-${number}`, +axes.shown(part.grip[0]).toFixed(2)];
    const point = [part.grip[0], axes.within(part.grip)[1]];
    const node = svg("g", { class: "sb-slider", transform: `translate(${axes.pixel(point)})`, role: "slider",
      "aria-valuenow": angle, "aria-valuemin": this.allRound ? -180 : -90, "aria-valuemax": 180, "data-slider": name }, parent);
    svg("rect", { x: -12, y: -7, width: 24, height: 14, rx: 7 }, node);
    svg("path", { d: "M-3 -3l-4 3l4 3zM3 -3l4 3l-4 3z" }, node);
    const goesRound = this.allRound;
    const shifted = ([across]) => (goesRound ? slidAllRound(mask, part, across) : slid(mask, part, across, plot.x));
    this.addGrip(node, { name, point, label: `whole ${part.kind}`, value: `${angle}°`, shifted, goesRound });
  }

  addGrip(node, grip) {
    const { axes, zoom } = this.panel;
    this.grips.push(grip);
    setAttributes(node, { ...TAKES_KEYS, "data-grip": grip.name, "aria-label": `${grip.label}: ${grip.value}` });
    svg("title", {}, node).textContent = `${grip.label}: ${grip.value}`;
    node.classList.toggle("sb-out-of-sight", Boolean(zoom.limits) && !axes.shows(grip.point));
    node.onfocus = () => this.refocusing || zoom.reveal(grip.point);
    onKey(node, (event) => this.key(event, grip));
    this.listen(node, grip);
  }

  listen(node, grip) {
    node.onpointerdown = (event) => this.drag(event, grip);
    node.ondblclick = (event) => {
      event.stopPropagation(); // on the plot itself, it would undo the zoom
      grip.twice?.(event);
    };
  }
}
