// Points of a scene that can be dragged. Python says where each one goes; see `marks.grip`.
// The keyboard's way to the same values is the scene's sliders.

class Grips {
  // `python` has move(name, point) and busy().
  constructor(panel, python) {
    Object.assign(this, { panel, python, nodes: {}, wanted: null });
    this.layer = svg("g", { "aria-hidden": true }, panel.over);
  }

  // Grips are moved and not remade, so that the one in the hand stays there.
  place() {
    const { plot, axes, empty } = this.panel;
    for (const node of Object.values(this.nodes)) node.style.display = "none";
    if (!axes || empty) return;
    for (const { name, x, y, color } of plot.grips ?? []) {
      const node = (this.nodes[name] ??= this.make(name));
      node.setAttribute("transform", `translate(${axes.pixel([x, y]).join(" ")})`);
      node.lastChild.style.stroke = themed(color);
      node.style.display = "";
    }
  }

  make(name) {
    const node = svg("g", { class: "sb-grip", "data-grip": name }, this.layer);
    svg("circle", { r: 18, class: "sb-reach" }, node); // wide enough for a finger
    svg("circle", { r: 7 }, node);
    const move = (point) => {
      this.wanted = [name, point];
      this.send();
    };
    node.onpointerdown = (start) => this.panel.hold(start, move, () => {});
    return node;
  }

  // Only the newest point waits while Python is busy, so a slow picture never falls behind.
  send() {
    if (!this.wanted || this.python.busy()) return;
    this.python.move(...this.wanted);
    this.wanted = null;
  }
}
