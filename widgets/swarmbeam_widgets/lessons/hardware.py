"""Lesson 14: a design that is rounded, fails, is mended, and gets a yield."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Result, Study, analyze, load_study, solve
from swarmbeam.arrays.far_field import FarField
from swarmbeam.problems.masks.band import Band
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.shifter_scene import dial_plot
from swarmbeam_widgets.plots.elements import line_plot
from swarmbeam_widgets.plots.hardware import spread_plot
from swarmbeam_widgets.plots.linear import (
    cut_mask,
    display_angles,
    pattern_plot,
    result_plot,
    weights_plot,
)
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, menu, slider, table

NOTCH = load_study("steered-null-30")
POINTED = NOTCH.replace(mask={"lower": [[110, -0.5]]})
"""With a single direction to serve, it is the upper limit that holds the gain back."""
STEPS = {"phase_bits": 5, "attenuator_step_db": 0.5}
DESIGNS = {"just met": "hardware-ideal", "most margin": "hardware-margin"}


def ideal() -> Result:
    return recorded.result(DESIGNS["just met"])


def _verdict(result: Result) -> tuple[str, str]:
    worst = f"{result.headline()}, with a worst violation of {result.worst_violation_db:.2f} dB"
    return f"Verdict: {worst}.", "good" if result.met else "bad"


def _bits(value: int) -> Any:
    return slider("Phase bits", "A shifter with b bits has 2ᵇ settings", value, 2, 12)


def rounding() -> App:
    array, mask = NOTCH.line(), cut_mask(NOTCH)
    angles = display_angles(array, mask)
    before = marks.line(angles, ideal().pattern(angles), palette.OTHERS[0], "unrounded", width=1)
    designed = ideal().weights

    def draw(bits: int, turn: int, element: int, step: float) -> Frame:
        at, asked = element - 1, designed.copy()
        asked[at] *= np.exp(1j * np.radians(turn))
        hardware = {"phase_bits": bits, "attenuator_step_db": step or None}
        result = analyze(NOTCH.replace(hardware=hardware), asked)
        rail = line_plot(array, result.weights, np.zeros(array.count, bool))
        phases = np.angle([designed[at], asked[at], result.weights[at]])
        plots = {
            "array": rail | {"tip": "", "grips": [marks.grip("element", array.x[at], 0.05)]},
            "dial": dial_plot(element, bits, *phases),
            "pattern": result_plot(result, behind=[before]),
        }
        return Frame(plots, *_verdict(result))

    controls = {
        "bits": _bits(12),
        "turn": slider("Turn (°)", "Takes one shifter away from its design", 0, -180, 180),
        "element": slider("Element", "Whose shifter is on the dial", 15, 1, array.count),
    }

    def turn_to(x: float, y: float) -> dict[str, float]:
        return {"turn": np.angle(complex(x, y) / designed[controls["element"].value - 1], deg=True)}

    step = slider("Step (dB)", "Of each attenuator; 0 for continuous", 0, 0, 2, 0.05)
    rows = {"array array array": 130, "dial pattern pattern": 280}
    scene = draggable(
        Explorer(draw, rows, controls, {"step": step}),
        turn=turn_to,
        element=lambda x, _: {"element": int(np.abs(array.x - x).argmin()) + 1},
    )
    return App(linked("shifters", scene), Origin(DESIGNS["just met"]))


def show(weights: Any, errors: Any = None) -> App:
    """Thirty weights against the mask. The pattern of `errors` alone is drawn on the same scale."""
    result, behind = analyze(NOTCH, weights), []
    if errors is not None:
        mask, scan = cut_mask(NOTCH), result.far_field().scan
        angles = display_angles(scan.array, mask)
        peak_db = FarField(scan, weights + 0j).peak.power_db
        level = FarField(scan, errors + 0j).power_db(mask.at(angles)) - peak_db
        behind.append(marks.line(angles, level, palette.OTHERS[1], "errors alone", width=1.2))
    plots = {"pattern": result_plot(result, behind=behind), "weights": weights_plot(result.weights)}
    view = LiveView({"pattern pattern weights": 280})
    view.show(Frame(plots, *_verdict(result)))
    return App(view)


def predict_mending() -> Exercise:
    return choice_exercise(
        "Predict: rounding to 5 bits and 0.5 dB leaves a floor near −38 dB. Can any settings of "
        "that hardware reach the notch's −50 dB?",
        {
            "No, the floor is a law": "It is an average over errors that nobody chose.",
            "Yes, in the notch": "The errors can be chosen so that they cancel there.",
            "Yes, everywhere": "Their power has to go somewhere.",
        },
        "Yes, in the notch",
        hint="Must a rounding error be random?",
    )


def mending() -> Playground:
    def study(bits: int, failed: int) -> Study:
        return NOTCH.replace(
            hardware=STEPS | {"phase_bits": bits, "failed": [failed] if failed else []},
            search={"goal": "met"},
        )

    def draw(run: Any) -> dict[str, marks.Plot]:
        problem = run.problem
        weights = (
            problem.weights(run.position) if run.iteration else problem.as_built(ideal().weights)
        )
        pattern = pattern_plot(problem.array, problem.masks[0], weights.ravel())
        return {"pattern": pattern, "cost": progress_plot(run)}

    failed = slider("Dead element", "Its number; 0 for none", 0, 0, 30)
    controls = {"bits": _bits(5), "failed": failed}
    return linked("mending", Playground(study, draw, {"pattern pattern cost": 280}, controls))


def both_figures() -> App:
    designs = {
        "Continuous weights": ideal(),
        "The same, rounded": analyze(NOTCH.replace(hardware=STEPS), ideal().weights),
        "Searched on the steps": recorded.result("hardware-stepped"),
    }
    notch = np.linspace(48, 52, 401)
    rows = [
        [
            name,
            "met" if r.met else "not met",
            f"{r.worst_violation_db:.2f}",
            f"{r.pattern(notch).max():.1f}",
        ]
        for name, r in designs.items()
    ]
    header = ["Design", "Verdict", "Worst violation (dB)", "Highest in the notch (dB)"]
    return App(table(header, rows), Origin("hardware-stepped"))


def _with_errors(study: Study, phase_error: float) -> Study:
    """The gain errors are as strong as the phase errors: 1° is 0.15 dB."""
    errors = {"phase_error_deg": phase_error, "amplitude_error_db": 0.15 * phase_error}
    return study.replace(hardware=errors)


@cache
def built(design: str, phase_error: float) -> Result:
    return analyze(_with_errors(NOTCH, phase_error), recorded.result(DESIGNS[design]).weights)


def share_met(design: str, phase_error: float) -> float:
    report: Any = built(design, phase_error).hardware
    return report.builds.share_met


def _factory(phase_error: float) -> Explorer:
    def draw(design: str, phase_error: float) -> Frame:
        result: Any = built(design, phase_error)
        plot = spread_plot(result, result.hardware.builds.spreads[0])
        (fact,) = result.hardware.facts().items()
        return Frame({"builds": plot}, ": ".join(fact))

    controls = {
        "design": menu("Design", "How far the search went on", list(DESIGNS)),
        "phase_error": slider(
            "Error (°)", "With 0.15 dB of gain error a degree", phase_error, 0.1, 3, 0.1
        ),
    }
    return Explorer(draw, {"builds": 290}, controls, slow=True)


def factory() -> App:
    return App(linked("factory", _factory(0.3)), Origin(*DESIGNS.values()))


@cache
def built_for_gain(margin_db: float) -> Result:
    """The design of most gain that keeps this margin, built with errors of 0.3°."""
    design = solve(POINTED, goal="gain", margin_db=margin_db)
    return analyze(_with_errors(POINTED, 0.3), design.weights)


def margin_against_gain() -> Explorer:
    def draw(margin_db: float) -> Frame:
        result: Any = built_for_gain(margin_db)
        builds, efficiency_db = result.hardware.builds, result.beams[0].metrics.efficiency_db
        status = f"Efficiency: {efficiency_db:.2f} dB · Yield: {builds.share_met:.0%}"
        return Frame({"builds": spread_plot(result, builds.spreads[0])}, status)

    margin = slider("Margin (dB)", "Kept while the gain is maximised", 0, 0, 8)
    return linked("margin", Explorer(draw, {"builds": 290}, {"margin_db": margin}, slow=True))


def squint() -> Explorer:
    mask = cut_mask(NOTCH)

    def draw(offset: float) -> Frame:
        wider = NOTCH.replace(array={"spacing": 0.5 * (1 + offset / 100)})
        result = analyze(wider, recorded.result(DESIGNS["most margin"]).weights)
        verdict, tone = _verdict(result)
        status = f"Peak at {result.beams[0].metrics.peak_deg:.2f}°. {verdict}"
        return Frame({"pattern": result_plot(result, mask)}, status, tone)

    offset = slider("Frequency (%)", "Above or below the design's", 0, -10, 10, 0.5)
    return linked("squint", Explorer(draw, {"pattern": 260}, {"offset": offset}))


BAND_GHZ = [9.5, 10.5]
STEERING = ("one frequency", "phase shifters", "true time delay")


@cache
def for_the_band(steering: str) -> Result:
    """The design of most gain, judged over the band whether or not its search saw it."""
    hardware = {"band_ghz": BAND_GHZ, "true_time_delay": steering == STEERING[2]}
    study = NOTCH.replace(frequency_ghz=10, hardware=hardware, search={"band": True})
    if steering == STEERING[0]:
        return analyze(study, solve(NOTCH).weights)
    return solve(study)


def over_the_band() -> Explorer:
    def draw(steering: str) -> Frame:
        result, mask = for_the_band(steering), cut_mask(NOTCH)
        band = Band(result.study, [mask], mask.aim()[None])
        angles, edges = display_angles(band.widest, mask), []
        for ghz, color in zip(BAND_GHZ, palette.OTHERS, strict=False):
            level = band.far_fields(result.weights[None], ghz)[0].level_db(mask.at(angles))
            edges.append(marks.line(angles, level, color, f"{ghz:g} GHz", width=1.2))
        verdict = "met" if result.met else f"not met: {result.beams[0].misses[0]}"
        status = f"Over the band: {verdict}. Efficiency: {result.facts()['Efficiency']}."
        plots = {"pattern": result_plot(result, behind=edges)}
        return Frame(plots, status, "good" if result.met else "bad")

    steering = menu("Design for", "What the search was told", list(STEERING))
    return linked("band", Explorer(draw, {"pattern": 280}, {"steering": steering}, slow=True))


def _grade_yield(design: str, phase_error: float) -> Grade:
    share = share_met(design, phase_error)
    if share >= 0.5 and phase_error < 0.5:
        return False, f"{share:.0%} of builds pass, but the factory cannot do better than 0.5°."
    return share >= 0.5, f"{share:.0%} of builds meet the mask."


def _grade_dead(failed: int) -> Grade:
    study = NOTCH.replace(hardware={"failed": [failed]})
    harm = analyze(study, ideal().weights).worst_violation_db or 0
    mended = "meets" if solve(study, goal="met").met else "misses"
    return harm >= 0.95 * max(
        _harms()
    ), f"It misses by {harm:.1f} dB. A new search {mended} the mask."


def _harms() -> list[float]:
    studies = (NOTCH.replace(hardware={"failed": [number]}) for number in range(1, 31))
    return [analyze(study, ideal().weights).worst_violation_db or 0 for study in studies]


def exercises() -> App:
    floor = 10 * np.log10(np.radians(5) ** 2 / 100)
    strongest = int(np.abs(ideal().weights).argmax()) + 1
    return App(
        number_exercise(
            "1. A hundred equally fed elements have phase errors of 5°, and no others. At what "
            "mean level do their nulls fill in?",
            floor,
            0.3,
            "dB",
            hint="With equal weights the floor is σ²/N, with σ in radians.",
            worked=f"10·log₁₀(0.0873² / 100) = {floor:.1f} dB.",
        ),
        design_exercise(
            "2. The factory's errors are at least 0.5°. Get half of its builds through.",
            _factory(1.0),
            _grade_yield,
            solution={"design": "most margin", "phase_error": 0.5},
            hint="Tighter tolerances are only one of your two controls.",
            worked="Take the design with the most margin, and ask the factory for its best.",
        ),
        Exercise(
            "3. Which element's death hurts the continuous design most?",
            {"failed": slider("Dead element", "Its number", 1, 1, 30)},
            _grade_dead,
            solution={"failed": strongest},
            hint="A dead element is an error as large as its own weight. Look at the first figure.",
            worked=f"The most strongly fed: number {strongest}, or one nearly as strong.",
        ),
    )


def _grade_attenuate(attenuate: Callable[[np.ndarray, float], Any]) -> Grade:
    rng = np.random.default_rng(0)
    for step_db in (1.0, 0.5, 3.0):
        w = rng.uniform(0.05, 1, 30) * np.exp(2j * np.pi * rng.random(30))
        w /= np.abs(w).max()
        given = np.asarray(attenuate(w.copy(), step_db))
        if given.shape != w.shape or not np.all(np.abs(given) > 0):
            return False, "It should return one weight for each element, and none of them zero."
        if not np.allclose(given / np.abs(given), w / np.abs(w)):
            return False, "An attenuator should leave each phase as it was."
        steps, asked = (20 * np.log10(np.abs(each)) / step_db for each in (given, w))
        if not np.allclose(steps, steps.round()):
            return False, f"Some levels are not a whole number of {step_db:g} dB steps."
        if np.abs(steps - asked).max() > 0.5:
            return False, (
                "The levels are on steps, but not the nearest ones. Round both ways, and remember "
                "that an amplitude in dB is 20·log₁₀."
            )
    return True, "No level is more than half a step from its design."


def mark_attenuate(attenuate: Callable[[np.ndarray, float], Any]) -> App:
    return marked(attenuate, _grade_attenuate)
