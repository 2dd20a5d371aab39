// The bar: the course's contents, previous and next, the dashboards, and the learner's progress and answers.
// It needs storage.js, and COURSE, which is contents.json.

const LESSONS = Object.values(COURSE.parts).flat();

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// A ring that closes as the exercises of these lessons are passed, and their count.
function progressOf(lessons) {
  const meter = element("span", "sb-progress");
  meter.dataset.pages = lessons.map((lesson) => lesson.page).join(" ");
  meter.setAttribute("role", "img");
  showProgress(meter);
  return meter;
}

function showProgress(meter) {
  let passed = 0;
  let total = 0;
  for (const { page, exercises } of LESSONS) {
    if (!meter.dataset.pages.split(" ").includes(page)) continue;
    passed += Math.min(exercisesPassed(page), exercises); // an exercise may have been reworded
    total += exercises;
  }
  meter.textContent = `${passed}/${total}`;
  meter.title = `${passed} of ${total} exercises passed`;
  meter.setAttribute("aria-label", meter.title);
  meter.style.setProperty("--share", passed / total);
}

function keepProgressShown(signal) {
  const showAll = () => document.querySelectorAll(".sb-progress").forEach(showProgress);
  // This page, another tab, and a page that Back brings out of the browser's cache.
  for (const event of [PROGRESS_EVENT, "storage", "pageshow"]) addEventListener(event, showAll, { signal });
}

// The file's name tells the lecturer whose answers they are.
function answersForm() {
  const number = Object.assign(element("input", ""), {
    value: recall(NUMBER) ?? "",
    placeholder: "Your number",
    title: "From 1 to 12 digits, such as your student number",
    pattern: "\\s*[0-9]{1,12}\\s*",
    inputMode: "numeric",
    required: true,
  });
  number.setAttribute("aria-label", "Number to hand in under");
  const save = element("button", "", "↓ Answers");
  save.title = "Save this browser's answers to every lesson, as one file";
  const form = element("form", "sb-hand-in", element("b", "", "Hand in your answers"), number, save);
  form.onsubmit = (event) => {
    event.preventDefault();
    remember(NUMBER, number.value.trim());
    const href = URL.createObjectURL(new Blob([JSON.stringify(answersToHandIn(), null, 1)]));
    Object.assign(element("a", ""), { href, download: `answers-${number.value.trim()}.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  return form;
}

function contentsMenu(link) {
  const section = (title, rows) => element("div", "", element("b", "", title), ...rows);
  const parts = Object.entries(COURSE.parts).map(([title, lessons]) =>
    section(title, lessons.map((lesson) => link(lesson, "", lesson.title, progressOf([lesson])))),
  );
  const dashboards = section("Dashboards", COURSE.dashboards.map((each) => link(each, "", each.title)));
  const summary = element("summary", "", "Contents");
  const pages = element("div", "sb-pages", answersForm(), ...parts, dashboards);
  const menu = element("details", "sb-contents", summary, pages);
  menu.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    summary.focus();
  };
  document.addEventListener("click", ({ target }) => {
    if (!menu.contains(target) || target.closest("a")) menu.open = false;
  });
  return menu;
}

// `here` is the page that the bar is on. `aim(anchor, file)` makes an anchor open a notebook.
function courseBar(here, aim) {
  function link({ page }, className, ...children) {
    const anchor = element("a", className, ...children);
    aim(anchor, `${page}.ipynb`);
    if (page === here) anchor.setAttribute("aria-current", "page");
    return anchor;
  }

  function neighbour(lesson, word) {
    const anchor = link(lesson, `sb-${word.toLowerCase()}`, element("span", "", lesson.title));
    anchor.title = `${word}: ${lesson.title}`;
    anchor.setAttribute("aria-label", anchor.title);
    return anchor;
  }

  const at = LESSONS.findIndex((lesson) => lesson.page === here);
  const middle = element("div", "sb-middle");
  if (at > 0) middle.append(neighbour(LESSONS[at - 1], "Previous"));
  if (at >= 0) middle.append(element("b", "", element("span", "", LESSONS[at].title), progressOf([LESSONS[at]])));
  if (at >= 0 && at + 1 < LESSONS.length) middle.append(neighbour(LESSONS[at + 1], "Next"));
  const dashboards = element("div", "sb-dashboards", ...COURSE.dashboards.map((each) => link(each, "", each.title)));
  const home = link({ page: "index" }, "sb-home", element("span", "", "swarmbeam"));
  home.setAttribute("aria-label", "swarmbeam: the course");
  const bar = element("nav", "sb-bar", home, contentsMenu(link), middle, dashboards, progressOf(LESSONS));
  bar.setAttribute("aria-label", "The course");
  return bar;
}
