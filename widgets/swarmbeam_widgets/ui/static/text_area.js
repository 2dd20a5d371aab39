// A text area that follows Python, except while the user is in it.

function render({ model, el }) {
  const label = el.appendChild(Object.assign(document.createElement("label"), { className: "sb-text" }));
  const box = Object.assign(document.createElement("textarea"), { rows: model.get("rows"), spellcheck: false });
  label.append(model.get("description"), box);
  box.setAttribute("aria-label", model.get("description"));
  box.title = model.get("tooltip");
  box.dataset.lmSuppressShortcuts = true;
  let typed = false;

  function follow() {
    if (document.activeElement !== box) box.value = model.get("value");
  }

  box.oninput = () => (typed = true);
  box.onblur = () => {
    if (!typed) return follow();
    typed = false;
    model.set("value", box.value);
    model.save_changes();
  };
  model.on("change:value", follow);
  follow();
}

export default { render };
