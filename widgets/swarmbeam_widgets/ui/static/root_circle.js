// Schelkunoff's circle. Each root is [radius, degrees]; Python makes the weights and the pattern.

const [NEAREST, FARTHEST] = [0.5, 2]; // mirror images of each other, so a flip stays in view
const SNAP = 0.04; // a root this near the circle is put on it
const TAP = 5; // pixels; a pointer that moves less has tapped, and not dragged
const KEYS = { ArrowLeft: [0, 1], ArrowRight: [0, -1], ArrowUp: [1, 0], ArrowDown: [-1, 0] };

function render({ model, el }) {
  const panel = new Panel("circle", html("div", "sb-live", el));
  panel.element.style.height = "370px";
  const [mirrors, grips] = [svg("g", {}, panel.over), svg("g", {}, panel.over)];
  let roots = model.get("value");
  let dragging = false;

  function tell() {
    model.set("value", roots);
    model.save_changes();
  }

  function put(index, radius, degrees) {
    const turned = degrees - 360 * Math.round(degrees / 360);
    roots = roots.map((root, at) => (at === index ? [clamp(radius, NEAREST, FARTHEST), turned] : root));
    placeGrips();
  }

  const snapped = (radius) => (Math.abs(Math.log(radius)) < SNAP ? 1 : radius);

  function flip(index) {
    const [radius, degrees] = roots[index];
    put(index, 1 / radius, degrees);
    tell();
  }

  function drag(start, index) {
    if (start.button || dragging) return;
    const listening = new AbortController();
    let [moved, sent] = [false, 0];
    dragging = true;
    const move = (event) => {
      if (event.pointerId !== start.pointerId) return;
      moved ||= Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > TAP;
      if (!moved) return;
      const [x, y] = panel.locate(event);
      put(index, snapped(Math.hypot(x, y)), (Math.atan2(y, x) * 180) / Math.PI);
      if (event.timeStamp - sent < 50) return;
      sent = event.timeStamp;
      tell();
    };
    const drop = (event) => {
      if (event.pointerId !== start.pointerId) return;
      listening.abort();
      dragging = false;
      if (moved) tell();
      else if (event.type === "pointerup") flip(index);
    };
    for (const [type, listener] of [["pointermove", move], ["pointerup", drop], ["pointercancel", drop]]) {
      window.addEventListener(type, listener, { signal: listening.signal });
    }
  }

  function press(event, index) {
    if (event.key === "Enter" || event.key === " ") {
      flip(index);
    } else if (event.key in KEYS) {
      const [[outwards, round], [radius, degrees]] = [KEYS[event.key], roots[index]];
      const further = outwards ? snapped(radius * Math.exp(1.25 * SNAP * outwards)) : radius;
      put(index, further, degrees + round * (event.shiftKey ? 0.5 : 3));
      tell();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  function pixels(radius, degrees) {
    const angle = (degrees * Math.PI) / 180;
    return [panel.x(radius * Math.cos(angle)), panel.y(radius * Math.sin(angle))];
  }

  function newGrip(index) {
    const grip = svg("g", { class: "sb-root", tabindex: 0, role: "button", "data-root": index + 1,
      "data-lm-suppress-shortcuts": true }, grips);
    svg("circle", { r: 16, class: "sb-reach" }, grip); // wide enough for a finger
    svg("circle", { r: 9 }, grip);
    svg("text", { y: 4 }, grip).textContent = index + 1;
    grip.onpointerdown = (event) => drag(event, index);
    grip.onkeydown = (event) => press(event, index);
    return grip;
  }

  // Grips are moved and not remade, so that the one with the keyboard's focus keeps it.
  function placeGrips() {
    if (!panel.x) return;
    mirrors.replaceChildren();
    roots.forEach(([radius, degrees], index) => {
      const grip = grips.children[index] ?? newGrip(index);
      const [[x, y], [cx, cy]] = [pixels(radius, degrees), pixels(1 / radius, degrees)];
      grip.setAttribute("transform", `translate(${x} ${y})`);
      grip.setAttribute("aria-label", `root ${index + 1}: radius ${radius.toFixed(2)} at ${degrees.toFixed(1)}°`);
      if (radius === 1) return;
      svg("path", { class: "sb-mirror", d: `M${x} ${y}L${cx} ${cy}` }, mirrors);
      svg("circle", { class: "sb-mirror", cx, cy, r: 7 }, mirrors).onclick = () => flip(index);
    });
  }

  function paint() {
    if (!dragging) roots = model.get("value");
    panel.draw(model.get("plot"));
    placeGrips();
  }

  const resized = new ResizeObserver(paint);
  resized.observe(panel.area);
  model.on("change:value", paint);
  return () => resized.disconnect();
}

export default { render };
