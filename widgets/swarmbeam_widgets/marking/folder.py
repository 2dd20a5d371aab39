"""Marking a folder. A file's name says whose it is, and what kind of work it holds."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from swarmbeam import InputError
from swarmbeam.files import disk
from swarmbeam_widgets.capstone import grading
from swarmbeam_widgets.capstone.grading import Mark, legible
from swarmbeam_widgets.capstone.project.acceptance import judge
from swarmbeam_widgets.capstone.project.briefs import brief
from swarmbeam_widgets.capstone.project.design import Design, read_design
from swarmbeam_widgets.marking.answers import check_answers, exercise_counts

HANDED_IN = re.compile(r"(?!\.).*(capstone|(project|answers)[-_ ]?\d|\.json$)")
AS_SAVED = re.compile(r"(capstone|project|answers)-(\d{1,12})(?!\d)")
AS_RETYPED = re.compile(r"(capstone|project|answers)[-_ ]?(\d{1,12})(?!\d)")


@dataclass
class Student:
    """The best of all the files that bear one number."""

    capstone: bool | None = None
    project: bool | None = None
    score: int | None = None
    right: set[tuple[str, str]] | None = None
    """The exercises. Answers from two browsers, or from a page and JupyterLab, add up."""


@dataclass
class Marks:
    files: list[Mark] = field(default_factory=list)
    students: dict[int, Student] = field(default_factory=lambda: defaultdict(Student))
    designs: dict[str, Design] = field(default_factory=dict)
    """The projects, by their files."""

    def add(self, path: Path, name: str) -> None:
        """A file that cannot be marked fails with the reason, and stops no other."""
        named = AS_SAVED.findall(path.name.lower()) or AS_RETYPED.findall(path.name.lower())
        if not named:
            why = "its name does not hold capstone-NUMBER, project-NUMBER or answers-NUMBER"
            self.files.append(Mark(name, None, False, None, why, ""))
            return
        work, number = named[-1][0], int(named[-1][1])
        student = self.students[number]
        try:
            if work == "capstone":
                student.capstone = bool(student.capstone)
                mark = grading.mark(path)
                student.capstone |= mark.met
            elif work == "project":
                mark = self._project(path, name, number)
            else:
                mark = self._answers(path, number)
        except InputError as error:
            mark = Mark(name, number, False, None, str(error), work)
        self.files.append(mark._replace(file=name, note=legible(mark.note)))

    def _project(self, path: Path, name: str, number: int) -> Mark:
        student = self.students[number]
        student.project, student.score = bool(student.project), student.score or 0
        design = self.designs[name] = read_design(_text(path))
        report = judge(brief(number), design)
        student.project |= report.passed
        student.score = max(student.score, report.score)
        return Mark(name, number, report.passed, None, str(report), "project", report.score)

    def _answers(self, path: Path, number: int) -> Mark:
        right, wrong, unknown = check_answers(_text(path))
        student, total = self.students[number], sum(exercise_counts().values())
        student.right = right | (student.right or set())
        note = f"{len(right)} of {total} exercises right, and {wrong} wrong"
        if unknown:
            note += f"; {unknown} more fit no exercise of this version"
        return Mark(path.name, number, len(right) == total, None, note, "answers", len(right))

    def point_out_repeats(self) -> None:
        uses = Counter((mark.work, mark.brief) for mark in self.files)
        owners = defaultdict(set)
        for mark in self.files:
            if mark.file in self.designs:
                owners[self.designs[mark.file].to_json()].add(mark.brief)
        for at, mark in enumerate(self.files):
            notes = []
            if mark.brief is not None and uses[mark.work, mark.brief] > 1:
                notes.append(
                    f"another file has this {'number' if mark.work == 'answers' else 'brief'}"
                )
            if mark.file in self.designs and len(owners[self.designs[mark.file].to_json()]) > 1:
                notes.append("another number has the same design")
            self.files[at] = mark._replace(note="; ".join(filter(None, [*notes, mark.note])))


def _text(path: Path) -> str:
    return disk.decode(disk.read_bytes(path), path.name)


def grade(folder: Path) -> Marks:
    """Every file in or below a folder that is .json, or that is named as if it were handed in."""
    paths = sorted(p for p in folder.rglob("*") if p.is_file() and HANDED_IN.match(p.name.lower()))
    if not paths:
        raise InputError(
            f"there is no .json file in {folder}"
            if folder.is_dir()
            else f"{folder} is not a folder"
        )
    marks = Marks()
    for path in paths:
        marks.add(path, legible(path.relative_to(folder).as_posix()))
    marks.point_out_repeats()
    return marks
