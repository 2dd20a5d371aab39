// The line of status and the grid of panels, laid out so that nothing that is said moves a plot.

const LEAST_PANEL_WIDTH = 200;
const PHONE_WIDTH = 480;

// It has a fixed height. A longer message opens over the plots when it is clicked or tabbed to.
class StatusLine {
  constructor(parent) {
    this.element = html("div", "sb-status", html("div", "sb-status-room", parent));
    this.text = html("span", "", this.element);
    html("span", "sb-more", this.element.parentNode, "more ▾").setAttribute("aria-hidden", true);
  }

  show(status, tone) {
    const { element } = this;
    if (status !== this.text.textContent) this.text.textContent = status;
    if (tone !== element.dataset.tone) {
      element.dataset.tone = tone;
      element.setAttribute("aria-live", tone ? "polite" : "off"); // verdicts, and not every iteration
    }
    element.hidden = !status;
    // Measuring lays the page out, which is too dear for every frame.
    this.measuring ??= setTimeout(() => this.measure(), 200);
  }

  measure() {
    const { element } = this;
    this.measuring = null;
    const long = this.text.offsetHeight > element.parentNode.clientHeight;
    element.classList.toggle("sb-long", long);
    if (long) element.tabIndex = 0;
    else element.removeAttribute("tabindex");
  }
}

// The grid that Python asked for, or one column if that would leave any panel too narrow.
function gridFor({ gridTemplateAreas, gridTemplateRows }, width) {
  const rows = gridTemplateAreas.split('"').filter((row) => row.trim()).map((row) => row.trim().split(/\s+/));
  const rowHeights = gridTemplateRows.split(" ").map(parseFloat);
  const heights = new Map();
  let narrowest = width;
  rows.forEach((row, at) => {
    for (const name of new Set(row.filter((each) => each !== "."))) {
      heights.set(name, (heights.get(name) ?? 0) + rowHeights[at]);
      narrowest = Math.min(narrowest, (width * row.filter((each) => each === name).length) / row.length);
    }
  });
  if (width >= PHONE_WIDTH && narrowest >= LEAST_PANEL_WIDTH) return { gridTemplateAreas, gridTemplateRows };
  return {
    gridTemplateAreas: [...heights.keys()].map((name) => `"${name}"`).join(" "),
    gridTemplateRows: [...heights.values()].map((height) => `${height}px`).join(" "),
  };
}
