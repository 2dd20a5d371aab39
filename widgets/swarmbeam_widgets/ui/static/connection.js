// Dims the apps whose kernel is out of reach, under one notice that says what to do.

const IN_VOILA = "voila" in document.body.dataset;
const LEAVING_MS = 15000;
const WHAT_HAPPENED = {
  away: "The server is not answering.",
  ended: IN_VOILA ? "This page has lost its kernel." : "This notebook's kernel has stopped or restarted.",
  behind: "The connection dropped, and your last change was lost.",
};

// Every widget loads this script afresh, so what they share is kept on the window.
const shared = (window.swarmbeamConnection ??= startSharing());

function startSharing() {
  // Voila ends the kernel as soon as the user sets out for another page. They may yet stay, or come back.
  addEventListener("beforeunload", () => {
    shared.leaving = true;
    setTimeout(stay, LEAVING_MS);
  });
  addEventListener("pageshow", stay);
  return { watches: new WeakMap(), views: new Map(), notices: new Map(), leaving: false };
}

function stay() {
  shared.leaving = false;
  refresh();
}

function watchOf(kernel) {
  const known = shared.watches.get(kernel);
  // In JupyterLab, a cell that is run again starts with a clean slate.
  if (!known || (!IN_VOILA && ["ended", "behind"].includes(known.trouble))) {
    shared.watches.set(kernel, new KernelWatch(kernel, refresh));
  }
  return shared.watches.get(kernel);
}

function refresh() {
  if (shared.leaving) return;
  const newest = new Map(); // for each page or notebook, the watch of the app that was shown last
  for (const [el, watch] of shared.views) {
    const app = el.closest(".sb-app");
    if (!app) continue;
    // Not a class, because ipywidgets keeps those. An inert app takes no click and no key.
    app.toggleAttribute("data-sb-lost", Boolean(watch.trouble));
    app.toggleAttribute("inert", Boolean(watch.trouble));
    if (watch.trouble) markVerdicts(app);
    const host = IN_VOILA ? document.body : app.closest(".jp-MainAreaWidget");
    if (host) newest.set(host, watch);
  }
  for (const [host, notice] of shared.notices) {
    if (newest.get(host)?.trouble) continue;
    notice.remove();
    shared.notices.delete(host);
  }
  for (const [host, watch] of newest) {
    if (watch.trouble) showNotice(host, watch);
  }
}

// A status line has a class of its own, but a table's verdict is a cell like any other.
function markVerdicts(app) {
  for (const cell of app.querySelectorAll("td")) {
    cell.toggleAttribute("data-sb-verdict", /^(not )?met\b/i.test(cell.textContent));
  }
}

function showNotice(host, watch) {
  if (!shared.notices.has(host)) shared.notices.set(host, host.appendChild(newNotice(watch.kernel)));
  let advice = "What you see is out of date.";
  if (!IN_VOILA) advice = watch.trouble === "away" ? "Trying again…" : "Run the cell again to bring its app back.";
  const words = `${WHAT_HAPPENED[watch.trouble]} ${advice}`;
  const line = shared.notices.get(host).firstChild;
  if (line.textContent !== words) line.textContent = words; // or a screen reader would say it again
}

function newNotice(kernel) {
  const notice = Object.assign(document.createElement("div"), { className: "sb-connection" });
  notice.setAttribute("role", "alert");
  notice.append(document.createElement("span"));
  if (IN_VOILA) {
    const button = Object.assign(document.createElement("button"), { textContent: "Reconnect" });
    button.onclick = () => reloadWhenAnswered(kernel, button);
    notice.append(button);
  }
  return notice;
}

// Reloading any sooner would swap the page for the browser's error page.
async function reloadWhenAnswered(kernel, button) {
  button.disabled = true;
  button.textContent = "Waiting for the server…";
  while (!(await askServer(kernel))) await new Promise((resume) => setTimeout(resume, TICK_MS));
  if (button.isConnected) location.reload(); // unless the drop has healed meanwhile
}

export default () => {
  let watch; // of the kernel that made this widget, even if the notebook has another by now
  return {
    render({ model, el }) {
      const kernel = model.widget_manager?.kernel;
      if (kernel?.anyMessage) watch ??= watchOf(kernel); // other front ends keep their kernel to themselves
      if (!watch) return;
      shared.views.set(el, watch);
      return () => {
        shared.views.delete(el);
        if (shared.notices.size) refresh();
      };
    },
  };
};
