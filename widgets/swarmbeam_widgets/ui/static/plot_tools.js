// What the pointer, the keys and the menu do on any plot.

const PLOT_HELP = [
  "Click or tap for a marker, and again to remove it. Drag to zoom, and Shift-drag to pan.",
  "Keys: arrows read, M marks, + and − zoom, 0 shows all.",
];

class PlotTools {
  constructor(panel) {
    this.panel = panel;
    const { zoom, readout } = panel;
    const menu = menuButton("⋯", panel.caption.element, (add, list) => this.fillMenu(add, list));
    menu.parentNode.classList.add("sb-tools");
    setAttributes(menu, { "aria-label": "Plot tools", title: "Zoom, markers and saving" });
    this.back = miniButton("Show all", panel.area, () => {
      panel.svg.focus({ preventScroll: true });
      zoom.reset();
    });
    this.back.classList.add("sb-back");
    this.back.hidden = true;

    const listen = (type, action, options) =>
      panel.svg.addEventListener(type, (event) => this.usable && action(event), options);
    listen("pointermove", (event) => this.hover(event));
    listen("pointerleave", (event) => event.pointerType !== "touch" && readout.point(null));
    listen("blur", () => readout.point(null));
    listen("pointerdown", (event) => this.press(event));
    listen("dblclick", (event) => !panel.over.contains(event.target) && !panel.plot.tip && zoom.reset());
    listen("wheel", (event) => this.wheel(event), { passive: false });
    onKey(panel.svg, (event) => this.usable && this.key(event));
  }

  get usable() {
    return this.panel.axes && !this.panel.empty && !this.panel.held;
  }

  update() {
    this.back.hidden = !this.panel.zoom.limits;
    this.polarButton?.setAttribute("aria-pressed", this.panel.polar);
  }

  // A page's main pattern has this button in sight; any other has it in the menu.
  showPolarButton() {
    this.polarButton = miniButton("Polar", this.panel.caption.buttons, () => this.togglePolar());
  }

  togglePolar() {
    this.panel.polar = !this.panel.polar;
    this.panel.zoom.reset();
  }

  toggleAngles() {
    this.panel.converted = !this.panel.converted;
    this.panel.draw();
  }

  fillMenu(add, list) {
    const { panel } = this;
    const { plot, zoom, readout } = panel;
    const marked = readout.markers.length && panel.axes.within(readout.ride(readout.markers.at(-1)));
    if (plot.x.angle && !this.polarButton) add(panel.polar ? "Cartesian" : "Polar", () => this.togglePolar());
    if (plot.x.other) add(nameAndUnit(panel.converted ? plot.x.label : plot.x.other)[0], () => this.toggleAngles());
    add("Zoom in", () => zoom.by(2, marked));
    if (zoom.limits) add("Zoom out", () => zoom.by(0.5, marked));
    if (marked) add("Clear markers", () => readout.clearMarkers());
    add("Save as SVG", () => saveSvg(panel));
    add("Save as PNG", () => savePng(panel));
    html("p", "", list, plot.tip ? PLOT_HELP[1] : PLOT_HELP.join(" "));
  }

  hover(event) {
    const { axes, readout } = this.panel;
    if (event.buttons || event.pointerType === "touch") return;
    const point = this.panel.locate(event);
    readout.point(axes.shows(point) ? point : null);
  }

  // The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
  wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { axes, zoom } = this.panel;
    zoom.by(Math.exp(-clamp(event.deltaY, -30, 30) / 100), axes.within(this.panel.locate(event)));
  }

  press(start) {
    const { panel } = this;
    if (start.button || !start.isPrimary || panel.over.contains(start.target)) return;
    const { axes, zoom, readout } = panel;
    const [locate, spans, finger] = [panel.locator(), zoom.spans, start.pointerType === "touch"];
    const pans = zoom.limits && (start.shiftKey || finger);
    const origin = locate(start);
    let [box, corners] = [null, null];

    function move(event) {
      if (axes instanceof PolarAxes) return;
      readout.point(null);
      if (pans) return zoom.pan(origin, locate(event), spans);
      // A drag along one axis, as a finger's always is, leaves the other axis as it was.
      const [from, to] = [axes.within(origin), axes.within(locate(event))];
      const thin = [Math.abs(event.clientX - start.clientX) < 12, finger || Math.abs(event.clientY - start.clientY) < 12];
      axes.ranges.forEach(({ low, high }, k) => {
        if (thin[k]) [from[k], to[k]] = [low, high];
      });
      corners = [from, to];
      box ??= svg("path", { class: "sb-selection" }, panel.svg);
      box.setAttribute("d", thin.every(Boolean) ? "" : `${axes.through([from, [from[0], to[1]], to, [to[0], from[1]]])}Z`);
    }

    followPointer(start, move, (ending, event) => {
      box?.remove();
      if (ending === "dragged" && corners) zoom.between(...corners);
      if (ending !== "tapped" || !this.usable || !(axes.shows(origin) || this.armed)) return;
      readout.point(axes.within(origin));
      this.choose(origin, event, finger ? 18 : 8);
    });
  }

  // A click, or Enter. It goes to a tool that waits for a place, or else to Python and a marker.
  choose(point, event, reachPixels) {
    const { panel } = this;
    if (this.armed) return this.armed(point, event);
    const taken = panel.onClick?.(point);
    if (!taken && !panel.plot.tip) panel.readout.toggleMarker(reachPixels);
  }

  key(event) {
    const { zoom, readout, axes } = this.panel;
    const middle = axes.ranges.map((range) => scale(range, 0, 1).invert(0.5));
    const cursor = readout.cursor ?? middle;
    if (event.key in ARROWS) this.step(cursor, ARROWS[event.key], event.shiftKey);
    else if (event.key === "+" || event.key === "=") zoom.by(2, cursor);
    else if (event.key === "-") zoom.by(0.5, cursor);
    else if (event.key === "0") zoom.reset();
    else if (event.key === "Delete" || event.key === "Backspace") readout.clearMarkers();
    else if (["Enter", " ", "m", "M"].includes(event.key)) {
      readout.point(cursor);
      if (event.key.toLowerCase() === "m") readout.toggleMarker(1);
      else this.choose(readout.place, event, 1);
    } else return false;
    readout.speak();
    return true;
  }

  // Moves the cursor by a round amount, which is a degree on a whole pattern; ten with Shift.
  step(cursor, [right, up], far) {
    const { zoom, readout, axes, plot } = this.panel;
    const moved = axes.ranges.map((range, k) => {
      const steps = [right * axes.rightwards, up][k] * (far ? 10 : 1);
      const span = range.high - range.low;
      const size = range.step === 1 ? 1 : 10 ** Math.floor(Math.log10(span / 20));
      const next = range.log ? cursor[k] * (range.high / range.low) ** (steps / 50) : (Math.round(cursor[k] / size) + steps) * size;
      const whole = [plot.x, plot.y][k];
      return clamp(next, whole.low, whole.high);
    });
    zoom.reveal(moved);
    readout.point(this.panel.axes.within(moved));
  }
}
