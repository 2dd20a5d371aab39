// What the browser remembers: the theme, the learner's number, and each exercise's answer.
// Its storage may be blocked, full or damaged. The page then works as on a first visit.

const ANSWERS = "swarmbeam:answer:";
const NUMBER = "swarmbeam:number";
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

// The settings that an exercise was last passed with, if it has been.
function rightAnswer(record) {
  return record?.right === true ? record.answers : record?.passedWith;
}

// What `swarmbeam grade` reads: settings by page and exercise. It works the marks out afresh.
function answersToHandIn() {
  const answers = {};
  for (const key of storedKeys(ANSWERS).sort()) {
    const [page, name] = key.slice(ANSWERS.length).split(":");
    const record = recall(key);
    const settings = rightAnswer(record) ?? record?.answers;
    if (settings) (answers[page] ??= {})[name] = settings;
  }
  return { answers };
}

// The notebook that a path or an address ends in, without its suffix.
function pageName(path) {
  return path.split(/[/\\]/).pop().replace(/\.ipynb$/, "");
}
