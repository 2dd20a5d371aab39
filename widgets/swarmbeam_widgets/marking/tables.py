"""The marks as a lecturer reads them: a line for each file, and a row for each student."""

from collections import Counter

from swarmbeam_widgets.capstone.grading import as_csv
from swarmbeam_widgets.marking.answers import exercise_counts
from swarmbeam_widgets.marking.folder import Marks

COLUMNS = ("number", "capstone", "project", "project_score", "exercises")
VERDICTS = {True: "passed", False: "failed", None: ""}


def class_rows(marks: Marks) -> list[list[object]]:
    """COLUMNS, and then the exercises right in each lesson. Work not handed in is left blank."""
    rows = []
    for number, student in sorted(marks.students.items()):
        by_page = Counter(page for page, _ in student.right or ())
        counts = [by_page.total(), *(by_page[page] for page in exercise_counts())]
        score = "" if student.score is None else student.score
        exercises = [""] * len(counts) if student.right is None else counts
        verdicts = VERDICTS[student.capstone], VERDICTS[student.project]
        rows.append([number, *verdicts, score, *exercises])
    return rows


def class_csv(marks: Marks) -> str:
    return as_csv([*COLUMNS, *exercise_counts()], class_rows(marks))


def summary(marks: Marks) -> str:
    """With capstones alone, the class's table would only repeat the files."""
    width = max(len(mark.file) for mark in marks.files)
    lines = []
    for mark in marks.files:
        verdict = "" if mark.work == "answers" else "met" if mark.met else "not met"
        lines.append(f"{mark.file:{width}}  {verdict:7}  {mark.note}")
    if designs := [mark for mark in marks.files if mark.work != "answers"]:
        lines.append(f"{sum(mark.met for mark in designs)} of {len(designs)} meet their briefs.")
    if any(mark.work in ("project", "answers") for mark in marks.files):
        lines.append("")
        for cells in (COLUMNS, *class_rows(marks)):
            lines.append("".join(f"{cell!s:15}" for cell in cells[: len(COLUMNS)]))
    return "\n".join(line.rstrip() for line in lines)
