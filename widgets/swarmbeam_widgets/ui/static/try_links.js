// Hears clicks on a lesson's links to #try:figure:settings. See apps/try_links.py.

function render({ model, el, signal }) {
  let notebook = null; // JupyterLab can have several open, and detaches cells that are out of sight
  const findNotebook = () => (notebook = el.closest(".jp-NotebookPanel") ?? notebook);
  const placed = new ResizeObserver(findNotebook);
  placed.observe(el);
  const back = Object.assign(document.createElement("button"), { className: "sb-to-text", hidden: true });
  back.textContent = "Back to the text";
  el.append(back);

  function follow(event) {
    const link = event.target.closest?.('a[href*="#try:"]');
    const [, name, settings] = link?.getAttribute("href").match(/#try:([^:]+):?(.*)/) ?? [];
    if (name !== model.get("name") || link.closest(".jp-NotebookPanel") !== findNotebook()) return;
    event.preventDefault();
    event.stopPropagation();
    tell(model, { settings });
    const before = link.getBoundingClientRect().top;
    el.closest(".sb-app").scrollIntoView({ block: "nearest" });
    const after = link.getBoundingClientRect().top;
    back.hidden = before === after || (after > 80 && after < innerHeight - 20);
    back.onclick = () => {
      back.hidden = true;
      link.scrollIntoView({ block: "center" });
      link.focus({ preventScroll: true });
    };
    if (!back.hidden) back.focus({ preventScroll: true });
  }

  document.addEventListener("click", follow, { signal, capture: true });
  return () => placed.disconnect();
}

export default { render };
