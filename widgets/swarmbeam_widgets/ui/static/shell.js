// What every app needs of the page around it. In Voila the template has drawn the bar already.

// A notebook's folder, as JupyterLab's server names it. Its tab's tooltip ends a line with its path.
function folderOf(panel, page) {
  const tooltip = document.querySelector(`.lm-TabBar-tab[data-id="${panel.id}"]`)?.title ?? "";
  const line = tooltip.split("\n").reverse().find((each) => each.endsWith(`${page}.ipynb`)) ?? "";
  return line.slice(line.indexOf(": ") + 2, -`${page}.ipynb`.length);
}

function showBarInLab(el, page) {
  const panel = el.closest(".jp-NotebookPanel");
  const inCourse = [...LESSONS, ...COURSE.dashboards].some((each) => each.page === page);
  if (!inCourse || panel?.querySelector(".sb-shell") !== el || panel.querySelector(".sb-bar")) return;
  const { baseUrl } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const folder = folderOf(panel, page).split("/").map(encodeURIComponent).join("/");
  const bar = courseBar(page, (anchor, file) => {
    anchor.href = `${baseUrl}lab/tree/${folder}${file}`;
    anchor.target = "_blank"; // leaving this tab would lose unsaved work
  });
  bar.dataset.lmSuppressShortcuts = true;
  el.append(bar);
}

function initialize({ signal }) {
  keepControlsMended(signal);
  keepProgressShown(signal);
}

function render({ model, el }) {
  // Only when it has a size is it on the page, and can tell whether it is in the first app.
  const placed = new ResizeObserver(() => requestAnimationFrame(() => showBarInLab(el, pageName(model.get("notebook")))));
  placed.observe(el);
  return () => placed.disconnect();
}

export default { initialize, render };
