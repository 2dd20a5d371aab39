// One plot in SVG. Python describes the whole picture in each frame (see marks.py); how it is
// looked at (zoomed, polar, with markers) is known only here.

function hasPoints(mark) {
  return mark.kind === "image" || floats(mark.x).some((x) => !Number.isNaN(x));
}

class Panel {
  constructor(name, parent) {
    this.element = html("figure", "sb-panel", parent);
    this.element.dataset.panel = this.element.style.gridArea = name;
    this.caption = new Caption(this.element);
    this.area = html("div", "sb-area", this.element);
    this.map = html("div", "sb-map", this.area);
    this.canvas = html("canvas", "", this.map);
    this.svg = svg("svg", { role: "group", "aria-roledescription": "plot", ...TAKES_KEYS }, this.area);
    this.grid = svg("g", { class: "sb-axes", "aria-hidden": true }, this.svg);
    this.window = svg("svg", { "aria-hidden": true }, this.svg);
    this.under = svg("g", {}, this.window);
    this.marks = svg("g", { class: "sb-marks" }, this.window);
    this.over = svg("svg", { class: "sb-grips" }, this.svg);
    this.polar = this.converted = false;
    this.readout = new Readout(this);
    this.zoom = new Zoom(this);
    this.tools = new PlotTools(this);
    // This keeps a finger on a grip from scrolling the page, and leaves it free to elsewhere.
    // touch-action cannot, since Safari heeds it only on the outer svg.
    this.svg.addEventListener("touchstart", (event) => this.held && event.preventDefault(), { passive: false });
  }

  get size() {
    return [this.area.clientWidth, this.area.clientHeight];
  }

  draw(plot = this.plot, [width, height] = this.size) {
    if (!plot) return;
    if (!this.plot && plot.x.polar) this.polar = true; // until the reader says otherwise
    this.plot = plot;
    if (width < 80) return; // hidden for now; drawn when it gets a size
    this.empty = plot.empty || (plot.marks.some(hasPoints) ? "" : "Nothing to show yet");
    if (this.caption.show(plot, this.empty, width)) [width, height] = this.size;
    height = Math.max(height, 60);
    const [x, y] = this.held ?? this.zoom.ranges();
    const polar = this.polar && Boolean(x.angle);
    const converted = this.converted && Boolean(x.other);
    const layout = JSON.stringify([plot.x, plot.y, x, y, polar, converted, plot.square, plot.tip, this.empty, width, height]);
    if (layout !== this.layout) {
      this.layout = layout;
      this.axes = new (polar ? PolarAxes : CartesianAxes)(x, y, converted, width, height, plot.square);
      this.layOut(width, height);
    }
    const about = this.empty || [y.label, this.axes.shownX.label].filter(Boolean).join(" against ");
    const name = `${plot.title}: ${about}`;
    if (name !== this.name) this.svg.setAttribute("aria-label", name);
    this.name = name;
    this.marks.replaceChildren();
    const shown = this.empty ? [] : plot.marks;
    this.map.hidden = !shown.some((mark) => mark.kind === "image");
    for (const mark of shown) this[mark.kind](mark);
    this.readout.draw();
  }

  layOut(width, height) {
    const { axes, plot } = this;
    this.element.classList.toggle("sb-empty", Boolean(this.empty));
    this.element.classList.toggle("sb-clickable", Boolean(plot.tip));
    this.svg.setAttribute("tabindex", this.empty ? -1 : 0);
    this.grid.replaceChildren();
    this.tools.update();
    if (this.empty) {
      svg("rect", { class: "sb-screen", x: 8, y: 8, width: width - 22, height: height - 16, rx: 6 }, this.grid);
      const lines = wrapped(this.empty, Math.floor((width - 40) / 6.5));
      const top = height / 2 + 4 - 8 * (lines.length - 1);
      lines.forEach((line, at) => svgText(line, { x: width / 2 - 3, y: top + 16 * at }, this.grid));
      return;
    }
    axes.draw(this.grid);
    clipTo(this.window, axes.box, axes instanceof PolarAxes ? 2 : 0);
    clipTo(this.over, axes.box, 12);
    // A map covers the plot's whole ranges, and shows through a hole the size of the axes.
    const { left, top, right, bottom } = axes.box;
    const [[x1, y1], [x2, y2]] = [axes.pixel([plot.x.low, plot.y.high]), axes.pixel([plot.x.high, plot.y.low])];
    this.map.style.cssText = `left:${left}px;top:${top}px;width:${right - left}px;height:${bottom - top}px`;
    this.canvas.style.cssText = `left:${x1 - left}px;top:${y1 - top}px;width:${x2 - x1}px;height:${y2 - y1}px`;
    this.onLayout?.();
  }

  line(mark, joined = true) {
    const d = this.axes.trace(floats(mark.x), floats(mark.y), joined);
    const path = svg("path", { d, opacity: mark.opacity, fill: "none", "stroke-width": mark.width }, this.marks);
    path.style.stroke = themed(mark.color);
    if (mark.stems) path.style.strokeLinecap = "butt"; // a round end would overstate the value
    if (mark.dashed) path.setAttribute("stroke-dasharray", "5 5");
  }

  dots(mark) {
    this.line(mark, false);
    // With no graphics card, thousands of smooth round dots take longer than all else in a frame.
    if (mark.x.byteLength > 4 * 600) this.marks.lastChild.classList.add("sb-many");
  }

  // One path for all the discs of a colour.
  discs(mark) {
    const [xs, ys, radii, picks] = [mark.x, mark.y, mark.radii, mark.picks].map(floats);
    const paths = mark.colors.map(() => "");
    radii.forEach((radius, i) => {
      if (Number.isNaN(xs[i] + ys[i] + radius)) return;
      const r = tenths(radius);
      paths[picks[i]] += `M${this.axes.place(xs[i], ys[i])}m${-r} 0a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;
    });
    paths.forEach((d, at) => (svg("path", { d }, this.marks).style.fill = themed(mark.colors[at])));
  }

  texts(mark) {
    const [xs, ys] = [floats(mark.x), floats(mark.y)];
    mark.texts.forEach((text, i) => {
      if (Number.isNaN(xs[i] + ys[i])) return;
      const [x, y] = this.axes.pixel([xs[i], ys[i]]);
      svgText(text, { x, y: y + 4 }, this.marks).style.fill = themed(mark.color);
    });
  }

  ripples(mark) {
    (this.waves ??= new Ripples(this)).draw(mark);
  }

  fill(mark) {
    const d = this.axes.trace(floats(mark.x), floats(mark.y));
    svg("path", { d, opacity: mark.opacity }, this.marks).style.fill = themed(mark.color);
  }

  image({ rgba, columns, rows, smooth }) {
    Object.assign(this.canvas, { width: columns, height: rows });
    this.canvas.style.imageRendering = smooth ? "auto" : "pixelated";
    const pixels = new ImageData(new Uint8ClampedArray(bytes(rgba)), columns, rows);
    this.canvas.getContext("2d").putImageData(pixels, 0, 0);
  }

  // A function from a pointer event to the plot's units. It goes by where the plot is now, so
  // a drag that keeps it follows the hand alone, even if the page shifts.
  locator() {
    const [{ left, top }, axes] = [this.svg.getBoundingClientRect(), this.axes];
    return (event) => axes.point([event.clientX - left, event.clientY - top]);
  }

  locate(event) {
    return this.locator()(event);
  }

  // Drags a grip, as followPointer does. The axes hold still, and `move` gets a point on show.
  hold(start, move, drop) {
    if (start.button || this.held) return;
    const [locate, axes] = [this.locator(), this.axes];
    this.held = axes.ranges;
    this.readout.point(null);
    followPointer(start, (event) => move(axes.within(locate(event)), event), (ending, event) => {
      this.held = null;
      drop(ending, event);
      this.readout.point(null);
      this.draw();
    });
  }
}

// The words of `text` in lines of about `most` letters.
function wrapped(text, most) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < most) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
