// The mask on a panel, with corners and edges to drag. A limit is a list of pieces, and a piece
// is a list of [angle, dB]. Python judges whether the result makes sense.

class MaskEditor {
  constructor(panel, changed, behind, hold) {
    Object.assign(this, { panel, changed, behind, hold, grips: svg("g", {}, panel.over) });
    panel.onLayout = () => this.draw();
    this.buttons = {};
    for (const limit of ["upper", "lower"]) {
      const button = (this.buttons[limit] = html("button", "sb-mini", panel.header));
      button.textContent = `+ ${limit}`;
      button.title = `Then click on the plot to add a corner to the ${limit} limit`;
      button.onclick = () => this.arm(this.armed === limit ? null : limit);
    }
    panel.svg.addEventListener("pointerdown", (event) => {
      if (this.armed) this.add(this.armed, this.snap(panel.locate(event), event));
    });
  }

  arm(limit) {
    this.armed = limit;
    this.panel.svg.style.cursor = limit ? "crosshair" : "";
    for (const [name, button] of Object.entries(this.buttons)) button.setAttribute("aria-pressed", name === limit);
  }

  load(mask) {
    if (this.dragging || JSON.stringify(mask) === JSON.stringify(this.mask)) return;
    this.mask = structuredClone(mask);
    this.draw();
  }

  commit() {
    this.draw();
    this.changed(structuredClone(this.mask));
  }

  snap([angle, level], event) {
    const steps = event.shiftKey ? 10 : 2;
    return [Math.round(angle * steps) / steps, Math.round(level * steps) / steps];
  }

  inside([angle, level]) {
    const { x, y } = this.panel.plot;
    return [+clamp(angle, x.low, x.high).toFixed(6), +clamp(level, Math.max(y.low, -150), 0).toFixed(6)];
  }

  add(limit, point) {
    const [angle, level] = this.inside(point);
    const pieces = this.mask[limit];
    const away = (piece) => Math.max(piece[0][0] - angle, angle - piece.at(-1)[0], 0);
    const piece = [...pieces].sort((a, b) => away(a) - away(b))[0];
    if (piece) piece.splice(piece.filter(([a]) => a <= angle).length, 0, [angle, level]);
    else pieces.push([this.inside([angle - 3, level]), this.inside([angle + 3, level])]);
    this.arm(null);
    this.commit();
  }

  remove(limit, p, c) {
    this.mask[limit][p].splice(c, 1);
    this.mask[limit] = this.mask[limit].filter((piece) => piece.length);
    this.commit();
  }

  // Corners `first` to `last` of a piece move together, and push their neighbours ahead of them.
  moved(piece, first, last, [across, up]) {
    const shifted = piece.map(([angle, level]) => this.inside([angle + across, level + up]));
    return piece.map(([angle, level], c) =>
      c < first ? [Math.min(angle, shifted[first][0]), level]
      : c > last ? [Math.max(angle, shifted[last][0]), level]
      : shifted[c]);
  }

  drag(start, limit, p, first, last) {
    if (this.armed || start.button) return;
    const piece = this.mask[limit][p];
    const origin = this.panel.locate(start);
    let unsent = false;
    const move = (event) => {
      if (!this.dragging && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < 3) return;
      const shift = this.snap(this.panel.locate(event).map((value, k) => value - origin[k]), event);
      // An edge moves across itself: a step sideways, any other up and down.
      if (first !== last) shift[piece[first][0] === piece[last][0] ? 1 : 0] = 0;
      if (!this.dragging) this.hold(true);
      this.dragging = true;
      this.mask[limit][p] = this.moved(piece, first, last, shift);
      this.draw();
      unsent = true;
    };
    // Moves go out as fast as Python answers them, and the newest one always does.
    const sending = setInterval(() => {
      if (!unsent || this.behind()) return;
      unsent = false;
      this.commit();
    }, 30);
    const listening = new AbortController();
    const drop = () => {
      listening.abort();
      clearInterval(sending);
      if (!this.dragging) return;
      this.commit();
      this.hold(false);
      this.dragging = false;
    };
    for (const [type, listener] of [["pointermove", move], ["pointerup", drop], ["pointercancel", drop]]) {
      window.addEventListener(type, listener, { signal: listening.signal });
    }
  }

  key(event, limit, p, c) {
    const piece = this.mask[limit][p];
    const arrow = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (arrow) {
      this.mask[limit][p] = this.moved(piece, c, c, arrow.map((k) => k * (event.shiftKey ? 0.1 : 1)));
      this.commit();
    } else if (event.key === "Delete" || event.key === "Backspace") {
      this.remove(limit, p, c);
    } else if (event.key === "Insert" || event.key === "+") {
      const next = piece[c + 1] ?? [piece[c][0] + 10, piece[c][1]];
      piece.splice(c + 1, 0, this.inside(piece[c].map((value, k) => (value + next[k]) / 2)));
      this.commit();
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  draw() {
    const { x, y, under } = this.panel;
    if (!x || !this.mask) return;
    const focused = this.grips.contains(document.activeElement) && document.activeElement.dataset.corner;
    const [edges, corners] = [svg("g"), svg("g")];
    const at = ([angle, level]) => `${x(angle)} ${y(level)}`;
    under.replaceChildren();
    for (const limit of ["upper", "lower"]) {
      this.mask[limit].forEach((piece, p) => {
        const outline = `M${piece.map(at).join("L")}`;
        const beyond = limit === "upper" ? -1e4 : 1e4;
        svg("path", { class: "sb-forbidden", d: `${outline}V${beyond}H${x(piece[0][0])}Z` }, under);
        svg("path", { class: `sb-limit sb-${limit}`, d: outline }, under);
        piece.forEach((corner, c) => {
          if (c) {
            const edge = svg("path", { class: "sb-edge", d: `M${at(piece[c - 1])}L${at(corner)}` }, edges);
            edge.style.cursor = piece[c - 1][0] === corner[0] ? "ew-resize" : "ns-resize";
            edge.onpointerdown = (event) => this.drag(event, limit, p, c - 1, c);
            edge.ondblclick = (event) => this.add(limit, this.snap(this.panel.locate(event), event));
          }
          const name = `${limit} corner: ${corner[0]}°, ${corner[1]} dB`;
          const grip = svg("circle", { class: `sb-corner sb-${limit}`, r: 5.5, tabindex: 0, role: "button",
            cx: x(corner[0]), cy: y(corner[1]), "aria-label": name, "data-corner": `${limit}-${p}-${c}`,
            "data-lm-suppress-shortcuts": true }, corners);
          svg("title", {}, grip).textContent = name;
          grip.onpointerdown = (event) => this.drag(event, limit, p, c, c);
          grip.ondblclick = () => this.remove(limit, p, c);
          grip.onkeydown = (event) => this.key(event, limit, p, c);
        });
      });
    }
    this.grips.replaceChildren(edges, corners);
    if (focused) this.grips.querySelector(`[data-corner="${focused}"]`)?.focus();
  }
}
