"""Lesson 01: phasors adding up, steering, grating lobes and tapers."""

from collections.abc import Callable
from math import comb
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import InputError, Result, Study, analyze
from swarmbeam.arrays.masks import CutMask
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons import wavefronts
from swarmbeam_widgets.plots.linear import cut_mask, facts_line, result_plot, weights_plot
from swarmbeam_widgets.ui import marks
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, menu, slider, tick_box

TAPERS = {
    "uniform": "uniform",
    "Dolph-Chebyshev": "chebyshev",
    "Taylor": "taylor",
    "binomial": "binomial",
}


def design(
    elements: int = 16,
    spacing: float = 0.5,
    steer: float = 0,
    taper: str = "uniform",
    sidelobes: float = -30,
    mask: dict[str, Any] | None = None,
) -> Result:
    # The lower corner only says which of several equal lobes is meant to be the beam.
    mask = mask or {"lower": [[steer, -100]]}
    study = Study(array={"elements": elements, "spacing": spacing}, mask=mask)
    if taper == "binomial":
        amplitudes = np.array([comb(elements - 1, n) for n in range(elements)], float)
        phases = np.conj(study.line().steering(CutMask().at(steer)))
        return analyze(study, amplitudes / amplitudes.max() * phases.ravel())
    weights = {"taper": taper, "steer_deg": steer}
    if taper != "uniform":
        weights["sidelobe_db"] = sidelobes
    return analyze(study.replace(design=weights))


def _controls(*names: str) -> dict[str, Any]:
    every = {
        "look": slider("Look at (°)", "The direction of the distant observer", 10, -90, 90, 0.5),
        "elements": slider("Elements", "How many radiators are in the line", 8, 1, 40),
        "steer": slider("Steer to (°)", "Where the phases point the beam", 0, -90, 90),
        "spacing": slider("Spacing (λ)", "From one element to the next", 0.5, 0.1, 1.5, 0.01),
        "taper": menu("Taper", "How the amplitudes fall towards the ends", TAPERS),
        "sidelobes": slider("Side lobes (dB)", "The level asked of the taper", -30, -50, -15),
        "moving": tick_box("Moving waves", "Untick it to hold the crests still", True),
    }
    return {name: every[name] for name in names}


def _observed(look: float, moving: bool, **array: Any) -> Frame:
    result, spacing = design(**array), array["spacing"]
    x = spacing * (np.arange(array["elements"]) - (array["elements"] - 1) / 2)
    arriving = result.weights * result.study.line().steering(CutMask().at(look)).ravel()
    plots = {
        "waves": wavefronts.observed_waves_plot(x, result.weights, look, array["steer"], moving),
        "phasors": wavefronts.chain_plot(arriving),
        "beam": wavefronts.beam_plot(result),
        "pattern": result_plot(result, CutMask()),
    }
    level = max(float(result.pattern([look])[0]), plots["pattern"]["y"]["low"])
    for name in ("beam", "pattern"):
        plots[name]["grips"] = [marks.grip("look", look, level, wavefronts.OBSERVER)]
    path = spacing * wavefronts.towards(look).real
    feed = -spacing * wavefronts.towards(array["steer"]).real
    if len(x) == 1:
        return Frame(
            plots, "There is one phasor. The sum is 100% of its length in every direction."
        )
    status = (
        f"At {look:g}° neighbours' paths differ by {abs(path):.2f} λ. That turns each phasor by "
        f"{360 * path:z.0f}° from the last, and the feeds add {360 * feed:z.0f}°. "
        f"The sum is {wavefronts.share_in_step(arriving):.0%} of its greatest length."
    )
    return Frame(plots, status.replace("-", "−"))


def phasors() -> Explorer:
    """The elements' waves and their phasors, above the pattern that the sum traces."""
    controls = _controls("look", "steer", "elements")
    controls["elements"].max = 16  # a longer array would leave its waves too small to see
    rows = {"waves waves phasors": 350, "beam pattern pattern": 215}
    scene = Explorer(_observed, rows, controls, _controls("spacing", "taper", "moving"))
    draggable(
        scene,
        observer=lambda x, y: {"look": wavefronts.bearing(x, y)},
        aim=lambda x, y: {"steer": wavefronts.bearing(x, y)},
        look=lambda degrees, level: {"look": degrees},
    )
    return linked("top", scene)


def show_chain(phasors: ArrayLike) -> App:
    """A learner's phasors, one complex number for each element, head to tail."""
    arriving = np.asarray(phasors, complex)
    if arriving.ndim != 1 or not arriving.any() or not np.isfinite(arriving).all():
        raise InputError("give one finite complex number for each element, and not all of them 0")
    status = f"The sum is {wavefronts.share_in_step(arriving):.0%} of its greatest length."
    view = LiveView({"chain": 280})
    view.show(Frame({"chain": wavefronts.chain_plot(arriving)}, status))
    return App(view)


def show_array(x: ArrayLike, weights: ArrayLike) -> Explorer:
    """The waves and the beam of a learner's elements, which stand at `x` wavelengths."""
    places = np.asarray(x, float)
    result = analyze(Study(array={"positions": places}), np.asarray(weights))
    centred = places - (places.min() + places.max()) / 2

    def draw(moving: bool) -> Frame:
        waves = wavefronts.waves_plot(centred, result.weights, moving)
        return Frame({"waves": waves, "beam": wavefronts.beam_plot(result)}, facts_line(result))

    return Explorer(draw, {"waves beam": 290}, _controls("moving"))


def _pattern_and_weights(result: Result, mask: CutMask) -> Frame:
    plots = {"pattern": result_plot(result, mask), "weights": weights_plot(result.weights)}
    return Frame(plots, facts_line(result))


def _array_explorer(controls: dict[str, Any], advanced: dict[str, Any]) -> Explorer:
    def draw(**array: Any) -> Frame:
        return _pattern_and_weights(design(**array), CutMask())

    return Explorer(draw, {"pattern pattern weights": 280}, controls, advanced)


def predict_grating_lobe() -> Exercise:
    return choice_exercise(
        "Predict: with a spacing of 0.8 λ, what happens as the beam is steered from 0° to 30°?",
        {
            "The beam moves, and nothing else changes": "Look at the far side of the pattern.",
            "The side lobes rise by a few dB": "One of them rises far more than that.",
            "A second beam appears, as strong as the first": "It stands at −48.6°, where "
            "u = sin 30° − 1/0.8 = −0.75. Try it below.",
        },
        "A second beam appears, as strong as the first",
        hint="A phasor cannot tell a phase step ψ from ψ − 360°.",
    )


def grating_lobes() -> Explorer:
    controls = _controls("spacing", "steer")
    controls["spacing"].value = 0.8
    return linked("spacing", _array_explorer(controls, _controls("elements")))


def tapers() -> Explorer:
    controls = _controls("taper", "sidelobes", "elements")
    controls["taper"].value, controls["elements"].value = "chebyshev", 16
    return linked("tapers", _array_explorer(controls, _controls("spacing", "steer")))


BRIEF = {
    "upper": [[-90, -25], [22, -25], [22, 0], [38, 0], [38, -25], [90, -25]],
    "lower": [[29, -1], [31, -1]],
}


def _grade_brief(**array: Any) -> Grade:
    result = design(20, mask=BRIEF, **array)
    # Outside the beam the miss is the depth of some null, a huge number that tells nothing.
    if result.pattern(np.linspace(29, 31, 41)).min() < -10:
        return False, f"The beam points at {array['steer']:g}°, and does not cover 29°…31°."
    return grade_by_verdict(result)


def _design_to_brief() -> Exercise:
    mask = cut_mask(Study(array={"elements": 20}, mask=BRIEF))

    def draw(**array: Any) -> Frame:
        return _pattern_and_weights(design(20, **array), mask)

    controls = _controls("steer", "spacing", "taper", "sidelobes")
    return design_exercise(
        "3. Twenty elements must put a beam at 30°, inside 22°…38°, with everything else 25 dB "
        "down.",
        Explorer(draw, {"pattern pattern weights": 260}, controls),
        _grade_brief,
        solution={"steer": 30, "spacing": 0.6, "taper": "chebyshev", "sidelobes": -26},
        hint="Ask the taper for no more than you need. Then lengthen the array, up to a point.",
        worked="Steer to 30° with a Dolph-Chebyshev taper at −26 dB. At 0.5 λ the beam is too "
        "wide. "
        "At 0.6 λ it fits, and the grating lobe is still just beyond −90°.",
    )


def exercises() -> App:
    first_null = float(np.degrees(np.arcsin(1 / (10 * 0.5))))
    widest = 1 / (1 + np.sin(np.radians(45)))
    return App(
        number_exercise(
            "1. Ten equal elements stand 0.5 λ apart. At what positive angle is the first null?",
            first_null,
            0.3,
            "°",
            hint="The ten phasors must close into one ring: N·d·u = 1.",
            worked=f"u = 1/(N·d) = 0.2, so θ = arcsin 0.2 = {first_null:.2f}°.",
        ),
        number_exercise(
            "2. A radar scans to ±45°. At what spacing does a grating lobe's peak just reach −90°?",
            widest,
            0.01,
            "λ",
            hint="The grating lobe is at u = u₀ − 1/d. Put it at u = −1.",
            worked=f"d = 1/(1 + sin 45°) = {widest:.3f} λ. A real design stays a little below "
            "this, because the lobe's skirt arrives before its peak.",
        ),
        _design_to_brief(),
    )


ArrayFactor = Callable[[np.ndarray, np.ndarray, np.ndarray], Any]


def _grade_array_factor(array_factor: ArrayFactor) -> Grade:
    rng, u = np.random.default_rng(0), np.linspace(-1, 1, 21)
    even, uneven = 0.5 * np.arange(8), np.sort(rng.uniform(-2, 2, 5))
    trials = {
        "equal weights": (even, np.ones(8)),
        "a taper": (even, np.hamming(8)),
        "a steered beam": (even, np.hamming(8) * np.exp(-1j * np.pi * even)),
        "uneven spacing": (uneven, rng.normal(size=5) + 1j * rng.normal(size=5)),
    }
    for name, (x, weights) in trials.items():
        given = np.asarray(array_factor(x.copy(), weights.copy(), u.copy()))
        if given.shape != u.shape or given.dtype.kind not in "fci":
            return False, "It should return one complex number for each u: sum over the elements."
        turns = np.outer(u, x)
        wanted = np.exp(2j * np.pi * turns) @ weights
        if np.allclose(given, wanted):
            continue
        slips = {
            "A path of one wavelength should turn a phasor by 2π.": np.exp(1j * turns) @ weights,
            "The exponent's sign is wrong, which mirrors the pattern.": (
                np.exp(-2j * np.pi * turns) @ weights
            ),
            "It leaves out the weights.": np.exp(2j * np.pi * turns).sum(axis=1),
            "It loses the weights' phases.": np.exp(2j * np.pi * turns) @ np.abs(weights),
            "The size is right, but F is complex: keep its phase.": np.abs(wanted),
        }
        for why, field in slips.items():
            if np.allclose(given, field):
                return False, why
        worst = np.abs(given - wanted).argmax()
        return False, (
            f"With {name}, F({u[worst]:z.1f}) should be {wanted[worst]:z.2f}, "
            f"and yours is {given[worst]:z.2f}."
        )
    return True, "It holds for equal weights, a taper, a steered beam and uneven spacing."


def mark_array_factor(array_factor: ArrayFactor) -> App:
    return marked(array_factor, _grade_array_factor)
