"""Lesson 12: an E-shaped patch in a field solver, tuned by hand and then by a swarm."""

from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, analyze, load_study, start
from swarmbeam.exports.ffd import to_ffd
from swarmbeam.problems.fullwave.e_patch import EPatchProblem
from swarmbeam.problems.fullwave.models.e_patch import PatchModel, Shape
from swarmbeam.problems.fullwave.patch_pattern import cut_key
from swarmbeam.problems.fullwave.space_mapping import OFFSET_DB
from swarmbeam.solvers.fdtd.mesh import LIGHT
from swarmbeam.solvers.fdtd.simulation import Simulation
from swarmbeam.solvers.fdtd.sources import Pulse
from swarmbeam.study.linked import Upload
from swarmbeam.study.tables.fullwave import EPatchTable
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.yee_cell import mark_step as mark_step
from swarmbeam_widgets.lessons.yee_cell import yee_cell as yee_cell
from swarmbeam_widgets.plots.fullwave import FREQUENCY, GAIN, SKY, gain_plot, patch_plot, s11_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.background import cancelled
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, menu, row, slider, table
from swarmbeam_widgets.ui.player import Player

CASE = load_study("e-patch")
TABLE = CASE.table_as(EPatchTable)
TUNED = Shape(52, 70, 39, 24, 16, 20)
BRIEF = CASE.replace(e_patch={"bands_ghz": [1.9, 2.45], "s11_db": -12})
NEARBY = Shape(8, 12, 8, 8, 4, 6)
"""How far each size may go either way, in a search near a design."""
PATCHES, PITCH_MM = 8, 70
MESHES = {"4 mm": False, "1 mm": True}
PULSES = {
    "a short pulse": Pulse(0.6, 3.6),
    "1.8 GHz": Pulse(1.6, 2.0),
    "2.4 GHz": Pulse(2.2, 2.6),
}


def report(study: Study, fine: bool = False, **sizes: float) -> dict[str, Any]:
    """TUNED with some sizes changed, on the coarse mesh unless `fine`."""
    return EPatchProblem(study).describe(TUNED._replace(**sizes), coarse=not fine)


def _in_words(study: Study, metrics: Any) -> str:
    levels = zip(metrics["s11_db"], study.table_as(EPatchTable).bands_ghz, strict=True)
    dips = " and ".join(f"{ghz:.2f}" for ghz in metrics["resonances_ghz"])
    found = f"{'Dips' if 'and' in dips else 'One dip'} at {dips} GHz" if dips else "No dip"
    in_bands = " and ".join(f"{db:.1f} dB at {ghz:g} GHz" for db, ghz in levels)
    return f"{found}. S11 is {in_bands}."


def _tuner(study: Study, slot_length: int, *, advanced: bool) -> Explorer:
    def frame(sizes: dict[str, float], found: dict[str, Any] | None) -> Frame:
        shape = TUNED._replace(**sizes)
        root = marks.grip("root", shape.edges()[2], shape.slot_position_mm, palette.PATTERN)
        plots = {
            "patch": patch_plot(study.table_as(EPatchTable), shape) | {"grips": [root]},
            "match": s11_plot(study.table_as(EPatchTable), {"": found["curves"]} if found else {}),
        }
        if not found:
            return Frame(plots, "Starting the field solver…")
        return Frame(plots, _in_words(study, found["metrics"]), "good" if found["met"] else "")

    def draw(fine: bool = False, **sizes: float) -> Frame:
        return frame(sizes, report(study, fine, **sizes))

    controls = {
        "slot_length_mm": slider("Slot length (mm)", "From the open edge", slot_length, 0, 48),
        "slot_width_mm": slider("Slot width (mm)", "Of each slot", 24, 2, 28, 2),
        "feed_mm": slider("Feed (mm)", "The probe's distance from the centre", 20, 0, 24),
    }
    more = {
        "length_mm": slider("Length (mm)", "Of the patch, along the slots", 52, 42, 80, 2),
        "width_mm": slider("Width (mm)", "Of the patch, across the slots", 70, 58, 96, 2),
        "slot_position_mm": slider("Slots at (mm)", "From the centre line", 16, 13, 22),
        "fine": menu("Mesh", "The fine one takes seconds", MESHES),
    }
    explorer = Explorer(
        draw, {"patch match match": 300}, controls, more if advanced else None, slow=True
    )
    explorer.view.show(frame({"slot_length_mm": slot_length}, None))
    length = more["length_mm"]
    return draggable(explorer, root=lambda x, y: {"slot_length_mm": length.value / 2 - x})


def slots() -> Explorer:
    return linked("slots", _tuner(CASE, 25, advanced=True))


class Played(App):
    """A player and its view, under controls that a button in the text can set."""

    def __init__(self, rows: list[Any], view: LiveView, controls: dict[str, Any]) -> None:
        super().__init__(*rows, view)
        self.view, self.controls = view, controls


class FieldScene:
    """The vertical field halfway between the ground and the patch, as time goes by."""

    STEPS = 6
    """Time steps in a frame: about a tenth of a period."""

    def __init__(self) -> None:
        self.pulse = PULSES["a short pulse"]
        self.reset()

    def reset(self) -> None:
        self.iteration, self._peak = 0, 1e-9
        self.simulation: Simulation | None = None

    @property
    def done(self) -> bool:
        return bool(self.simulation and self.simulation.time >= self._end)

    @property
    def _end(self) -> float:
        return self.pulse.duration + 4

    def step(self, iterations: int) -> None:
        if not self.simulation:
            self.simulation = PatchModel(TABLE, TUNED, 3).simulation(self.pulse)
            # The first quarter of a Gaussian pulse is too faint to see.
            self.simulation.step(int(self.pulse.duration / 4 / self.simulation.time_step))
        self.simulation.step(self.STEPS * iterations)
        self.iteration += iterations

    def frame(self) -> Frame:
        simulation, trace = self.simulation, []
        field, status = np.zeros((2, 2)), "Press Play to send the wave up the probe."
        if simulation:
            field, volts = self._sampled(simulation), simulation.voltages()[0]
            # The probe's own field is far the strongest, and would leave the rest pale.
            self._peak = max(self._peak, float(np.percentile(np.abs(field), 99)))
            times = simulation.time_step * np.arange(len(volts))
            trace = [marks.line(times[::2], volts[::2] / np.abs(volts).max())]
            status = f"{simulation.time:.2f} ns: {simulation.steps:,} time steps"
            status += f" on {simulation.mesh.cells:,} cells"
        shades = palette.PATTERN, "#FFFFFF", palette.VIOLATION
        picture = marks.image(field, -self._peak, self._peak, "Ez, down to up", shades=shades)
        axes = marks.axis("Time (ns)", 0, self._end), marks.axis("Share of its peak", -1.05, 1.05)
        plots = {
            "field": patch_plot(TABLE, TUNED, picture),
            "port": marks.plot("Voltage at the port", *axes, trace),
        }
        return Frame(plots, status)

    def _sampled(self, simulation: Simulation) -> np.ndarray:
        """On an even grid that fills the picture, with the mirrored half put back."""
        mesh, reach = simulation.mesh, max(TABLE.ground_mm) / 2
        layer = simulation.electric_field(2)[:, :, mesh.node((0, 0, TABLE.height_mm / 2))[2]]
        even = np.linspace(-reach, reach, 61)
        rows = np.array([np.interp(np.abs(even), mesh.lines[1], line) for line in layer])
        return np.array([np.interp(even, mesh.lines[0], column) for column in rows.T]).T


def fields() -> App:
    scene, view = FieldScene(), LiveView({"field port": 340})
    player, wave = Player(scene, view), menu("Send", "What the generator sends", PULSES)

    def choose() -> None:
        scene.pulse = wave.value
        scene.reset()

    wave.observe(lambda _: player.change(choose), "value")
    return linked("fields", Played([row(player, wave)], view, {"wave": wave}))


class BudgetScene:
    """A swarm on a plain 4 mm mesh. As a last step, its winner is put on the 1 mm mesh."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.reset()

    def reset(self) -> None:
        self.run, self.iteration = start(self.study), 0
        self.checked: Any = None
        """The winner's result on the 1 mm mesh."""

    @property
    def done(self) -> bool:
        return self.checked is not None or (self.run.done and not np.isfinite(self.run.cost))

    def step(self, iterations: int) -> None:
        run = self.run
        if run.done:
            design = CASE.replace(design=run.result().design)
            self.checked = analyze(design, progress=lambda _: run.problem.tick())
        else:
            run.step()
        self.iteration += 1

    def frame(self) -> Frame:
        run, problem = self.run, self.run.problem
        assert isinstance(problem, EPatchProblem)
        shape, sweeps, tone = None, {}, ""
        status = "Press Play. Every evaluation is a whole simulation."
        if ranges := problem.table.ranges:
            shortest, longest = ranges.slot_length_mm or (0, 0)
            status += f" The slots may be from {shortest:g} to {longest:g} mm long."
        if np.isfinite(run.cost):
            shape = problem.shape(run.position)
            found = problem.describe(shape)
            sweeps["4 mm"], worst = found["curves"], max(found["metrics"]["s11_db"])
            status = f"After {run.evaluations} evaluations the worse band is at {worst:.1f} dB"
            if self.checked:
                sweeps["1 mm"], tone = self.checked.curves, "good" if self.checked.met else "bad"
                status += (
                    f". On the 1 mm mesh it is at {max(self.checked.metrics['s11_db']):.1f} dB."
                )
            else:
                status += ". Checking on the 1 mm mesh…" if run.done else f"; {problem.status()}."
        elif self.iteration:
            status = "No particle has found a shape that is an E."
        evaluations, costs = np.reshape(run.history, (-1, 2)).T
        stairs = np.append(evaluations.repeat(2), run.evaluations)[1:], costs.repeat(2) - OFFSET_DB
        axes = marks.axis("Evaluations", 0, run.budget), marks.axis("Worse band (dB)", -25, 1)
        plots = {
            "patch": patch_plot(TABLE, shape),
            "match": s11_plot(TABLE, sweeps),
            "progress": marks.plot("Best so far", *axes, [marks.line(*stairs)]),
        }
        return Frame(plots, status, tone)


def ranges_near(shape: Shape) -> dict[str, list[float]]:
    return {
        key: [max(size - reach, 0), size + reach]
        for key, size, reach in zip(Shape._fields, shape, NEARBY, strict=True)
    }


def search(tuner: Explorer | None = None) -> App:
    """The search stays near the design in `tuner`, and follows it. With none, near TUNED."""
    controls = tuner.controls if tuner else {}
    sizes = {key: control for key, control in controls.items() if key in Shape._fields}
    boxes = {"near your design" if tuner else "near the tuned design": True, "the paper's": False}
    nearby = menu("Ranges", "The sizes that the search may try", boxes)
    method = MethodMenu("Method", "Who spends the budget", ["pso-jin", "tournament", "ga", "auto"])
    budget = slider("Budget", "Simulations that the search may run", 100, 20, 600, 20)
    seed = slider("Seed", "Another seed is another search", 0, 0, 20)

    def study() -> Study:
        chosen = {"method": method.value, "evaluations": budget.value, "seed": seed.value}
        centre = TUNED._replace(**{key: control.value for key, control in sizes.items()})
        patch = {"cell_mm": 4, "ranges": ranges_near(centre) if nearby.value else None}
        return CASE.replace(e_patch=patch, search=chosen | {"particles": 10})

    scene, view = BudgetScene(study()), LiveView({"patch match progress": 280})
    player = Player(scene, view)

    def restart(change: Any) -> None:
        scene.run.problem.tick.listen(cancelled)
        scene.study = study()
        player.reset()

    def follow(change: Any) -> None:
        if nearby.value:
            restart(change)

    for control in (nearby, method, budget, seed):
        control.observe(restart, "value")
    for control in sizes.values():
        control.observe(follow, "value")
    rows = [row(player, nearby), row(method, budget, seed)]
    return linked("search", Played(rows, view, {"ranges": nearby}))


def solved() -> App:
    """The recorded search beside the paper's design, both on the 1 mm mesh."""
    names = {"our search": "fullwave-e-patch", "the paper's design": "fullwave-published-patch"}
    results: dict[str, Any] = {label: recorded.result(name) for label, name in names.items()}
    ours, view = results["our search"], LiveView({"patch match match": 280})
    plots = {
        "patch": patch_plot(TABLE, Shape(**ours.design)),
        "match": s11_plot(TABLE, {label: each.curves for label, each in results.items()}),
    }
    status = f"{_in_words(CASE, ours.metrics)} It took {ours.evaluations} evaluations."
    view.show(Frame(plots, status, "good" if ours.met else ""))
    return App(view, Origin(*names.values()))


def pattern() -> App:
    """The far field of the recorded search's patch."""
    found: Any = recorded.result("fullwave-e-patch")
    bands = zip(TABLE.bands_ghz, found.metrics["gain_dbi"], strict=True)
    gains = " and ".join(f"{dbi:.1f} dBi at {ghz:g} GHz" for ghz, dbi in bands)
    view = LiveView({"pattern": 280})
    view.show(Frame({"pattern": gain_plot(TABLE, found.curves)}, f"The gain is {gains}."))
    return App(view)


@cache
def _exported() -> tuple[Any, Upload]:
    """The recorded patch on a 4 mm mesh, and its .ffd file, in memory as a served page needs it."""
    design = recorded.result("fullwave-e-patch").design
    patch = analyze(CASE.replace(e_patch={"cell_mm": 4}, design=design))
    return patch, Upload.of(to_ffd(patch).encode(), "patch.ffd")


def row_of_patches(ghz: float, steer_deg: float) -> Any:
    """The result of an array whose element is read from the patch's file."""
    study = Study(
        frequency_ghz=ghz,
        array={"elements": PATCHES, "spacing": PITCH_MM * ghz / LIGHT},
        element={"kind": "file", "path": _exported()[1]},
        design={"steer_deg": steer_deg},
    )
    return analyze(study)


def in_an_array() -> Explorer:
    def frame(drawn: list[marks.Mark], status: str) -> Frame:
        axes = marks.angle_axis(SKY, -90, 90), marks.axis(GAIN, -15, 20)
        return Frame({"pattern": marks.plot("A row of patches", *axes, drawn)}, status)

    def draw(ghz: float, steer_deg: float) -> Frame:
        result, one = row_of_patches(ghz, steer_deg), _exported()[0].curves
        angles, dbi = np.linspace(-90, 90, 361), result.beams[0].metrics.directivity_dbi
        alone = one[cut_key("along", TABLE.bands_ghz.index(ghz) + 1)]
        drawn = [
            marks.line(angles, dbi + result.pattern(angles), name=f"{PATCHES} patches"),
            marks.line(one["angle_deg"], alone, palette.OTHERS[0], "one patch", dashed=True),
        ]
        return frame(drawn, f"The row's gain is {dbi:.1f} dBi.")

    controls = {
        "ghz": menu("Band", "Picks from the file", {f"{f:g} GHz": f for f in TABLE.bands_ghz}),
        "steer_deg": slider("Steer (°)", "From overhead, along the slots", 0, -60, 60, 5),
    }
    explorer = Explorer(draw, {"pattern": 280}, controls, slow=True)
    explorer.view.show(frame([], "Starting the field solver…"))
    return linked("row", explorer)


def beside_the_paper() -> App:
    ours: Any = recorded.result("fullwave-published-patch").metrics
    rows = [
        ["Dips (GHz)", "1.8 and 2.4", " and ".join(f"{ghz:.2f}" for ghz in ours["resonances_ghz"])],
        ["S11 at 1.8 GHz (dB)", "-18.5", f"{ours['s11_db'][0]:.1f}"],
        ["S11 at 2.4 GHz (dB)", "-19.4", f"{ours['s11_db'][1]:.1f}"],
    ]
    return table(["The paper's six sizes", "As printed", "Here, on the 1 mm mesh"], rows)


def predict_refinement() -> Exercise:
    return choice_exercise(
        "Predict: on the 4 mm mesh, 39 mm slots give −23 dB at 1.8 GHz. The 1 mm mesh moves that "
        "dip by only 1%. What does it say at 1.8 GHz?",
        {
            "About −23 dB still": "That would hold for a broad dip. Look at how narrow this is.",
            "About −20 dB": "The dip's sides are steeper than that.",
            "About −11 dB": "The dip is so narrow that 1% takes the band up its side. It is "
            "shallower, too.",
        },
        "About −11 dB",
        hint="One per cent is 18 MHz. How wide is the lower dip at −15 dB?",
    )


def refinement() -> Explorer:
    def frame(found: dict[str, Any], *words: str) -> Frame:
        match = s11_plot(TABLE, {name: each["curves"] for name, each in found.items()})
        return Frame({"match": match | {"x": marks.axis(FREQUENCY, 1.6, 2.6)}}, *words)

    def draw(fine: bool) -> Frame:
        found = {name: report(CASE, mesh) for name, mesh in MESHES.items() if mesh <= fine}
        *_, last = found.values()
        return frame(found, _in_words(CASE, last["metrics"]), "good" if last["met"] else "bad")

    controls = {"fine": menu("Mesh", "The fine one takes seconds", MESHES)}
    explorer = Explorer(draw, {"match": 260}, controls, slow=True)
    explorer.view.show(frame({}, "Starting the field solver…"))
    return linked("mesh", explorer)


def _retune() -> Exercise:
    def grade(**sizes: Any) -> Grade:
        found = report(BRIEF, **sizes)
        return found["met"], f"{'; '.join(found['misses']) or 'Both bands are matched'}."

    return design_exercise(
        "3. The bands move to 1.9 and 2.45 GHz. Reach −12 dB in both.",
        _tuner(BRIEF, 39, advanced=False),
        grade,
        solution={"slot_length_mm": 35, "slot_width_mm": 22, "feed_mm": 21},
        hint="Place the lower dip with the slots' length. Then trade one band against the other "
        "with their width and the feed.",
        worked="Slots of 35 mm put the lower dip at 1.9 GHz. Narrowing them to 22 mm deepens it, "
        "and a feed at 21 mm wins back the upper band.",
    )


def exercises() -> App:
    step_ps = 1000 / (LIGHT * np.sqrt(3))
    return App(
        number_exercise(
            "1. What is the longest stable time step on a mesh of 1 mm cubes?",
            step_ps,
            0.03,
            "ps",
            hint="Light covers 0.3 mm in a picosecond.",
            worked=f"Δt = Δ/(c√3) = {step_ps:.2f} ps.",
        ),
        number_exercise(
            "2. An evaluation takes 5 s on a mesh of 1 mm cubes. How long on 0.5 mm cubes?",
            80,
            2,
            "s",
            hint="Count the cells, and then the steps.",
            worked="Eight times the cells and twice the steps: 16 × 5 = 80 s.",
        ),
        _retune(),
    )
