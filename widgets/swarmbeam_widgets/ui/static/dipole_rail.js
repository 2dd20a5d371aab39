// The dipoles on their axis, each with a grip to drag it by. Python analyses what comes of it.

const LEAST_GAP = 0.005; // wavelengths between tips

function render({ model, el }) {
  const root = html("div", "sb-live", el);
  const panel = new Panel("rail", root);
  panel.element.style.height = "150px";
  // The hand runs ahead of Python, so the grips show what was last asked for until it is answered.
  let [asked, askedAt, heldAxis] = [null, 0, null];
  const centres = () => asked ?? model.get("wires").centres;

  function ask() {
    askedAt = Math.max(Date.now(), askedAt + 1);
    model.send({ centres: asked, at: askedAt });
  }

  function answered() {
    const wires = model.get("wires");
    const caughtUp = wires.answers >= askedAt;
    if (asked?.length !== wires.centres.length || (caughtUp && !heldAxis)) asked = null;
    paint();
  }

  function moved(index, z) {
    const [all, { length }, { low, high }] = [centres(), model.get("wires"), panel.plot.x];
    const room = length + LEAST_GAP;
    const least = index ? all[index - 1] + room : low + length / 2;
    const most = index + 1 < all.length ? all[index + 1] - room : high - length / 2;
    if (least > most) return all;
    return all.map((centre, at) => (at === index ? clamp(z, least, most) : centre));
  }

  function drag(start, index) {
    if (start.button) return;
    const offset = centres()[index] - panel.locate(start)[0];
    const listening = new AbortController();
    let sent = 0;
    heldAxis = panel.plot.x; // or the picture would slide under the pointer
    const move = (event) => {
      asked = moved(index, panel.locate(event)[0] + offset);
      placeGrips();
      if (event.timeStamp - sent < 50) return;
      sent = event.timeStamp;
      ask();
    };
    const drop = () => {
      listening.abort();
      heldAxis = null;
      if (asked) ask();
    };
    for (const [type, listener] of [["pointermove", move], ["pointerup", drop], ["pointercancel", drop]]) {
      window.addEventListener(type, listener, { signal: listening.signal });
    }
  }

  function nudge(event, index) {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way) return;
    asked = moved(index, centres()[index] + way * (event.shiftKey ? 0.002 : 0.02));
    placeGrips();
    ask();
    event.preventDefault();
    event.stopPropagation();
  }

  // Grips are moved and not remade, so that the one with the keyboard's focus keeps it.
  function placeGrips() {
    const [grips, all, { length }, { x, y }] = [panel.over.children, centres(), model.get("wires"), panel];
    while (grips.length > all.length) panel.over.lastChild.remove();
    all.forEach((z, index) => {
      const grip = grips[index] ?? svg("rect", { class: "sb-corner", rx: 4, height: 13, tabindex: 0,
        role: "button", "data-dipole": index + 1, "data-lm-suppress-shortcuts": true,
        style: "cursor: ew-resize; fill-opacity: 0.55" }, panel.over);
      const left = x(z - length / 2);
      const place = { x: left, y: y(0) - 6.5, width: x(z + length / 2) - left,
        "aria-label": `dipole ${index + 1} at ${z.toFixed(3)} wavelengths` };
      for (const [name, value] of Object.entries(place)) grip.setAttribute(name, value);
      grip.onpointerdown = (event) => drag(event, index);
      grip.onkeydown = (event) => nudge(event, index);
    });
  }

  function paint() {
    const { plot } = model.get("wires");
    if (!plot) return;
    panel.draw(heldAxis ? { ...plot, x: heldAxis } : plot);
    if (panel.x) placeGrips();
  }

  const resized = new ResizeObserver(paint);
  resized.observe(panel.area);
  model.on("change:wires", answered);
  return () => resized.disconnect();
}

export default { render };
