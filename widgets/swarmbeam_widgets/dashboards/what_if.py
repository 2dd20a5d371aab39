"""Sliders that steer the design on show, and sweep its frequency and its spacing."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import ipywidgets as ui
import numpy as np

from swarmbeam import InputError, Result, Study
from swarmbeam.arrays.directions import in_front
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import Mask
from swarmbeam.problems.masks.what_if import Varied, grating_lobes, turns_its_weights, varied
from swarmbeam_widgets.apps.kept_design import judged, weights_table
from swarmbeam_widgets.ui.page import Note, button, row, slider, styled

FAINT_DB = -40
"""A grating lobe below this is not worth a mention."""


class Outcome(NamedTuple):
    result: Result
    far_field: FarField
    offset_db: float
    """From its own peak to the design's, so that a loss shows on the plot."""
    words: str


class WhatIf(ui.VBox):
    """The design and its study stay as they are, until Apply."""

    def __init__(
        self, steering: Sequence[str], apply: Callable[[], None], clear: Callable[[], None]
    ) -> None:
        """`steering` has a label for each angle by which the beam can be turned."""
        turn = "Turn the beam by so much from where it is"
        self._turns = [slider(label, turn, 0, -90, 90) for label in steering]
        self._frequency = slider(
            "Frequency (%)", "Of the design's; phases and delays stay", 100, 50, 150
        )
        self._spacing = slider("Spacing (%)", "Of the design's; the weights stay", 100, 40, 250)
        sliders = [*self._turns, self._frequency, self._spacing]
        self.sliders = {each.description: each for each in sliders}
        self.at_rest = {name: each.value for name, each in self.sliders.items()}
        self._apply = button("Apply", "Make this the design, and the study's array", apply)
        self._clear = button("Clear", "Put the sliders back", clear)
        self.note = Note()
        self._latest: tuple[Any, Outcome | str] = ((None,), "")
        title = styled(ui.Label("What if"), "sb-heading")
        super().__init__([row(title, *sliders, self._apply, self._clear), self.note])
        self.add_class("sb-what-if")

    def fit(self, study: Study) -> None:
        """Under a mask that runs all round, so does the steering."""
        reach = 180 if _is_all_round(study.beams()[0].mask.build()) else 90
        self._turns[-1].min, self._turns[-1].max = -reach, reach

    @property
    def active(self) -> bool:
        return any(each.value != self.at_rest[name] for name, each in self.sliders.items())

    def outcome(self, design: Result, beam: int) -> Outcome | None:
        """It only reads the sliders, so a worker thread may call it."""
        if not self.active:
            return None
        turns = [each.value for each in self._turns]
        ratios = self._frequency.value / 100, self._spacing.value / 100
        (of, *settings), found = self._latest
        if of is not design or settings != [beam, turns, ratios]:
            try:
                found = _outcome(design, beam, turns, *ratios)
            except InputError as error:
                found = f"That is out of range: {error}."
            self._latest = (design, beam, turns, ratios), found
        return None if isinstance(found, str) else found

    def show(self, design: Result, beam: int) -> None:
        outcome = self.outcome(design, beam)
        self._apply.disabled, self._clear.disabled = not outcome, not self.active
        refusal = str(self._latest[1]) if self.active else ""
        self.note.say(outcome.words if outcome else refusal)


def _is_all_round(mask: Mask) -> bool:
    return mask.region in ("xy cut", "sphere")


def _outcome(
    design: Result, beam: int, turns: list[float], frequency: float, spacing: float
) -> Outcome:
    before, weights = design.far_field(beam), np.array([each.weights for each in design.beams])
    now = varied(design.study, weights, before, turns, frequency, spacing)
    result = judged(now.study, weights_table(now.weights))
    far_field = result.far_field(beam)
    offset_db = far_field.peak.power_db - before.peak.power_db
    words = [_conditions(now, frequency), *_beam_words(now, far_field, offset_db, frequency)]
    if turns[-1] and turns_its_weights(design.study):
        words.append("The weights have moved round the array with the beam.")
    elif any(turns) and design.study.element.kind == "isotropic":
        words.append("Isotropic elements have no scan loss; choose another element to see it.")
    if not any(turns) and design.met:  # a steered beam has left its mask behind
        misses = result.misses + [str(miss) for miss in result.beams[beam].misses[:1]]
        if misses or result.met:
            words.append(f"It now misses: {misses[0]}." if misses else "The mask is still met.")
    return Outcome(result, far_field, offset_db, " ".join(filter(None, words)))


def _conditions(now: Varied, frequency: float) -> str:
    assert now.study.array
    ghz, words = now.study.frequency_ghz, []
    if ghz and frequency != 1:
        words.append(f"The frequency is {ghz:.4g} GHz.")
    if frequency != 1 and now.study.hardware and now.study.hardware.true_time_delay:
        words.append("The delay lines keep their delays.")
    if now.study.array.spacing:
        gaps = " × ".join(f"{gap:.3g}" for gap in np.ravel(now.study.array.spacing))
        words.append(f"The spacing is {gaps} λ.")
    return " ".join(words)


def _beam_words(now: Varied, far_field: FarField, offset_db: float, frequency: float) -> list[str]:
    mask, words = far_field.scan.mask, []

    def place(vector: np.ndarray) -> str:
        cuts = mask.principal_cuts(vector)
        if len(cuts) == 1:
            return f"{cuts[0].through_deg:z.1f}°"
        return ", ".join(f"{cut.name} {cut.through_deg:z.1f}°" for cut in cuts)

    # The beam of a flat array is where its slope of phase says. Any other must be looked for.
    curved = _is_all_round(mask) or not far_field.scan.array.flat
    if not curved and np.hypot(*now.beam) > 1 + 1e-9:
        words.append("The beam has left visible space.")
    else:
        if curved:
            beam = far_field.front_peak.direction
            squint = mask.turn_deg(now.towards, beam) if frequency != 1 else 0
        else:
            beam = in_front(*now.beam)
            squint = mask.turn_deg(in_front(*now.aim), beam) if np.hypot(*now.aim) <= 1 else 0
        level = far_field.level_db(beam[:, None])[0] + offset_db
        words.append(f"The beam is at {place(beam)}, and its level changes by {level:+z.1f} dB.")
        if abs(squint) > 0.05:
            words.append(f"It has squinted by {squint:z.1f}°.")
    for lobe, level in grating_lobes(now, far_field)[:1] if mask.region != "xy cut" else []:
        if level > FAINT_DB:
            words.append(f"A grating lobe is at {place(lobe)}, {level + offset_db:+z.1f} dB.")
    return words
