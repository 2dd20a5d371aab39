// Keeps an exercise's answer and mark in the browser, and lets Enter press its Check button.

function render({ model, el, signal }) {
  const page = document.body.dataset.page ?? pageName(model.get("notebook"));
  const key = `${ANSWERS}${page}:${model.get("name")}`;

  function store() {
    const record = model.get("record");
    // Once passed, an exercise stays passed, whatever the learner tries in it afterwards.
    const before = recall(key);
    const passed = record.right === true || before?.passed === true;
    remember(key, { ...record, passed, passedWith: record.right === true ? record.answers : rightAnswer(before) });
    dispatchEvent(new Event(PROGRESS_EVENT));
  }

  function checkOnEnter(event) {
    const exercise = el.closest(".sb-exercise");
    if (event.key !== "Enter" || event.isComposing || !exercise?.contains(event.target)) return;
    if (event.target.matches("input, .noUi-handle")) exercise.querySelector("button.mod-primary").click();
  }

  document.addEventListener("keydown", checkOnEnter, { signal });
  // JupyterLab would take that Enter, and start editing the cell.
  document.addEventListener("focusin", () => el.closest(".sb-exercise")?.setAttribute("data-lm-suppress-shortcuts", true), { signal });
  model.on("change:record", store);
  const saved = recall(key);
  if (saved && !model.get("record").answers) tell(model, { saved });
}

export default { render };
