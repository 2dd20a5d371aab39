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
  // So that the arrow keys scroll a table that is wider than a phone.
  if (here !== "index") document.querySelectorAll(".jp-RenderedMarkdown table").forEach((table) => (table.tabIndex = 0));
});
