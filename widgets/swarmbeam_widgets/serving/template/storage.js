// What the browser remembers: the theme, and each exercise's answer.
// Its storage may be blocked, full or damaged. The page then works as on a first visit.

const ANSWERS = "swarmbeam:answer:";
const PROGRESS_EVENT = "swarmbeam:progress";

function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // It lasts for this visit only.
  }
}

function storedKeys(prefix) {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  } catch {
    return [];
  }
}

function exercisesPassed(page) {
  return storedKeys(`${ANSWERS}${page}:`).filter((key) => recall(key)?.passed === true).length;
}

// The notebook that a path or an address ends in, without its suffix.
function pageName(path) {
  return path.split(/[/\\]/).pop().replace(/\.ipynb$/, "");
}
