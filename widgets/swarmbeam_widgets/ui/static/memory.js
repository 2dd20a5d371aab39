// A dashboard's work in the address, and the keys for undo. Python makes and reads the fragment.

const PART = 4 * 2 ** 20; // Jupyter drops the connection at a message of 10 MB
const QUIET_MS = 350; // Safari refuses more than a hundred changes of address in thirty seconds

const storedKeys = (fragment) => [...fragment.matchAll(/=~([0-9a-f]+)/g)].slice(0, 16).map((match) => match[1]);

function render({ model, el, signal }) {
  const page = model.get("page");
  // JupyterLab's address is its own, and of two like dashboards on a page the first has it.
  const served = "voila" in document.body.dataset;
  const owners = (window.swarmbeamAddresses ??= {});
  const hasAddress = served && (owners[page] ??= el) === el;
  const lastWork = `swarmbeam.work:${served ? location.pathname : "lab"}:${page}`;
  const ours = (fragment) => fragment.startsWith(`${page}&`);
  const app = () => el.closest(".sb-app");

  el.classList.add("sb-memory");
  const add = (tag, options) => el.appendChild(Object.assign(document.createElement(tag), options));
  const button = (textContent, title) =>
    add("button", { textContent, title, className: "jupyter-button widget-button sb-transfer" });
  const copy = button("Copy link", "An address that opens this study and its design");
  const restore = button("Restore last work", "Bring back what this browser last had on this page");
  const note = add("span", { className: "sb-help" });
  note.setAttribute("role", "status");
  let [earlier, unstored, timer, writtenAt] = [null, false, 0, 0];
  let storing = Promise.resolve();

  function explain(first = "") {
    const lacks = model.get("lacks");
    const where = unstored ? "and this browser cannot store it: download your work" : "which only this browser has";
    const warning = lacks && (hasAddress || unstored) ? `The link lacks ${lacks}, ${where}.` : "";
    note.textContent = `${first} ${warning}`.trim();
  }

  function write() {
    const fragment = model.get("fragment");
    clearTimeout(timer);
    if (!fragment) return;
    writtenAt = Date.now();
    if (hasAddress) history.replaceState(history.state, "", `#${fragment}`);
    try {
      localStorage.setItem(lastWork, fragment);
    } catch {} // full or blocked; the address still has it
    if (fragment.includes("=~")) markUsed(storedKeys(fragment)).catch(() => {});
  }

  async function open(fragment) {
    // Until Python answers, the plots are of another study.
    document.documentElement.classList.add("sb-restoring");
    for (const key of storedKeys(fragment)) {
      const content = await fetchStored(key).catch(() => null);
      for (let offset = 0; offset < (content?.byteLength ?? 0); offset += PART) {
        tell(model, { stored: key }, [content.slice(offset, offset + PART)]);
      }
    }
    tell(model, { open: fragment.slice(0, 100000) });
  }

  async function copyLink() {
    write();
    try {
      await navigator.clipboard.writeText(location.href);
      explain("Copied.");
    } catch {
      explain("Copy it from the address bar."); // a page on plain HTTP has no clipboard
    }
  }

  function heard(message, buffers) {
    if (message.opened) document.documentElement.classList.remove("sb-restoring");
    if (message.store) {
      const { buffer, byteOffset, byteLength } = buffers[0];
      const stored = store(message.store, buffer.slice(byteOffset, byteOffset + byteLength)).catch(() => {
        unstored = true;
        explain();
      });
      storing = storing.then(() => stored);
    }
  }

  function pressed(event) {
    const { target, shiftKey } = event;
    const way = { z: shiftKey ? 1 : -1, y: 1 }[event.key?.toLowerCase()];
    if (!way || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    const inside = app()?.contains(target) || (hasAddress && target === document.body);
    if (!inside || target.closest("[data-typing]")) return; // typing has the browser's own undo
    event.preventDefault();
    event.stopPropagation();
    tell(model, { undo: way });
  }

  // A click on a plot must bring the keys to this dashboard, and away from JupyterLab's cell.
  function pointed({ target }) {
    if (app()?.contains(target)) app().tabIndex = -1;
  }

  function addressChanged({ newURL }) {
    const fragment = new URL(newURL).hash.slice(1); // a late write may have replaced location.hash
    if (!ours(fragment)) write(); // a link to a heading
    else if (fragment !== model.get("fragment")) open(fragment);
  }

  try {
    earlier = localStorage.getItem(lastWork);
  } catch {}
  const asked = hasAddress && ours(location.hash.slice(1));
  copy.hidden = !hasAddress;
  copy.onclick = copyLink;
  restore.hidden = asked || !earlier || Boolean(model.get("fragment"));
  restore.onclick = () => {
    restore.hidden = true;
    open(earlier);
  };
  model.on("msg:custom", heard);
  model.on("change:fragment", () => {
    clearTimeout(timer);
    // An address must not name a part before it is stored, or a quick reload would lose it.
    timer = setTimeout(() => storing.then(write), Math.max(writtenAt + QUIET_MS - Date.now(), 0));
    explain();
  });
  window.addEventListener("keydown", pressed, { capture: true, signal });
  window.addEventListener("pointerdown", pointed, { capture: true, signal });
  if (hasAddress) {
    window.addEventListener("hashchange", addressChanged, { signal });
    window.addEventListener("beforeunload", write, { signal });
    // Back can bring a page out of the browser's cache, whose kernel ended when it was left.
    window.addEventListener("pageshow", (event) => event.persisted && location.reload(), { signal });
  }
  if (asked) open(location.hash.slice(1));
}

export default { render };
