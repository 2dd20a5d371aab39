// A box to type in. It follows Python, except while it holds typing that Python has not accepted.

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Without the noise of binary fractions: 0.3, and not 0.30000000000000004.
function written(value) {
  const isFraction = typeof value === "number" && !Number.isInteger(value);
  return String(isFraction ? Number(value.toPrecision(12)) : value);
}

function render({ model, el, signal }) {
  const rows = model.get("rows");
  const isNumber = typeof model.get("value") === "number";
  const label = add(el, "label");
  const name = add(label, "span");
  const box = add(label, rows ? "textarea" : "input", { spellcheck: false, autocomplete: "off" });
  const complaint = add(el, "div", { className: "sb-note" });
  if (rows) box.rows = rows;
  box.dataset.lmSuppressShortcuts = true; // JupyterLab's own keys
  complaint.dataset.tone = "bad";
  complaint.setAttribute("role", "alert");
  let edited = false; // since the last commit
  let unanswered = 0; // commits that are on their way to Python

  function complain(message) {
    complaint.textContent = message;
    box.setAttribute("aria-invalid", Boolean(message));
  }

  function follow() {
    const typing = edited || Boolean(complaint.textContent);
    box.toggleAttribute("data-typing", typing);
    const text = written(model.get("value"));
    if (typing || unanswered || box.value === text) return;
    const allSelected = box.selectionStart === 0 && box.selectionEnd === box.value.length;
    box.value = text;
    if (allSelected && document.activeElement === box) box.select(); // the next key replaces it
  }

  function commit() {
    if (!edited) return;
    edited = false;
    unanswered += 1;
    follow();
    tell(model, { typed: box.value });
  }

  function step(direction) {
    const shown = box.value.trim() ? Number(box.value) : NaN;
    const from = Number.isFinite(shown) ? shown : model.get("value");
    box.value = written(from + direction * model.get("step"));
    edited = true;
    commit();
  }

  function describe() {
    name.textContent = model.get("description");
    box.setAttribute("aria-label", model.get("description"));
    label.title = model.get("tooltip") ?? "";
    box.disabled = model.get("disabled");
  }

  box.oninput = () => {
    edited = true;
    complain("");
    follow();
  };
  box.onblur = commit;
  // A touch, or a drag on a plot, may leave the focus where it is.
  document.addEventListener("pointerdown", ({ target }) => el.contains(target) || commit(), { capture: true, signal });
  box.onkeydown = (event) => {
    if (event.isComposing) return;
    if (event.key === "Enter" && !rows) commit();
    if (event.key === "Escape") {
      edited = false;
      complain("");
      follow();
    }
    if (isNumber && ["ArrowUp", "ArrowDown"].includes(event.key)) {
      event.preventDefault();
      step(event.key === "ArrowUp" ? 1 : -1);
    }
  };
  if (isNumber) {
    const arrows = add(label, "div", { className: "sb-steps" });
    arrows.setAttribute("aria-hidden", true); // the keyboard has its own arrows
    add(arrows, "b").onclick = () => step(1);
    add(arrows, "b").onclick = () => step(-1);
  }

  model.on("msg:custom", ({ refusal }) => {
    if (!unanswered) return; // it is for another view of this box
    unanswered -= 1;
    if (!unanswered && !edited) complain(refusal);
    follow();
  });
  model.on("change:value", () => {
    if (document.activeElement !== box) complain(""); // refused text that was left gives way
    follow();
  });
  for (const trait of ["description", "tooltip", "disabled"]) model.on(`change:${trait}`, describe);
  describe();
  follow();
}

export default { render };
