// A Yagi from above. Each wire has a grip on the boom to slide it by, and one at each tip.

const FINE = 0.2; // with Shift, a wire moves by this share of what the hand does
const [PLACE_STEP, LENGTH_STEP] = [0.01, 0.005]; // wavelengths for each press of a key

function render({ model, el }) {
  const panel = new Panel("boom", html("div", "sb-live", el));
  panel.element.style.height = "270px";
  const hand = new Hand(model, panel, placeGrips);

  // The sizes, with one wire slid and stretched as far as its bounds and its neighbours allow.
  function changed({ places, lengths, bounds }, index, slide, stretch) {
    const { low, high } = panel.held?.[0] ?? panel.plot.x;
    const lowest = index ? places[index - 1] + bounds.gap : low;
    const most = index + 1 < places.length ? places[index + 1] - bounds.gap : high;
    const sizes = { places: [...places], lengths: [...lengths] };
    if (slide && lowest <= most) sizes.places[index] = clamp(places[index] + slide, lowest, most);
    if (stretch) sizes.lengths[index] = clamp(lengths[index] + stretch, bounds.shortest, bounds.longest);
    return sizes;
  }

  // `side` is 1 for the upper tip, −1 for the lower, and 0 for the grip on the boom.
  function drag(start, index, side) {
    const [before, [fromX, fromY]] = [hand.wires, panel.locate(start)];
    const share = start.shiftKey ? FINE : 1;
    hand.drag(start, ([x, y]) => {
      if (side) return changed(before, index, 0, 2 * side * share * (y - fromY));
      return changed(before, index, share * (x - fromX), 0);
    });
  }

  function nudge(event, index) {
    if (!ARROWS[event.key]) return false;
    const [right, up] = ARROWS[event.key];
    const share = event.shiftKey ? FINE : 1;
    hand.move(changed(hand.wires, index, right * share * PLACE_STEP, up * share * LENGTH_STEP));
    return true;
  }

  // The keys do everything from the grip on the boom, so a wire is one stop for Tab.
  function addGrips(index) {
    const group = svg("g", {}, panel.over);
    const place = svg("rect", { class: "sb-corner", width: 14, height: 30, rx: 5, role: "button", ...TAKES_KEYS,
      "data-place": index + 1, style: "cursor: ew-resize; fill-opacity: 0.55" }, group);
    place.onpointerdown = (event) => drag(event, index, 0);
    onKey(place, (event) => nudge(event, index));
    for (const [side, name] of [[1, "upper"], [-1, "lower"]]) {
      const tip = svg("circle", { class: "sb-corner", r: 6.5, "aria-hidden": true,
        "data-tip": `${name}-${index + 1}`, style: "cursor: ns-resize" }, group);
      tip.onpointerdown = (event) => drag(event, index, side);
    }
    return group;
  }

  // Grips are moved and not remade, so that the one with the keyboard's focus keeps it.
  function placeGrips() {
    const [groups, { places, lengths }, { x, y }] = [panel.over.children, hand.wires, panel.axes];
    while (groups.length > places.length) panel.over.lastChild.remove();
    places.forEach((at, index) => {
      const [place, upper, lower] = (groups[index] ?? addGrips(index)).children;
      const name = ["reflector", "driven wire"][index] ?? `director ${index - 1}`;
      const label = `${name} at ${at.toFixed(3)}, ${lengths[index].toFixed(3)} wavelengths long`;
      setAttributes(place, { x: x(at) - 7, y: y(0) - 15, "aria-label": label });
      setAttributes(upper, { cx: x(at), cy: y(lengths[index] / 2) });
      setAttributes(lower, { cx: x(at), cy: y(-lengths[index] / 2) });
    });
  }

  return () => hand.resized.disconnect();
}

export default { render };
