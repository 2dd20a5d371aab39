"""The E-patch: its physics against openEMS 0.0.35, its search, its cache and its exports."""

import numpy as np
import pytest
import skrf

from swarmbeam import InputError, Study, analyze, export, load_result, load_study, solve, start
from swarmbeam.exports.formats import to_text
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave import cache
from swarmbeam.problems.fullwave import problem as fullwave
from swarmbeam.problems.fullwave.models.e_patch import THETA, PatchModel, Shape, dips
from swarmbeam.runs.run import Run

CASE = load_study("e-patch")
QUICK = CASE.replace(e_patch={"cell_mm": 6})


@pytest.fixture
def simulated(tmp_path, monkeypatch):
    """An empty cache, and a list of the patches that are then simulated."""
    monkeypatch.setenv("SWARMBEAM_CACHE", str(tmp_path / "cache"))
    patches, build = [], PatchModel.simulation
    monkeypatch.setattr(
        PatchModel, "simulation", lambda patch: patches.append(patch) or build(patch)
    )
    return patches


def test_the_published_design_dips_where_openems_finds():
    result = analyze(CASE)
    assert result.metrics["resonances_ghz"] == pytest.approx([1.76, 2.32], rel=0.005)
    curves = result.curves
    depths = np.interp(result.metrics["resonances_ghz"], curves["frequency_ghz"], curves["s11_db"])
    assert depths == pytest.approx([-14.7, -21.3], abs=0.5)
    assert max(curves["s11_db"]) < 1e-9
    mismatch_db = 10 * np.log10(1 - 10 ** (np.array(result.metrics["s11_db"]) / 10))
    assert result.metrics["realised_gain_dbi"] == pytest.approx(
        result.metrics["gain_dbi"] + mismatch_db
    )
    assert not result.met
    assert "S11 at 1.8 GHz" in result.misses[0]


@pytest.mark.parametrize(
    ("table", "shape", "dips_ghz", "s11_db"),
    [
        ({"height_mm": 10}, (68, 48, 40, 6, 11, 26), [1.732, 2.307], [-2.18, -5.81]),
        ({"height_mm": 8, "permittivity": 2.2}, (44, 72, 30, 8, 14, 16), [1.781], [-13.12, -1.79]),
    ],
)
def test_other_patches_agree_with_what_open_ems_py_prints(table, shape, dips_ghz, s11_db):
    result = analyze(CASE.replace(e_patch=table | {"cell_mm": 2}, design=Shape(*shape)._asdict()))
    assert result.metrics["resonances_ghz"] == pytest.approx(dips_ghz, rel=0.005)
    assert result.metrics["s11_db"] == pytest.approx(s11_db, abs=0.3)


def test_the_coarse_mesh_imitates_the_fine_one():
    report = problem_for(CASE).describe(Shape(**CASE.design.model_dump()), coarse=True)
    assert report["metrics"]["resonances_ghz"] == pytest.approx([1.76, 2.32], rel=0.025)


def test_an_antenna_of_half_the_size_answers_at_twice_the_frequency():
    table = {"height_mm": 7.5, "ground_mm": [50, 60], "bands_ghz": [3.6, 4.8], "cell_mm": 3}
    half = {key: value / 2 for key, value in CASE.design.model_dump().items()}
    small = analyze(QUICK.replace(e_patch=table, design=half))
    assert small.curves["s11_db"] == pytest.approx(analyze(QUICK).curves["s11_db"], abs=0.05)


def test_the_far_field_carries_the_power_that_leaves_the_patch():
    _, field = problem_for(QUICK).radiation(Shape(**CASE.design.model_dump()))
    rings = (abs(field[:, :, :-1]) ** 2).sum(axis=-1).mean(axis=-1)
    theta = np.radians(THETA)
    assert rings @ np.sin(theta) * theta[1] / 2 == pytest.approx([1, 1], abs=0.03)


@pytest.mark.parametrize("band", [0, 1])
def test_an_exported_patch_is_the_element_of_an_array(band, here):
    patch = analyze(QUICK)
    export(patch, "patch.ffd")
    alone = Study(
        frequency_ghz=CASE.table.bands_ghz[band],
        array={"elements": 1},
        element={"kind": "file", "path": "patch.ffd"},
    )
    result, angles = analyze(alone), np.arange(-80, 81, 20)
    dbi = result.beams[0].metrics.directivity_dbi
    assert dbi == pytest.approx(patch.metrics["gain_dbi"][band], abs=0.15)
    cut = np.interp(angles, patch.curves["angle_deg"], patch.curves[f"along_{band + 1}_dbi"])
    assert dbi + result.pattern(angles) == pytest.approx(cut, abs=0.2)
    assert abs(cut - cut[::-1]).max() > 1  # so a mirrored file would not pass


def test_a_dip_is_found_between_samples():
    ghz = np.linspace(1, 2, 51)
    level = 10 * np.log10(1e-4 + 3 * (ghz - 1.5137) ** 2)
    assert dips(ghz, level, 2) == pytest.approx([1.5137])


def test_a_shape_that_breaks_equation_8_costs_nothing(simulated):
    good = np.array([54, 46, 46, 18, 12, 14.0])
    broken = np.tile(good, (4, 1))
    broken[range(4), [2, 4, 4, 5]] = 60, 8, 20, -30
    objective = problem_for(QUICK.replace(search={"method": "pso"})).objective()
    costs, used = objective.costs(np.vstack([broken, good]))
    assert (used, len(simulated)) == (1, 1)
    assert np.isinf(costs[:4]).all()
    design = dict(zip(Shape._fields, good.tolist(), strict=True))
    assert costs[4] == 50 + max(analyze(QUICK.replace(design=design)).metrics["s11_db"])


def test_auto_searches_coarsely_and_is_judged_on_the_studys_mesh(simulated):
    study = CASE.replace(e_patch={"cell_mm": 3, "s11_db": -13}, design=None)
    near = np.array([[50, 78, 37, 33, 19.5, 16.0]])
    run = Run(problem_for(study.replace(search={"particles": 2, "iterations": 1})), near)
    result = run.finish()
    cells = [patch.cell_mm for patch in simulated]
    assert (result.met, run.stage) == (True, "polish")
    assert 0 < cells.count(3) < cells.count(4) < cells.count(8)
    assert analyze(study.replace(design=result.design)).metrics == result.metrics


def test_ranges_whose_strips_are_too_thin_for_the_coarse_mesh_are_named():
    ranges = {key: [size, size + 0.1] for key, size in CASE.design.model_dump().items()}
    problem = problem_for(CASE.replace(e_patch={"ranges": ranges}))
    run = Run(problem)
    run.advance()
    assert run.evaluations == 0
    assert "strips of 3 mm or more" in problem.advice()[0]


def test_the_swarm_and_the_polish_keep_to_the_studys_ranges(simulated):
    ranges = {
        key: [size, size + 0.1] for key, size in Shape(50, 70, 38, 22, 17, 20)._asdict().items()
    }
    study = CASE.replace(e_patch={"cell_mm": 4, "ranges": ranges, "s11_db": -50})
    solve(study, particles=2, iterations=1, evaluations=7, workers=1)
    assert len(simulated) > 3  # the swarm's particles share one shape, so the polish has run
    for key, (low, high) in ranges.items():
        sizes = [getattr(patch.shape, key) for patch in simulated]
        assert low - 1 <= min(sizes) <= max(sizes) <= high + 1


@pytest.mark.parametrize("method", problem_for(CASE).methods()[1:])
def test_every_method_keeps_to_its_budget(method):
    result = solve(QUICK, method=method, evaluations=2, workers=1)
    assert result.evaluations <= 2
    assert set(result.design) == set(Shape._fields)
    assert len(result.metrics["s11_db"]) == 2


def test_workers_and_the_cache_change_nothing(simulated, tmp_path, monkeypatch):
    def outcome(workers):
        result = solve(QUICK, particles=2, evaluations=4, workers=workers)
        return result.model_dump(exclude={"seconds"})

    alone, count = outcome(1), len(simulated)
    assert outcome(1) == alone
    assert len(simulated) == count
    monkeypatch.setenv("SWARMBEAM_CACHE", str(tmp_path / "empty"))
    assert outcome(2) == alone


def test_an_interrupted_search_keeps_its_simulations(simulated, tmp_path):
    run = start(QUICK, particles=6, evaluations=12)

    def tick():
        if len(simulated) == 9:
            raise KeyboardInterrupt

    run.problem.tick.listen(tick)
    assert run.advance(path=tmp_path / "saved.json") == "interrupted"
    assert "left" in run.status()
    search = {"particles": 6, "evaluations": 12, "workers": 1}
    resumed = solve(QUICK, checkpoint=tmp_path / "saved.json", **search)
    different = {(patch.shape, patch.cell_mm) for patch in simulated}
    assert len(simulated) <= len(different) + 2  # the one cut short, and the winner's far field
    assert resumed.history == solve(QUICK, **search).history


def test_the_cache_knows_geometry_and_solver_but_not_goals(simulated, monkeypatch):
    analyze(QUICK)
    analyze(QUICK.replace(title="other", e_patch={"s11_db": -5, "feed_ohms": 50.0}))
    problem_for(QUICK).radiation(Shape(54, 46, 47, 20, 12, 14))
    assert len(simulated) == 1
    analyze(QUICK.replace(e_patch={"height_mm": 14}))
    monkeypatch.setattr(fullwave, "solver_version", lambda: "newer")
    analyze(QUICK)
    assert len(simulated) == 3


def test_a_damaged_or_unwritable_cache_only_costs_time(simulated, tmp_path, monkeypatch):
    first = analyze(QUICK).curves
    (entry,) = (path for path in cache.folder().rglob("*") if path.is_file())
    whole = entry.read_bytes()
    for damaged in (b"", whole[:200], whole[:-1] + bytes([whole[-1] ^ 1])):
        entry.write_bytes(damaged)
        assert analyze(QUICK).curves == first
        assert entry.read_bytes() == whole
    monkeypatch.setenv("SWARMBEAM_CACHE", str(entry))  # a file, where a folder should be
    assert analyze(QUICK).curves == first
    assert len(simulated) == 5


def test_touchstone_reads_back_whatever_the_title(here):
    title = "Ω patch\n# MHz Y RI R 1\r1 2 3"
    analyze(QUICK.replace(title=title, e_patch={"feed_ohms": 75})).save("r.json")
    export("r.json", "patch.s1p")
    network, curves = skrf.Network("patch.s1p"), load_result("r.json").curves
    assert network.f == pytest.approx(1e9 * np.array(curves["frequency_ghz"]))
    assert network.s_db.ravel() == pytest.approx(curves["s11_db"])
    assert network.s_deg.ravel() == pytest.approx(curves["s11_deg"])
    assert (network.z0 == 75).all()
    for other in ("broadside-15", "ground-plane"):
        with pytest.raises(InputError, match="this result has none"):
            to_text(analyze(other), ".s1p")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"design": None}, r"no \[design\]"),
        ({"design": {"slot_length_mm": 54}}, "cut the patch in three"),
        ({"design": {"slot_position_mm": 10}}, "slots meet"),
        ({"design": {"width_mm": 44}}, "cut away the sides"),
        ({"design": {"feed_mm": -27}}, "probe misses"),
        ({"design": {"length_mm": 101}}, "larger than the ground"),
        ({"design": {"length_mm": float("nan")}}, "length_mm.*finite"),
        ({"e_patch": {"cell_mm": 0.02}}, "GB of memory"),
        ({"e_patch": {"cell_mm": 20}}, "tenth of a wavelength"),
        ({"e_patch": {"height_mm": 0.01}}, "height_mm"),
        ({"e_patch": {"ground_mm": [10, 120]}}, "ground_mm"),
        ({"e_patch": {"ranges": {"feed_mm": [9, 2]}}}, "ranges.feed_mm.*rising"),
        ({"e_patch": {"ranges": {"width_mm": [60]}}}, "ranges.width_mm"),
        ({"e_patch": {"ranges": {"lenght_mm": [50, 60]}}}, "length_mm"),
        ({"e_patch": {"bands_ghz": []}}, "bands_ghz"),
        ({"e_patch": {"bands_ghz": [1.8, 2400]}}, "bands_ghz"),
    ],
)
def test_bad_input_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        analyze(CASE.replace(**changes))
