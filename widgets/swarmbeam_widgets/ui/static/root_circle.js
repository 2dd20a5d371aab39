// Schelkunoff's circle. Each root is [radius, degrees]; Python makes the weights and the pattern.

const [NEAREST, FARTHEST] = [0.5, 2]; // mirror images of each other, so a flip stays in view
const SNAP = 0.04; // a root this near the circle is put on it

function render({ model, el }) {
  const panel = new Panel("circle", html("div", "sb-live", el));
  panel.element.style.height = "370px";
  const [mirrors, grips] = [svg("g", {}, panel.over), svg("g", {}, panel.over)];
  let roots = model.get("value");

  function save() {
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
    save();
  }

  function drag(start, index) {
    let sent = 0;
    const move = ([x, y], event) => {
      put(index, snapped(Math.hypot(x, y)), (Math.atan2(y, x) * 180) / Math.PI);
      if (event.timeStamp - sent < 50) return;
      sent = event.timeStamp;
      save();
    };
    panel.hold(start, move, (ending) => (ending === "tapped" ? flip(index) : save()));
  }

  function press(event, index) {
    if (event.key === "Enter" || event.key === " ") {
      flip(index);
    } else if (event.key in ARROWS) {
      const [[clockwise, outwards], [radius, degrees]] = [ARROWS[event.key], roots[index]];
      const further = outwards ? snapped(radius * Math.exp(1.25 * SNAP * outwards)) : radius;
      put(index, further, degrees - clockwise * (event.shiftKey ? 0.5 : 3));
      save();
    } else {
      return false;
    }
    return true;
  }

  function pixels(radius, degrees) {
    const angle = (degrees * Math.PI) / 180;
    return panel.axes.pixel([radius * Math.cos(angle), radius * Math.sin(angle)]);
  }

  function newGrip(index) {
    const grip = svg("g", { class: "sb-root", role: "button", "data-root": index + 1, ...TAKES_KEYS }, grips);
    svg("circle", { r: 16, class: "sb-reach" }, grip); // wide enough for a finger
    svg("circle", { r: 9 }, grip);
    svg("text", { y: 4 }, grip).textContent = index + 1;
    grip.onpointerdown = (event) => drag(event, index);
    onKey(grip, (event) => press(event, index));
    return grip;
  }

  // Grips are moved and not remade, so that the one with the keyboard's focus keeps it.
  function placeGrips() {
    if (!panel.axes) return;
    mirrors.replaceChildren();
    roots.forEach(([radius, degrees], index) => {
      const grip = grips.children[index] ?? newGrip(index);
      const [[x, y], [cx, cy]] = [pixels(radius, degrees), pixels(1 / radius, degrees)];
      grip.setAttribute("transform", `translate(${x} ${y})`);
      grip.setAttribute("aria-label", `root ${index + 1}: radius ${radius.toFixed(2)} at ${degrees.toFixed(1)}°`);
      if (radius === 1) return;
      svg("path", { class: "sb-mirror", d: `M${x} ${y}L${cx} ${cy}` }, mirrors);
      // Not onclick: a flip puts the mirror under the finger, and the tap's click would flip it back.
      const mirror = svg("circle", { class: "sb-mirror", cx, cy, r: 7 }, mirrors);
      mirror.onpointerdown = (start) => panel.hold(start, () => {}, (ending) => ending === "tapped" && flip(index));
    });
  }

  function paint() {
    if (!panel.held) roots = model.get("value");
    panel.draw(model.get("plot"));
    placeGrips();
  }

  panel.onLayout = placeGrips;
  const resized = new ResizeObserver(paint);
  resized.observe(panel.element);
  model.on("change:value", paint);
  return () => resized.disconnect();
}

export default { render };
