// A hand on a plot of wires. It runs ahead of Python, so the grips show what was last asked for
// until that is answered. See dragged_wires.py.

const ASK_EVERY_MS = 50;

class Hand {
  // `placeGrips` puts the grips where `wires` says.
  constructor(model, panel, placeGrips) {
    Object.assign(this, { model, panel, placeGrips, asked: null, askedAt: 0 });
    panel.onLayout = placeGrips;
    this.resized = new ResizeObserver(() => this.paint());
    this.resized.observe(panel.element);
    model.on("change:wires", () => this.answered());
  }

  get wires() {
    return { ...this.model.get("wires"), ...this.asked };
  }

  // `sizes` has a list for each name, with a number for each wire.
  move(sizes) {
    this.asked = sizes;
    this.placeGrips();
    this.ask();
  }

  // `sizesAt` gives the sizes for a point on the plot.
  drag(start, sizesAt) {
    let [moved, sent] = [false, 0];
    const move = (point, event) => {
      if (!moved) tell(this.model, { holding: true });
      moved = true;
      this.asked = sizesAt(point);
      this.placeGrips();
      if (event.timeStamp - sent < ASK_EVERY_MS) return;
      sent = event.timeStamp;
      this.ask();
    };
    this.panel.hold(start, move, () => {
      if (!moved) return;
      if (this.asked) this.ask();
      tell(this.model, { holding: false });
    });
  }

  ask() {
    this.askedAt = Math.max(Date.now(), this.askedAt + 1);
    tell(this.model, { ...this.asked, at: this.askedAt });
  }

  answered() {
    const wires = this.model.get("wires");
    const recounted = Object.entries(this.asked ?? {}).some(([name, list]) => list.length !== wires[name].length);
    if (recounted || (wires.answers >= this.askedAt && !this.panel.held)) this.asked = null;
    this.paint();
  }

  paint() {
    this.panel.draw(this.wires.plot);
    if (this.panel.axes) this.placeGrips();
  }
}
