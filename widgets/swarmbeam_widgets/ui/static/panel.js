// One set of axes in SVG. Python describes the whole picture in each frame (see marks.py).

function svg(tag, attributes = {}, parent = null) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  parent?.append(node);
  return node;
}

function html(tag, className, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

// A copy, because a message's bytes need not be aligned for a typed array.
const bytes = (view) => view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
const floats = (view) => new Float32Array(bytes(view));
const tenths = (value) => Math.round(10 * value) / 10;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function scale({ low, high, log }, from, to) {
  const warp = log ? (v) => Math.log10(Math.max(v, 1e-300)) : (v) => v;
  const perUnit = (to - from) / (warp(high) - warp(low));
  const pixel = (v) => clamp(from + (warp(v) - warp(low)) * perUnit, -1e4, 1e4);
  pixel.invert = (p) => (log ? 10 ** (warp(low) + (p - from) / perUnit) : low + (p - from) / perUnit);
  return pixel;
}

function ticks({ low, high, log, step: least }, most) {
  if (log) [low, high, least] = [Math.log10(low), Math.log10(high), 1];
  const rough = (high - low) / Math.max(most, 2);
  const base = least || 10 ** Math.floor(Math.log10(rough));
  let step = base;
  for (let k = 0; step < rough; k++) step = base * [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3);
  if (least && high - low >= 3 * least && rough > 2 * least && rough <= 3 * least) step = 3 * least;
  const values = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + step * 1e-9; k++) {
    values.push(log ? 10 ** (k * step) : k * step);
  }
  return values;
}

function tickLabel(value) {
  const size = Math.abs(value);
  const text =
    size >= 1e9 || (size < 0.99e-3 && size > 0) ? value.toExponential(0).replace("+", "")
    : size >= 1e6 ? `${+(value / 1e6).toPrecision(4)}M`
    : size >= 1e4 ? `${+(value / 1e3).toPrecision(4)}k`
    : `${+value.toPrecision(6)}`;
  return text.replaceAll("-", "−");
}

class Panel {
  constructor(name, parent) {
    this.element = html("figure", "sb-panel", parent);
    this.element.dataset.panel = this.element.style.gridArea = name;
    this.header = html("figcaption", "", this.element);
    this.title = html("b", "", this.header);
    this.legend = html("span", "sb-legend", this.header);
    this.tip = html("span", "sb-help", this.header);
    this.area = html("div", "sb-area", this.element);
    this.canvas = html("canvas", "", this.area);
    this.svg = svg("svg", {}, this.area);
    this.axes = svg("g", { class: "sb-axes" }, this.svg);
    this.window = svg("svg", {}, this.svg); // a nested svg clips what is outside the axes
    this.under = svg("g", {}, this.window);
    this.marks = svg("g", { class: "sb-marks" }, this.window);
    this.over = svg("g", {}, this.svg);
  }

  get size() {
    return [this.area.clientWidth, this.area.clientHeight];
  }

  draw(plot = this.plot, [width, height] = this.size) {
    this.plot = plot;
    const layout = JSON.stringify([plot.title, plot.tip, plot.empty, plot.x, plot.y, width, height]);
    if (width < 80 || height < 60) return; // hidden for now; drawn when it gets a size
    if (layout !== this.layout) {
      this.layout = layout;
      this.drawAxes(plot, width, height);
      this.onLayout?.();
    }
    this.drawLegend(plot.marks.filter((mark) => mark.name));
    this.canvas.hidden = true;
    this.marks.replaceChildren();
    if (plot.empty) return;
    for (const mark of plot.marks) this[mark.kind](mark);
  }

  drawAxes({ title, x, y, square, tip, empty }, width, height) {
    let [left, right, top, bottom] = [50, width - 14, 8, height - 36];
    if (square) {
      const side = Math.min(right - left, bottom - top);
      left += (right - left - side) / 2;
      [right, bottom] = [left + side, top + side];
    }
    [this.x, this.y] = [scale(x, left, right), scale(y, bottom, top)];
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    for (const [key, value] of Object.entries({ ...box, viewBox: Object.values(box).join(" ") })) {
      this.window.setAttribute(key, value);
    }
    this.canvas.style.cssText = `left:${left}px;top:${top}px;width:${box.width}px;height:${box.height}px`;
    this.title.textContent = title;
    this.svg.setAttribute("aria-label", `${title}: ${y.label} against ${x.label}`);
    this.axes.replaceChildren();
    const label = (text, attributes) => (svg("text", attributes, this.axes).textContent = text);
    this.tip.textContent = tip;
    this.svg.style.cursor = tip ? "pointer" : "";
    if (empty) return label(empty, { x: width / 2, y: height / 2 });
    for (const value of x.label ? ticks(x, box.width / 50) : []) {
      svg("path", { d: `M${this.x(value)} ${top}V${bottom}` }, this.axes);
      label(tickLabel(value), { x: this.x(value), y: bottom + 14 });
    }
    for (const value of y.label ? ticks(y, box.height / 26) : []) {
      svg("path", { d: `M${left} ${this.y(value)}H${right}` }, this.axes);
      label(tickLabel(value), { x: left - 5, y: this.y(value) + 4, class: "sb-end" });
    }
    svg("rect", box, this.axes);
    label(x.label, { x: (left + right) / 2, y: bottom + 30 });
    label(y.label, { transform: `translate(${left - 38} ${(top + bottom) / 2}) rotate(-90)` });
  }

  drawLegend(marks) {
    const key = JSON.stringify(marks.map((mark) => [mark.name, mark.color]));
    if (key === this.legendKey) return;
    this.legendKey = key;
    this.legend.replaceChildren();
    for (const { name, color, kind, dashed } of marks) {
      const entry = html("span", "", this.legend);
      html("i", `sb-key-${dashed ? "dashed" : kind}`, entry).style.setProperty("--key", color);
      entry.append(name);
    }
  }

  // The SVG path through the points; a NaN lifts the pen.
  trace(mark, joined) {
    const [xs, ys] = [floats(mark.x), floats(mark.y)];
    let [path, pen] = ["", "M"];
    for (let i = 0; i < xs.length; i++) {
      const gap = Number.isNaN(xs[i] + ys[i]);
      if (!gap) path += `${pen}${tenths(this.x(xs[i]))} ${tenths(this.y(ys[i]))}`;
      if (!gap && !joined) path += "h0";
      pen = gap || !joined ? "M" : "L";
    }
    return path;
  }

  line(mark, joined = true) {
    const { color: stroke, opacity } = mark;
    const path = svg("path", { d: this.trace(mark, joined), stroke, opacity, fill: "none" }, this.marks);
    path.setAttribute("stroke-width", mark.width);
    if (mark.dashed) path.setAttribute("stroke-dasharray", "5 5");
  }

  dots(mark) {
    this.line(mark, false);
    // With no graphics card, thousands of smooth round dots take longer than all else in a frame.
    if (mark.x.byteLength > 4 * 600) this.marks.lastChild.classList.add("sb-many");
  }

  discs(mark) {
    const [xs, ys, radii, picks] = [mark.x, mark.y, mark.radii, mark.picks].map(floats);
    const paths = mark.colors.map(() => "");
    radii.forEach((radius, i) => {
      if (Number.isNaN(xs[i] + ys[i] + radius)) return;
      const r = tenths(radius);
      paths[picks[i]] += `M${tenths(this.x(xs[i]) - r)} ${tenths(this.y(ys[i]))}a${r} ${r} 0 1 0 0 -.01z`;
    });
    paths.forEach((d, at) => svg("path", { d, fill: mark.colors[at] }, this.marks));
  }

  texts(mark) {
    const [xs, ys] = [floats(mark.x), floats(mark.y)];
    mark.texts.forEach((text, i) => {
      const place = { x: this.x(xs[i]), y: this.y(ys[i]) + 4, "text-anchor": "middle", "font-size": 11 };
      svg("text", { ...place, fill: mark.color }, this.marks).textContent = text;
    });
  }

  fill(mark) {
    svg("path", { d: this.trace(mark, true), fill: mark.color, opacity: mark.opacity }, this.marks);
  }

  image({ rgba, columns, rows, smooth }) {
    Object.assign(this.canvas, { width: columns, height: rows, hidden: false });
    this.canvas.style.imageRendering = smooth ? "auto" : "pixelated";
    const pixels = new ImageData(new Uint8ClampedArray(bytes(rgba)), columns, rows);
    this.canvas.getContext("2d").putImageData(pixels, 0, 0);
  }

  // Where a pointer event is, in the units of the axes.
  locate(event) {
    const { left, top } = this.svg.getBoundingClientRect();
    return [this.x.invert(event.clientX - left), this.y.invert(event.clientY - top)];
  }
}
