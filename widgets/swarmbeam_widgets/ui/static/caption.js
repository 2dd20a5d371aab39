// A plot's title, legend and buttons. Their height is settled once for each width, so that the
// axes hold still; a legend that outgrows its room later is laid over the plot's corner.

class Caption {
  constructor(parent) {
    this.element = html("figcaption", "", parent);
    this.title = html("b", "", this.element);
    this.tip = html("span", "sb-tip", this.element);
    this.legend = html("span", "sb-legend", this.element);
    this.buttons = html("span", "sb-buttons", this.element);
  }

  // Returns whether its height may have changed.
  show({ title, tip = "", marks }, empty, width) {
    this.named = empty ? [] : marks.filter((mark) => mark.name);
    if (title !== this.title.textContent) this.title.textContent = this.title.title = title;
    const words = JSON.stringify([title.length, tip, this.named.map((mark) => [mark.name, mark.color])]);
    const room = JSON.stringify([width, Boolean(empty), this.buttons.childElementCount]);
    const [reworded, resized] = [words !== this.words, room !== this.room];
    Object.assign(this, { words, room });
    if (reworded) {
      this.tip.textContent = tip;
      this.drawLegend();
    }
    if (reworded || resized) this.fit(resized);
    return resized;
  }

  drawLegend() {
    this.legend.replaceChildren();
    for (const { name, color, kind, dashed } of this.named) {
      const entry = html("span", "", this.legend);
      html("i", `sb-key-${dashed ? "dashed" : kind}`, entry).style.setProperty("--key", themed(color));
      entry.append(name);
    }
  }

  fit(afresh) {
    const { element, legend } = this;
    legend.classList.remove("sb-inset");
    element.style.height = "";
    if (afresh) this.height = element.offsetHeight;
    legend.classList.toggle("sb-inset", element.offsetHeight > this.height);
    element.style.height = `${this.height}px`;
  }
}
