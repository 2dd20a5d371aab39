// The dipoles on their axis, each with a grip to drag it by. Python analyses what comes of it.

const LEAST_GAP = 0.005; // wavelengths between tips

function render({ model, el }) {
  const root = html("div", "sb-live", el);
  const panel = new Panel("rail", root);
  panel.element.style.height = "150px";
  const hand = new Hand(model, panel, placeGrips);
  const centres = () => hand.wires.centres;

  function moved(index, z) {
    const [all, { length }, { low, high }] = [centres(), model.get("wires"), panel.held?.[0] ?? panel.plot.x];
    const room = length + LEAST_GAP;
    const lowest = index ? all[index - 1] + room : low + length / 2;
    const most = index + 1 < all.length ? all[index + 1] - room : high - length / 2;
    if (lowest > most) return all;
    return all.map((centre, at) => (at === index ? clamp(z, lowest, most) : centre));
  }

  function drag(start, index) {
    const offset = centres()[index] - panel.locate(start)[0];
    hand.drag(start, ([z]) => ({ centres: moved(index, z + offset) }));
  }

  function nudge(event, index) {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way) return;
    hand.move({ centres: moved(index, centres()[index] + way * (event.shiftKey ? 0.002 : 0.02)) });
    event.preventDefault();
    event.stopPropagation();
  }

  // Grips are moved and not remade, so that the one with the keyboard's focus keeps it.
  function placeGrips() {
    const [grips, all, { length }, { x, y }] = [panel.over.children, centres(), model.get("wires"), panel.axes];
    while (grips.length > all.length) panel.over.lastChild.remove();
    all.forEach((z, index) => {
      const grip = grips[index] ?? svg("rect", { class: "sb-corner", rx: 4, height: 13, ...TAKES_KEYS,
        role: "button", "data-dipole": index + 1,
        style: "cursor: ew-resize; fill-opacity: 0.55" }, panel.over);
      const left = x(z - length / 2);
      const place = { x: left, y: y(0) - 6.5, width: x(z + length / 2) - left,
        "aria-label": `dipole ${index + 1} at ${z.toFixed(3)} wavelengths` };
      setAttributes(grip, place);
      grip.onpointerdown = (event) => drag(event, index);
      grip.onkeydown = (event) => nudge(event, index);
    });
  }

  return () => hand.resized.disconnect();
}

export default { render };
