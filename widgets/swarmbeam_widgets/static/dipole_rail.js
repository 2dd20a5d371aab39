// The dipoles on their axis, each with a grip to drag it by. Python analyses what comes of it.

const LEAST_GAP = 0.005; // wavelengths between tips

function render({ model, el }) {
  const root = html("div", "sb-live", el);
  const panel = new Panel("rail", root);
  panel.element.style.height = "150px";
  let held = null; // during a drag: the centres under the pointer, and the axis, which keeps still
  const centres = () => held?.centres ?? model.get("wires").centres;

  function moved(index, z) {
    const [all, { length }, { low, high }] = [centres(), model.get("wires"), panel.plot.x];
    const room = length + LEAST_GAP;
    const least = index ? all[index - 1] + room : low + length / 2;
    const most = index + 1 < all.length ? all[index + 1] - room : high - length / 2;
    return least > most ? all : all.with(index, clamp(z, least, most));
  }

  function drag(start, index) {
    if (start.button) return;
    const offset = centres()[index] - panel.locate(start)[0];
    const listening = new AbortController();
    let sent = 0;
    held = { centres: centres(), x: panel.plot.x };
    const move = (event) => {
      held.centres = moved(index, panel.locate(event)[0] + offset);
      placeGrips();
      if (event.timeStamp - sent < 50) return;
      sent = event.timeStamp;
      model.send({ centres: held.centres });
    };
    const drop = () => {
      listening.abort();
      if (sent) model.send({ centres: held.centres });
      held = null;
    };
    for (const [type, listener] of [["pointermove", move], ["pointerup", drop], ["pointercancel", drop]]) {
      window.addEventListener(type, listener, { signal: listening.signal });
    }
  }

  function nudge(event, index) {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way) return;
    model.send({ centres: moved(index, centres()[index] + way * (event.shiftKey ? 0.002 : 0.02)) });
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
    panel.draw(held ? { ...plot, x: held.x } : plot);
    if (panel.x) placeGrips();
  }

  const resized = new ResizeObserver(paint);
  resized.observe(root);
  model.on("change:wires", paint);
  return () => resized.disconnect();
}

export default { render };
