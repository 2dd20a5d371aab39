// The numbers under the pointer, and the markers, which ride on their curves from frame to frame.

const MOST_MARKERS = 4;

class Readout {
  constructor(panel) {
    this.panel = panel;
    this.markers = [];
    this.pins = svg("g", { class: "sb-markers" }, panel.svg);
    this.hair = svg("g", { class: "sb-hair" }, panel.svg);
    this.box = Object.assign(html("div", "sb-readout", panel.area), { hidden: true });
    this.spoken = html("span", "sb-spoken", panel.area);
    this.spoken.setAttribute("aria-live", "polite");
  }

  // Puts the cursor at a point; null takes it away.
  point(cursor) {
    this.cursor = cursor;
    this.box.hidden = true;
    this.hair.replaceChildren();
    if (cursor) this.drawCursor();
  }

  get place() {
    return readingPlace(this.panel.plot, this.panel.axes, this.cursor);
  }

  // Removes the marker at the cursor, or else adds one, on the nearest curve.
  toggleMarker(reachPixels) {
    const [{ plot, axes }, place] = [this.panel, this.place];
    const curve = least(readCurves(plot.marks, place), ({ value }) => Math.abs(value - place[1]));
    const added = { place, color: curve?.color };
    const away = (marker) => {
      const spot = axes.pixel(this.ride(marker));
      const onItsCurve = curve && marker.color === curve.color;
      const abreast = axes.pixel([place[0], this.ride(marker)[1]]);
      return distance(spot, onItsCurve ? abreast : axes.pixel(this.cursor));
    };
    const near = least(this.markers, away);
    if (near && away(near) <= reachPixels) this.markers = this.markers.filter((marker) => marker !== near);
    else this.markers = [...this.markers, added].slice(-MOST_MARKERS);
    this.drawMarkers();
  }

  clearMarkers() {
    this.markers = [];
    this.drawMarkers();
  }

  // Where a marker is in this frame.
  ride({ place, color }) {
    const [curve] = readCurves(this.panel.plot.marks.filter((mark) => mark.color === color), place);
    return curve ? [place[0], curve.value] : place;
  }

  draw() {
    const { plot, axes, empty, held } = this.panel;
    const subject = empty ? "" : `${plot.x.label} ${plot.y.label}`;
    if (subject !== this.subject) [this.markers, this.cursor] = [[], null];
    this.subject = subject;
    if (this.markers.length || this.pins.firstChild) this.drawMarkers();
    if (!held && (this.cursor || !this.box.hidden)) this.point(this.cursor && axes.within(this.cursor));
  }

  // A height in words. A logarithmic axis has on its floor whatever is lower, such as zero.
  height(value) {
    const { plot, axes } = this.panel;
    const onFloor = plot.y.log && value <= plot.y.low * 1.000001;
    return (onFloor ? "≤ " : "") + quantity(value, axes.ranges[1]);
  }

  drawCursor() {
    const [{ plot, axes }, place] = [this.panel, this.place];
    const { shownX, ranges: [x, y] } = axes;
    const [curves, map] = [readCurves([...plot.marks, ...plot.readings], place), readMap(plot, place)];
    const nameOf = (axis) => nameAndUnit(axis.label)[0];
    const rows = shownX.label ? [[nameOf(shownX), quantity(axes.shown(place[0]), shownX)]] : [];
    if (y.label && (map || !curves.length)) rows.push([nameOf(y), this.height(place[1])]);
    if (map) rows.push([nameOf(map.axis), quantity(map.value, map.axis)]);
    svg("path", { d: axes.trace([place[0], place[0]], [y.low, y.high]) }, this.hair);
    if (map || !curves.length) svg("path", { d: axes.trace([x.low, x.high], [place[1], place[1]]) }, this.hair);
    for (const { name, color, value } of map ? [] : curves) {
      if (y.label) rows.push([name || nameOf(y), this.height(value), color]);
      const [cx, cy] = axes.pixel([place[0], value]);
      if (axes.shows([place[0], value])) svg("circle", { cx, cy, r: 3.5 }, this.hair).style.fill = themed(color);
    }
    this.say(rows, axes.pixel(this.cursor));
  }

  // Shows rows of [name, value, colour] beside a pixel.
  say(rows, [across, down]) {
    const { box } = this;
    box.replaceChildren();
    box.hidden = !rows.length;
    for (const [name, value, color] of rows) {
      const label = html("span", "", box, name);
      if (color) label.style.setProperty("--key", themed(color));
      label.classList.toggle("sb-keyed", Boolean(color));
      html("b", "", box, value);
    }
    this.words = rows.map(([name, value]) => `${name} ${value}`).join(", ");
    const [[width, height], wide, tall] = [this.panel.size, box.offsetWidth, box.offsetHeight];
    const left = across + 16 + wide < width ? across + 16 : Math.max(across - 16 - wide, 0);
    const top = clamp(down - tall - 12, 0, Math.max(height - tall, 0));
    box.style.transform = `translate(${Math.round(left)}px, ${Math.round(top)}px)`;
  }

  // For a screen reader, which should hear of each key, and not of each frame.
  speak() {
    this.spoken.textContent = this.cursor ? `${this.words}. Markers: ${this.markers.length}` : "";
  }

  drawMarkers() {
    const { plot, axes } = this.panel;
    this.pins.replaceChildren();
    const lines = [];
    const scales = [axes.shownX, axes.ranges[1], plot.marks.find((mark) => mark.levels)?.scale];
    const inWords = (values) => values.map((value, k) => (scales[k]?.label && !Number.isNaN(value) ? quantity(value, scales[k]) : ""));
    const numbers = this.markers.map((marker, at) => {
      const spot = this.ride(marker);
      if (axes.shows([spot[0], axes.within(spot)[1]])) {
        const [x, y] = axes.pixel(axes.within(spot));
        svg("path", { class: "sb-marker", d: `M${x} ${y}l-5 -9h10z` }, this.pins);
        svgText(at + 1, { x: x + 7, y: Math.max(y - 4, 10) }, this.pins);
      }
      const values = [axes.shown(spot[0]), spot[1], readMap(plot, spot)?.value ?? NaN];
      lines.push([at + 1, values]);
      return values;
    });
    const count = numbers.length;
    if (count > 1) lines.push([`Δ ${count}−${count - 1}`, numbers.at(-1).map((value, k) => value - numbers.at(-2)[k])]);
    const left = axes instanceof PolarAxes ? 8 : axes.box.left + 6;
    lines.forEach(([name, values], at) => {
      const text = `${name}: ${inWords(values).filter(Boolean).join(", ")}`;
      svgText(text, { class: "sb-marker-value", x: left, y: 22 + 14 * at }, this.pins);
    });
  }
}
