// A text area that follows Python, except while it holds typing that has not been sent.

function render({ model, el }) {
  const label = el.appendChild(Object.assign(document.createElement("label"), { className: "sb-text" }));
  const box = Object.assign(document.createElement("textarea"), { rows: model.get("rows"), spellcheck: false });
  label.append(model.get("description"), box);
  box.ariaLabel = model.get("description");
  box.title = model.get("tooltip");
  box.dataset.lmSuppressShortcuts = true;
  let typing = false;

  function follow() {
    if (!typing) box.value = model.get("value");
  }

  box.oninput = () => (typing = true);
  box.onblur = () => {
    if (!typing) return;
    typing = false;
    model.set("value", box.value);
    model.save_changes();
  };
  model.on("change:value", follow);
  follow();
}

export default { render };
