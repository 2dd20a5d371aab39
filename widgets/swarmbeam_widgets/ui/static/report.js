// The HTML report: it follows the system's theme, except in print, and draws its figures.

const systemIsDark = matchMedia("screen and (prefers-color-scheme: dark)");
const showTheme = () => (document.body.dataset.jpThemeLight = !systemIsDark.matches);
systemIsDark.addEventListener("change", showTheme);
showTheme();

addEventListener("DOMContentLoaded", () => {
  for (const plot of document.querySelectorAll(".sb-figure")) {
    keepDrawn(plot, () => Plotly.react(plot, dressed(plot.dataset.figure, plot)));
  }
});
