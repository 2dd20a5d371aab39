// From a plot's units to pixels and back, on Cartesian or polar axes.

function scale({ low, high, log }, from, to) {
  const warp = log ? (v) => Math.log10(Math.max(v, 1e-300)) : (v) => v;
  const perUnit = (to - from) / (warp(high) - warp(low));
  const pixel = (v) => clamp(from + (warp(v) - warp(low)) * perUnit, -1e5, 1e5);
  pixel.invert = (p) => (log ? 10 ** (warp(low) + (p - from) / perUnit) : low + (p - from) / perUnit);
  return pixel;
}

// Round values along an axis, `most` of them at most.
function ticks({ label, low, high, log, step: unit }, most) {
  if (!label) return [];
  if (log && high < 9.9 * low) [log, unit] = [false, 0]; // zoomed in between two decades
  if (log) [low, high, unit] = [Math.log10(low), Math.log10(high), 1];
  if (unit > 1 && high - low < 3 * unit) unit = 0;
  const rough = (high - low) / Math.max(most, 2);
  const base = unit || 10 ** Math.floor(Math.log10(rough));
  let step = base;
  for (let k = 0; step < rough; k++) step = base * [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3);
  if (unit && high - low >= 3 * unit && rough > 2 * unit && rough <= 3 * unit) step = 3 * unit;
  const values = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + step * 1e-9; k++) {
    values.push(log ? 10 ** (k * step) : k * step);
  }
  return values;
}

function tickLabel(value) {
  const size = Math.abs(value);
  let text = `${+value.toPrecision(6)}`;
  if (size >= 1e9 || (size < 0.99e-3 && size > 0)) text = value.toExponential(2).replace(/\.?0*e\+?/, "e");
  else if (size >= 1e6) text = `${+(value / 1e6).toPrecision(4)}M`;
  else if (size >= 1e4) text = `${+(value / 1e3).toPrecision(4)}k`;
  return text.replaceAll("-", "−");
}

// An angle from broadside is 90° less the angle from the array's axis, and the other way round.
const otherAngle = (degrees) => 90 - degrees;

// Into −180…180.
const wrapAngle = (degrees) => degrees - 360 * Math.round(degrees / 360);

class Axes {
  // `x` and `y` are the ranges on show. With `converted`, angles are shown by the other convention.
  constructor(x, y, converted) {
    this.ranges = [x, y];
    this.shown = converted ? otherAngle : (value) => value; // its own inverse
    this.shownX = converted ? { ...x, label: x.other, low: otherAngle(x.high), high: otherAngle(x.low) } : x;
  }

  // The nearest point that is on show.
  within(point) {
    return this.ranges.map(({ low, high }, k) => clamp(point[k], low, high));
  }

  shows(point) {
    return distance(point, this.within(point)) < 1e-9;
  }

  // The SVG path through the points; a NaN lifts the pen.
  trace(xs, ys, joined = true) {
    let [path, penDown] = ["", false];
    for (let i = 0; i < xs.length; i++) {
      if (Number.isNaN(xs[i] + ys[i])) {
        penDown = false;
        continue;
      }
      if (penDown) path += this.lineTo(xs[i], ys[i], xs[i - 1], ys[i - 1]);
      else path += `M${this.place(xs[i], ys[i])}${joined ? "" : "h0"}`;
      penDown = joined;
    }
    return path;
  }

  through(points) {
    return this.trace(points.map(([x]) => x), points.map(([, y]) => y));
  }
}

class CartesianAxes extends Axes {
  constructor(x, y, converted, width, height, square) {
    super(x, y, converted);
    let [left, right, top, bottom] = [y.label ? 50 : 14, width - 14, 8, height - (x.label ? 36 : 8)];
    if (square) {
      const aspect = Number(square); // width over height; true is 1
      const side = Math.min((right - left) / aspect, bottom - top);
      left += (right - left - aspect * side) / 2;
      [right, bottom] = [left + aspect * side, top + side];
    }
    this.box = { left, top, right, bottom };
    this.rightwards = converted ? -1 : 1;
    this.x = converted ? scale(x, right, left) : scale(x, left, right);
    this.y = scale(y, bottom, top);
  }

  pixel([x, y]) {
    return [this.x(x), this.y(y)];
  }

  point([across, down]) {
    return [this.x.invert(across), this.y.invert(down)];
  }

  place(x, y) {
    return `${tenths(this.x(x))} ${tenths(this.y(y))}`;
  }

  lineTo(x, y) {
    return `L${this.place(x, y)}`;
  }

  draw(group) {
    const [{ left, top, right, bottom }, [, y]] = [this.box, this.ranges];
    svg("rect", { class: "sb-screen", x: left, y: top, width: right - left, height: bottom - top }, group);
    for (const value of ticks(this.shownX, (right - left) / 50)) {
      const x = this.x(this.shown(value));
      svg("path", { d: `M${x} ${top}V${bottom}` }, group);
      svgText(tickLabel(value), { x, y: bottom + 14 }, group);
    }
    for (const value of ticks(y, (bottom - top) / 26)) {
      svg("path", { d: `M${left} ${this.y(value)}H${right}` }, group);
      svgText(tickLabel(value), { x: left - 5, y: this.y(value) + 4, class: "sb-end" }, group);
    }
    svgText(this.shownX.label, { class: "sb-label", x: (left + right) / 2, y: bottom + 30 }, group);
    const upright = `translate(${left - 38} ${(top + bottom) / 2}) rotate(-90)`;
    svgText(y.label, { class: "sb-label", transform: upright }, group);
  }
}

// Broadside is up, whichever way the angles are named, and φ runs anticlockwise from the right.
// The lowest level on show is at the centre.
class PolarAxes extends Axes {
  constructor(x, y, converted, width, height) {
    super(x, y, converted);
    const fromTheRight = x.angle === "axis" || x.angle === "phi";
    this.bearing = fromTheRight ? otherAngle : (degrees) => degrees; // clockwise from the top
    this.rightwards = fromTheRight ? -1 : 1;
    this.whole = x.high - x.low > 180;
    const [tall, wide] = [height - 58, width / 2 - 36];
    this.reach = Math.max(Math.min(this.whole ? tall / 2 : tall, wide), 10);
    const drawn = this.whole ? 2 * this.reach : this.reach;
    this.centre = [width / 2, 22 + (tall - drawn) / 2 + this.reach];
    this.radius = scale(y, 0, this.reach);
    const [left, top] = this.centre.map((middle) => middle - this.reach);
    this.box = { left, top, right: left + 2 * this.reach, bottom: top + drawn };
  }

  around(degrees, radius) {
    const turn = (this.bearing(degrees) * Math.PI) / 180;
    return [this.centre[0] + radius * Math.sin(turn), this.centre[1] - radius * Math.cos(turn)];
  }

  pixel([x, y]) {
    return this.around(x, clamp(this.radius(y), 0, this.reach));
  }

  point([across, down]) {
    const [right, up] = [across - this.centre[0], this.centre[1] - down];
    const degrees = this.bearing((Math.atan2(right, up) * 180) / Math.PI);
    return [this.whole ? wrapAngle(degrees) : degrees, this.radius.invert(Math.hypot(right, up))];
  }

  place(x, y) {
    return this.pixel([x, y]).map(tenths).join(" ");
  }

  // What is straight in angle and level is a curve here, drawn in steps of two degrees.
  lineTo(x, y, fromX, fromY) {
    const steps = clamp(Math.ceil(Math.abs(x - fromX) / 2), 1, 180);
    let path = "";
    for (let k = steps - 1; k >= 0; k--) {
      path += `L${this.place(x + ((fromX - x) * k) / steps, y + ((fromY - y) * k) / steps)}`;
    }
    return path;
  }

  draw(group) {
    const [[x, y], [middle, base]] = [this.ranges, this.centre];
    const ring = (level) => this.trace([x.low, x.high], [level, level]);
    svg("path", { class: "sb-screen", d: `${ring(y.high)}Z` }, group);
    for (const value of ticks({ ...this.shownX, step: this.reach > 160 ? 15 : 30 }, 12)) {
      if (this.whole && value === x.low) continue; // the two ends meet
      const angle = this.shown(value);
      const [across, down] = this.around(angle, this.reach + 16);
      svg("path", { d: this.trace([angle, angle], [y.low, y.high]) }, group);
      svgText(`${tickLabel(value)}°`, { x: across, y: down + (down < base - 1 ? 6 : 2) }, group);
    }
    for (const level of ticks(y, this.reach / 30)) {
      svg("path", { d: ring(level) }, group);
      svgText(tickLabel(level), { x: middle + this.radius(level), y: base + 14 }, group);
    }
    const caption = `${this.shownX.label}; radius: ${y.label}`;
    svgText(caption, { class: "sb-label", x: middle, y: this.box.bottom + 32 }, group);
  }
}
