// Voila's page: its theme and its bar. It needs storage.js and bar.js, and runs before any paint.

const THEME = "swarmbeam:theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const themeSwitch = element("button", "sb-theme");
let chosenTheme = recall(THEME);

function showTheme() {
  const dark = ["dark", "light"].includes(chosenTheme) ? chosenTheme === "dark" : systemIsDark.matches;
  document.body.dataset.jpThemeLight = !dark;
  document.documentElement.style.colorScheme = dark ? "dark" : "light";
  themeSwitch.setAttribute("aria-pressed", dark);
}

function switchTheme() {
  const dark = document.body.dataset.jpThemeLight === "true";
  // Switching back to the system's theme means following the system again.
  chosenTheme = null;
  if (dark !== systemIsDark.matches) chosenTheme = dark ? "dark" : "light";
  remember(THEME, chosenTheme);
  showTheme();
}

function showProgressInIndex() {
  for (const lesson of LESSONS) {
    const link = document.querySelector(`#rendered_cells td a[href$="${lesson.page}.ipynb"]`);
    link?.closest("td").append(progressOf([lesson]));
  }
}

// A dashboard's one line of advice goes in the bar, which leaves the height to the plots.
function showAdviceInBar() {
  const advice = document.querySelector('[cell-index="1"] .jp-RenderedMarkdown em');
  if (!advice) return;
  advice.closest("[cell-index]").classList.add("sb-advice");
  bar.querySelector(".sb-middle").append(element("p", "", advice.textContent));
}

// A table or a formula may be wider than a phone. Formulas are typeset later.
function letKeysScroll(cell) {
  function mend() {
    for (const wide of cell.querySelectorAll('table, mjx-container[display="true"]')) wide.tabIndex = 0;
  }
  new MutationObserver(mend).observe(cell, { childList: true, subtree: true });
  mend();
}

themeSwitch.title = "Dark theme";
themeSwitch.setAttribute("aria-label", themeSwitch.title);
themeSwitch.onclick = switchTheme;
systemIsDark.addEventListener("change", showTheme);
showTheme();

const here = pageName(location.pathname);
const bar = courseBar(here, (anchor, file) => (anchor.href = file));
bar.append(themeSwitch);
document.body.prepend(bar);
document.body.dataset.page = here;
keepProgressShown();

addEventListener("DOMContentLoaded", () => {
  if (here === "index") showProgressInIndex();
  if (COURSE.dashboards.some(({ page }) => page === here)) showAdviceInBar();
  document.querySelector("#rendered_cells").setAttribute("role", "main");
  if (here !== "index") document.querySelectorAll(".jp-MarkdownCell").forEach(letKeysScroll);
});
