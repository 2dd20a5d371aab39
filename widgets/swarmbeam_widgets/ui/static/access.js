// What ipywidgets' folds, sliders and radio buttons lack for a keyboard and a screen reader.

// What `button` opens is open for as long as `marked` has the class `name`.
function tellIfOpen(button, marked, name) {
  const tellState = () => button.setAttribute("aria-expanded", marked.classList.contains(name));
  new MutationObserver(tellState).observe(marked, { attributeFilter: ["class"] });
  tellState();
}

function mendFold(header) {
  header.tabIndex = 0;
  header.dataset.lmSuppressShortcuts = true; // JupyterLab's own keys
  header.setAttribute("role", "button");
  header.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    header.click();
  };
  tellIfOpen(header, header.parentElement, "jupyter-widget-Collapse-open");
}

function mendSlider(handle) {
  const slider = handle.closest(".widget-slider");
  const name = slider.querySelector(".widget-label").textContent;
  const readout = slider.querySelector(".widget-readout");
  slider.dataset.lmSuppressShortcuts = true;
  handle.setAttribute("aria-label", name);
  readout.setAttribute("role", "textbox");
  readout.setAttribute("aria-label", `${name}, typed`);
}

function mendChoices(options) {
  options.setAttribute("role", "radiogroup");
  options.setAttribute("aria-label", "Your answer");
  // Radio buttons of one name are one stop for Tab, and the arrow keys move among them.
  const name = `choice-${Math.random()}`;
  options.querySelectorAll("input").forEach((radio) => (radio.name ||= name));
}

function mendControls() {
  document.querySelectorAll(".sb-exercise .widget-radio-box:not([role])").forEach(mendChoices);
  document.querySelectorAll(".sb-app .jupyter-widget-Collapse-header:not([role])").forEach(mendFold);
  document.querySelectorAll(".sb-app .noUi-handle:not([aria-label])").forEach(mendSlider);
  document.querySelectorAll(".sb-unfold:not([aria-expanded])").forEach((button) => tellIfOpen(button, button, "mod-active"));
}

// Widgets reach the page one by one, and at any time.
function keepControlsMended(signal) {
  const holdsControl = (node) => node instanceof HTMLElement && node.querySelector(".noUi-handle, .widget-radio-box, .jupyter-widget-Collapse-header");
  const watcher = new MutationObserver((changes) => {
    if (changes.some((change) => [...change.addedNodes].some(holdsControl))) mendControls();
  });
  watcher.observe(document.body, { childList: true, subtree: true });
  signal.addEventListener("abort", () => watcher.disconnect());
  mendControls();
}
