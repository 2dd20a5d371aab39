// Small helpers that every part of a plot uses.

function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
}

function svg(tag, attributes = {}, parent = null) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(node, attributes);
  parent?.append(node);
  return node;
}

function svgText(text, attributes, parent) {
  return Object.assign(svg("text", attributes, parent), { textContent: text });
}

function html(tag, className, parent, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

// A nested svg hides what is outside its box. This one keeps its parent's coordinates.
function clipTo(node, { left, top, right, bottom }, margin = 0) {
  const [x, y] = [left - margin, top - margin];
  const [width, height] = [right + margin - x, bottom + margin - y];
  setAttributes(node, { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` });
}

// A colour of palette.py, or what plot.css puts in its place on a dark page.
const themed = (color) => (/^#\w+$/.test(color) ? `var(--sb-${color.slice(1).toLowerCase()}, ${color})` : color);

// A copy, because a message's bytes need not be aligned for a typed array.
const bytes = (view) => view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
const floats = (view) => new Float32Array(bytes(view));
const tenths = (value) => Math.round(10 * value) / 10;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const distance = ([x1, y1], [x2, y2]) => Math.hypot(x2 - x1, y2 - y1);

// The item with the least `measure`; undefined if there are none.
function least(items, measure) {
  let [best, lowest] = [undefined, Infinity];
  for (const item of items) {
    const size = measure(item);
    if (size < lowest) [best, lowest] = [item, size];
  }
  return best;
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
// Without the second of these, JupyterLab takes the keys for its own shortcuts.
const TAKES_KEYS = { tabindex: 0, "data-lm-suppress-shortcuts": true };

// `action` returns whether it has used the key. Keys such as Ctrl+Z are left to the page.
function onKey(node, action) {
  node.addEventListener("keydown", (event) => {
    if (event.target !== node || event.ctrlKey || event.metaKey || event.altKey || !action(event)) return;
    event.preventDefault();
    event.stopPropagation();
  });
}

// Follows the pointer that went down in `start`. `move` is not called for a tremble, and `drop`
// is told how it all ended: "dragged", "tapped", or "cancelled" if the browser took it to scroll.
function followPointer(start, move, drop) {
  const listening = new AbortController();
  const tremble = start.pointerType === "touch" ? 6 : 3;
  let moved = false;
  function heard(event) {
    if (event.pointerId !== start.pointerId) return;
    if (event.type === "pointermove") {
      moved ||= distance([start.clientX, start.clientY], [event.clientX, event.clientY]) >= tremble;
      if (moved) move(event);
      return;
    }
    listening.abort();
    if (event.type === "pointercancel") drop("cancelled", event);
    else drop(moved ? "dragged" : "tapped", event);
  }
  for (const type of ["pointermove", "pointerup", "pointercancel"]) {
    window.addEventListener(type, heard, { signal: listening.signal });
  }
}

function miniButton(label, parent, action) {
  return Object.assign(html("button", "sb-mini", parent, label), { type: "button", onclick: action });
}

// A button that opens a list of actions. `fill(add, list)` makes the list each time that it opens.
function menuButton(label, parent, fill) {
  const holder = html("span", "sb-menu", parent);
  const button = miniButton(label, holder, () => (list ? close() : open()));
  let list, listening;
  function showOpen(isOpen) {
    button.setAttribute("aria-expanded", isOpen);
    holder.closest(".sb-panel").classList.toggle("sb-open", isOpen);
  }
  function close() {
    listening.abort();
    list.remove();
    list = null;
    showOpen(false);
  }
  function add(name, action) {
    return miniButton(name, list, () => {
      button.focus({ preventScroll: true });
      close();
      action();
    });
  }
  function open() {
    list = html("div", "sb-menu-list", holder);
    fill(add, list);
    showOpen(true);
    listening = new AbortController();
    const options = { signal: listening.signal, capture: true };
    for (const type of ["pointerdown", "focusin"]) {
      // A click on the list's own padding gives the focus to something that holds the list.
      const elsewhere = ({ target }) => !holder.contains(target) && (type === "pointerdown" || !target.contains(holder));
      document.addEventListener(type, (event) => elsewhere(event) && close(), options);
    }
  }
  holder.setAttribute("data-lm-suppress-shortcuts", true);
  holder.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !list) return;
    button.focus();
    close();
    event.stopPropagation();
  });
  showOpen(false);
  return button;
}
