"""The final project: a brief of one's own, the choices that meet it, and their score."""

import json
import math
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError
from swarmbeam_widgets.apps.exercise import Exercise, Grade, choice_exercise, number_exercise
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.scene_controls import draggable
from swarmbeam_widgets.capstone.project import design as parts
from swarmbeam_widgets.capstone.project.acceptance import judge
from swarmbeam_widgets.capstone.project.briefs import LEAST_YIELD, brief
from swarmbeam_widgets.capstone.project.design import checked
from swarmbeam_widgets.capstone.project.synthesis import Choices, synthesise
from swarmbeam_widgets.plots import project as pictures
from swarmbeam_widgets.ui.answer import settings_of, values_of
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.memory import Memory, Parts
from swarmbeam_widgets.ui.page import (
    App,
    Note,
    menu,
    row,
    slider,
    table,
    table_html,
    text_box,
    tick_box,
)
from swarmbeam_widgets.ui.transfer import Download

# What the notebook uses, its example for JupyterLab included.
__all__ = [
    "Choices",
    "Project",
    "brief",
    "checked",
    "exercises",
    "judge",
    "predict_yield",
    "price_list",
    "synthesise",
]

PRACTICE = 1
WIDEST = 0.9


def wording(number: int) -> str:
    asked = brief(number)
    return (
        f"Brief {number}: over a band of {asked.band_percent}%, give {asked.gain_dbi:g} dBi at "
        f"{asked.beam_deg}°, with side lobes at {asked.sidelobe_db} dB from {asked.clear_deg:g}° "
        f"to each side, and {asked.notch_db} dB from {asked.notch_from_deg}° to "
        f"{asked.notch_to_deg}°. At most {asked.reflected_percent}% of the power may be reflected, "
        f"and {LEAST_YIELD}% of builds must keep the mask. The best known design costs "
        f"{asked.best_price}, and your budget is {asked.budget}."
    )


def controls() -> dict[str, Any]:
    """One for each of `Choices`, at its default."""
    first = Choices()
    shifters = {f"{bits} bits": bits for bits in parts.SHIFTER_PRICES}
    margin = "How far below this limit the weights aim, to leave room for rounding and errors"
    return {
        "dipoles": slider("Dipoles", "Each has a channel", first.dipoles, parts.FEWEST, parts.MOST),
        "spacing": slider(
            "Spacing (λ)", "In the middle of the row", first.spacing, parts.CLOSEST, WIDEST, 0.01
        ),
        "spread": slider(
            "Spread", "The outermost gaps are wider by this share", first.spread, 0, 0.6, 0.05
        ),
        "length": slider(
            "Length (λ)", "Of each dipole", first.length, parts.SHORTEST, parts.LONGEST, 0.005
        ),
        "height": slider(
            "Height (λ)", "Above the ground", first.height, parts.LOWEST, parts.HIGHEST, 0.01
        ),
        "sidelobe_margin_db": slider(
            "Lobe margin (dB)", margin, first.sidelobe_margin_db, 0, 8, 0.5
        ),
        "notch_margin_db": slider("Notch margin (dB)", margin, first.notch_margin_db, 0, 20, 1.0),
        "phase_bits": menu("Phase shifters", "Finer steps cost more", shifters, first.phase_bits),
        "calibration": menu(
            "Calibration", "Smaller errors cost more", list(parts.CALIBRATIONS), first.calibration
        ),
        "delay_lines": tick_box("Delay lines", "They stop the beam's squint", first.delay_lines),
    }


class Project(Explorer):
    """Each change finds new weights, and marks the design as `swarmbeam grade` will."""

    def __init__(self, number: int = PRACTICE) -> None:
        self._number, self._brief, self._errors = number, Note(wording(number)), Note()
        self._box = text_box("Your number", "The one that you were given, as for the capstone")
        self._box.value = str(number)
        self._checks = ui.HTML()
        super().__init__(self._picture, {"pattern pattern": 260, "above end": 180}, controls())
        draggable(
            self,
            tip=lambda x, y: {"spacing": self._spacing_to(x), "length": 2 * y},
            mast=lambda x, y: {"spacing": self._spacing_to(x), "height": y},
        )
        self._memory = Memory("project", self._restore, lambda way: None, self._errors)
        save = Download("↓ Design", "The file to hand in", self._file, self._errors)
        shell, *shown, connection = self.children
        top = row(self._box, save, self._memory), self._errors, self._brief
        self.children: tuple[ui.Widget, ...] = (shell, *top, *shown, self._checks, connection)
        self._box.observe(self._number_typed, "value")
        for control in self.controls.values():
            control.observe(lambda _: self._remember(), "value")

    def _picture(self, **values: Any) -> Frame:
        asked, chosen = brief(self._number), Choices(**values)
        self.design = synthesise(asked, chosen)
        self.report = report = judge(asked, self.design)
        self._checks.value = table_html(
            ["Requirement", "The brief", "Your design", "Verdict"],
            [
                (check.name, check.asked, check.found, "met" if check.met else "✗ missed")
                for check in (*report.requirements, report.price)
            ],
        )
        # The axis does not follow the spacing, or a grip would slide away from the hand.
        reach = chosen._replace(spacing=WIDEST).positions[-1] + 0.3
        plots = {
            "pattern": pictures.pattern(report),
            "above": pictures.from_above(self.design, reach),
            "end": pictures.end_on(self.design, reach),
        }
        return Frame(plots, str(report), "good" if report.passed else "")

    def _spacing_to(self, x: float) -> float:
        """The spacing that puts the last dipole there."""
        return x / Choices(**self.values())._replace(spacing=1).positions[-1]

    def _file(self) -> tuple[str, str]:
        return f"project-{self._number}.json", self.design.to_json()

    def _number_typed(self, change: Any) -> None:
        with self._errors.catching():
            self._number = _number(change["new"])
            self._brief.say(wording(self._number))
            self.redraw()
            self._remember()

    def _remember(self) -> None:
        work = {"number": str(self._number), "choices": settings_of(self.controls)}
        self._memory.keep({"work": json.dumps(work).encode()})

    def _restore(self, stored: Parts) -> None:
        try:
            work = json.loads(stored["work"] or b"")
            number, values = _number(str(work["number"])), values_of(self.controls, work["choices"])
        except (ValueError, LookupError, TypeError, RecursionError):
            values = None
        if values is None:
            raise InputError("it does not hold a number and the project's choices")
        self._errors.say("")
        self._box.value = str(number)
        for name, value in values.items():
            self.controls[name].value = value
        self._memory.opened()


def _number(typed: str) -> int:
    digits = typed.strip()
    if not (digits.isdecimal() and len(digits) <= 12):
        raise InputError("Your number should have from 1 to 12 digits, and nothing else.")
    return int(digits)


def price_list() -> App:
    rows = [("Dipole, amplifier and attenuator", parts.DIPOLE_PRICE)]
    rows += [(f"Phase shifter of {bits} bits", cost) for bits, cost in parts.SHIFTER_PRICES.items()]
    rows += [
        (
            f"Calibration “{name}”: errors of {grade.phase_deg}° and {grade.amplitude_db} dB",
            grade.price,
        )
        for name, grade in parts.CALIBRATIONS.items()
    ]
    return table(["Part", "Price for each dipole"], [*rows, ("Delay line", parts.DELAY_LINE_PRICE)])


def predict_yield() -> Exercise:
    return choice_exercise(
        "Predict: a design meets every limit, with 20 dB to spare in its notch. But the notch "
        "fills in half of the builds. What will raise the yield most?",
        {
            "More notch margin": "The stray field of the errors does not depend on how deep the "
            "notch was meant to be, and little of the design's own field is left to remove.",
            "Delay lines": "They hold the beam still across the band. The errors stay as they are.",
            "Better calibration": "Halving the errors lowers their stray field by 6 dB.",
        },
        "Better calibration",
        hint="What sets the level of the field that random errors scatter?",
    )


def _grade_trade(dipoles: int) -> Grade:
    money, channel = parts.price(12, 5, "fine", False), parts.price(1, 5, "basic", False)
    if dipoles * channel > money:
        return False, f"Those cost {dipoles * channel}, which is too much."
    if (dipoles + 1) * channel <= money:
        return False, "There is money left for another."
    return True, f"They cost {dipoles * channel}, against {money}."


def exercises() -> App:
    squint = 30 - math.degrees(math.asin(0.5 / 1.05))
    stray_db = 10 * math.log10((math.radians(2) ** 2 + (0.2 * math.log(10) / 20) ** 2) / 16)
    break_even = parts.price(12, 5, "fine", False) // parts.price(1, 5, "basic", False)
    return App(
        number_exercise(
            "1. Phase shifters steer a beam to 30°. How many degrees does it move at the top of a "
            "band that is 10% wide?",
            squint,
            0.1,
            "°",
            hint="Lesson 14: the sine of the angle falls as the frequency rises, here by 5%.",
            worked=f"30° − asin(0.5 / 1.05) = {squint:.2f}°. Without delay lines, the beam must be "
            "narrower by about that much on each side.",
        ),
        number_exercise(
            "2. Sixteen equal elements have errors of 2° and 0.2 dB. What is the mean level of "
            "their stray field, from the beam's peak?",
            stray_db,
            0.5,
            "dB",
            hint="Add the variances, in radians and in nepers (0.115 to a dB). Divide by N.",
            worked=f"10·log((0.0349² + 0.0230²) / 16) = {stray_db:.1f} dB. For a yield of 90%, a "
            "notch's limit must be some 6 dB or more above that.",
        ),
        Exercise(
            "3. Twelve dipoles have 5-bit shifters and fine calibration. How many could you have "
            "for no more money, with basic calibration?",
            {"dipoles": slider("Dipoles", "The most for that money", 12, parts.FEWEST, parts.MOST)},
            _grade_trade,
            solution={"dipoles": break_even},
            hint="Work out the price of one channel of each kind.",
            worked=f"{break_even}. The extra dipoles lower the stray field by under 1 dB, and the "
            "finer calibration by 6 dB. Buy dipoles for gain and width, and calibration for depth.",
        ),
    )
