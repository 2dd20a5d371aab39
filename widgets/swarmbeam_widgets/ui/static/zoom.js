// The part of a plot that is on show. It is worked out in shares of each whole axis, from 0 to 1,
// which serves logarithmic axes too, and kept in the plot's units, since the axes may grow.

const LEAST_SHARE = 0.01;

class Zoom {
  constructor(panel) {
    this.panel = panel;
    this.limits = null; // {low, high} for x and for y, while it is zoomed
  }

  ranges() {
    const { x, y } = this.panel.plot;
    const subject = `${x.label} ${y.label}`;
    if (subject !== this.subject || this.panel.empty) this.limits = null;
    this.subject = subject;
    return [x, y].map((axis, k) => ({ ...axis, ...this.limits?.[k] }));
  }

  get scales() {
    return [this.panel.plot.x, this.panel.plot.y].map((axis) => scale(axis, 0, 1));
  }

  shares(point) {
    return this.scales.map((share, k) => share(point[k]));
  }

  // The start and the width of what is on show, for x and for y.
  get spans() {
    const ranges = this.ranges();
    return this.scales.map((share, k) => [share(ranges[k].low), share(ranges[k].high) - share(ranges[k].low)]);
  }

  show(spans) {
    const { plot, axes } = this.panel;
    if (axes instanceof PolarAxes) spans = [[0, 1], [1 - spans[1][1], spans[1][1]]]; // the floor rises
    const widest = Math.max(spans[0][1], spans[1][1]);
    const limits = this.scales.map((share, k) => {
      const [start, asked] = spans[k];
      const width = clamp(plot.square ? widest : asked, LEAST_SHARE, 1);
      const from = clamp(start + (asked - width) / 2, 0, 1 - width);
      return width > 0.999 ? null : { low: share.invert(from), high: share.invert(from + width) };
    });
    this.limits = limits.some(Boolean) ? limits : null;
    this.panel.draw();
  }

  reset() {
    this.limits = null;
    this.panel.draw();
  }

  // Magnifies about a point, which stays where it is; by default, about the middle.
  by(factor, point) {
    this.show(this.spans.map(([start, width], k) => {
      const fixed = point ? this.shares(point)[k] : start + width / 2;
      const narrower = clamp(width / factor, LEAST_SHARE, 1);
      return [fixed - ((fixed - start) * narrower) / width, narrower];
    }));
  }

  between(corner, opposite) {
    const [from, to] = [this.shares(corner), this.shares(opposite)];
    this.show([0, 1].map((k) => [Math.min(from[k], to[k]), Math.abs(to[k] - from[k])]));
  }

  // Slides `spans` so that the point `from` comes to where `to` was.
  pan(from, to, spans = this.spans) {
    const [was, now] = [this.shares(from), this.shares(to)];
    this.show(spans.map(([start, width], k) => [start + was[k] - now[k], width]));
  }

  // Slides just far enough to bring a point on show.
  reveal(point) {
    const { axes } = this.panel;
    if (!this.limits || axes.shows(point)) return;
    if (axes instanceof PolarAxes) this.reset();
    else this.pan(point, axes.within(point));
  }
}
