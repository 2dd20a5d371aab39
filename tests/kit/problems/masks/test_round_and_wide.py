"""Rings, the whole sphere and bands, checked in plain NumPy from what a result holds."""

import json

import numpy as np
import pytest

import plain
from swarmbeam import InputError, Study, analyze, bound, load_result, load_study, solve
from swarmbeam.exports.formats import to_text
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.masks.lagrangian import Lagrangian
from swarmbeam.problems.masks.polish import excursion_cost
from swarmbeam.runs.checkpoint import Checkpoint
from swarmbeam.runs.run import Run

RING = load_study("ring-24")
NOTCH = Study(
    frequency_ghz=10,
    array={"elements": 20},
    mask={"upper": [[[-90, -20], [8, -20]], [[32, -20], [90, -20]], [[-41, -45], [-39, -45]]]},
    hardware={"band_ghz": [9.5, 10.5]},
    search={"band": True},
)
ARC = Study(
    array={"shape": "cylinder", "elements": [2, 5], "arc_deg": 100},
    element={"kind": "dipole"},
    mask={"upper": [[60, -8], [120, -8]]},
)
"""Its total power has two components."""


def beam_of(result):
    return json.loads(result.to_json())["beams"][0]


def violation(level, mask, angles):
    upper = plain.limit(mask.upper, angles, np.minimum, 0)
    return np.maximum(
        level - upper, plain.limit(mask.lower, angles, np.maximum, -np.inf) - level
    ).max()


def outward_levels(result, looks, axes):
    """Cosine elements that face away from the axis. `looks` is [direction, xyz]."""
    beam = beam_of(result)
    places = np.array([[element[key] for key in "xyz"] for element in beam["elements"]])
    facing = places * axes / np.linalg.norm(places * axes, axis=1, keepdims=True)
    table = np.maximum(looks @ facing.T, 0) * np.exp(2j * np.pi * looks @ places.T)
    field = abs(table @ plain.weights_of(beam))
    return 20 * np.log10(field / field.max() + 1e-20)


def ring_violation(result):
    phi = np.round(np.linspace(-180, 180, 18001), 2)
    looks = np.c_[np.cos(np.radians(phi)), np.sin(np.radians(phi)), 0 * phi]
    return violation(outward_levels(result, looks, [1, 1, 0]), result.study.mask, phi)


def test_a_ring_has_the_same_beam_across_the_seam_as_anywhere():
    across = solve(RING)
    assert across.met
    assert ring_violation(across) <= 0.05
    turned = {
        "upper": [[[-180, -25], [30, -25]], [[80, -25], [180, -25]]],
        "lower": [[49, -3], [61, -3]],
    }
    elsewhere = solve(RING.replace(mask=turned))  # by 120°, which is eight elements
    assert ring_violation(elsewhere) <= 0.05
    assert across.goal.value_db == pytest.approx(elsewhere.goal.value_db, abs=0.02)
    assert 0 <= across.goal.ceiling_db - across.goal.value_db < 0.2

    first = elsewhere.beams[0].metrics
    moved = analyze(RING, np.roll(elsewhere.weights, 8)).beams[0].metrics
    assert moved.peak_deg == pytest.approx(first.peak_deg + 120, abs=0.01)
    for key in ("sidelobe_db", "beamwidth_deg", "directivity_dbi"):
        assert getattr(moved, key) == pytest.approx(getattr(first, key), abs=0.01)


@pytest.mark.parametrize("phi", [180, -177, 172, 0])
def test_a_large_rings_pattern_is_a_bessel_function(phi):
    """J₀(2ka·sin(Δφ/2)): its first side lobe is at −7.90 dB, and half power at 1.126."""
    array = {"shape": "ring", "elements": 64, "radius": 2}
    metrics = (
        analyze(Study(array=array, mask={"angle": "phi"}, design={"steer_deg": phi}))
        .beams[0]
        .metrics
    )
    assert metrics.sidelobe_db == pytest.approx(-7.90, abs=0.01)
    assert metrics.beamwidth_deg == pytest.approx(
        4 * np.degrees(np.arcsin(1.1264 / (8 * np.pi))), abs=0.01
    )
    assert np.cos(np.radians(metrics.peak_deg - phi)) == pytest.approx(1)


def test_the_tighter_end_holds_on_the_seam():
    mask = RING.replace(mask={"upper": [[170, -30], [180, -30]], "lower": []}).mask.build()
    assert mask.limits([-180, -179.9, 180, 535])[0].tolist() == [-30, 0, -30, -30]


def test_a_cylinders_back_lobes_are_limited():
    result, mask = solve("cylinder-sector", goal="met"), load_study("cylinder-sector").mask
    down, round_ = np.arange(-90, 90.1, 1.0), np.arange(-180, 180.1, 1.0)
    a, b = np.meshgrid(np.radians(down), np.radians(round_), indexing="ij")
    looks = np.stack([np.sin(a), np.cos(a) * np.sin(b), np.cos(a) * np.cos(b)], axis=-1)
    level = outward_levels(result, looks, [0, 1, 1])

    def summed(key, tighter, unlisted):
        cuts = ((mask.elevation, down), (mask.azimuth, round_))
        return np.add.outer(*(plain.limit(getattr(c, key), x, tighter, unlisted) for c, x in cuts))

    assert result.met
    assert (level - np.maximum(summed("upper", np.minimum, 0), mask.floor_db)).max() <= 0.06
    assert (summed("lower", np.maximum, -np.inf) - level).max() <= 0.05
    spoilt = analyze(result.study, result.weights + 0.3 * (np.arange(96) % 16 == 8))
    assert abs(spoilt.beams[0].misses[0].azimuth_deg) > 100


def test_a_limit_behind_sees_a_flat_arrays_mirror_image():
    panel = Study(array={"elements": [4, 4]}, mask={"upper": [[120, -10], [180, -10]]})
    assert analyze(panel).worst_violation_db == pytest.approx(10, abs=1e-3)
    assert analyze(panel.replace(element={"kind": "cosine"})).met


def band_violation(result, count=81):
    beam, angles = beam_of(result), np.round(np.linspace(-90, 90, 3601), 2)
    x, worst = np.array([element["x"] for element in beam["elements"]]), []
    for ghz in np.linspace(*result.study.hardware.band_ghz, count):
        later = np.exp(-2j * np.pi * (ghz - 10) * np.array(beam.get("delays_ps", 0)) / 1000)
        table = np.exp(2j * np.pi * ghz / 10 * np.outer(np.sin(np.radians(angles)), x))
        field = abs(table @ (plain.weights_of(beam) * later))
        worst.append(
            violation(20 * np.log10(field / field.max() + 1e-20), result.study.mask, angles)
        )
    return max(worst)


def test_a_notch_is_held_over_a_band_of_ten_per_cent(here):
    narrow, wide = solve(NOTCH.replace(search={"band": None})), solve(NOTCH)
    delayed = solve(NOTCH.replace(hardware={"true_time_delay": True}))
    assert (narrow.met, wide.met, delayed.met) == (True, True, True)
    assert band_violation(narrow) > 5
    assert max(band_violation(wide), band_violation(delayed)) <= 0.05
    assert max(abs(at.squint_deg) for at in delayed.hardware.band) < 0.1
    assert max(abs(at.squint_deg) for at in wide.hardware.band) > 0.9
    delayed.save("r.json")
    assert load_result("r.json") == delayed

    judged = analyze(NOTCH, narrow.weights)
    assert judged.worst_violation_db == pytest.approx(band_violation(narrow), abs=0.02)
    assert "GHz" in judged.notes()[0]


def test_the_verdict_looks_between_the_sampled_frequencies():
    """A side lobe of 40 equal elements slides through one limited direction."""
    study = NOTCH.replace(array={"elements": 40}, mask={"upper": [[49.95, -33]]})
    study = study.replace(hardware={"band_ghz": [9.8, 10.2]})
    result = analyze(study)
    assert result.worst_violation_db == pytest.approx(band_violation(result, 101), abs=0.01)
    ghz = result.beams[0].misses[0].frequency_ghz
    assert min(abs(ghz - each) for each in problem_for(study).band.sampled) > 0.02


def test_the_bound_heeds_the_band():
    loose, tight = bound(NOTCH), bound(NOTCH.replace(search={"band": None}))
    assert loose.possible
    assert 0 < loose.margin_db < tight.margin_db
    assert bound(NOTCH.replace(array={"elements": 6})).possible is False


@pytest.mark.parametrize(
    ("change", "message"),
    [({"hardware": None}, "needs hardware.band_ghz"), ({"frequency_ghz": 12}, "should include 12")],
)
def test_a_band_that_cannot_be_searched_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        NOTCH.replace(**change)


def matched(study, folder):
    """With ports that reflect a little and couple to their neighbours, at 9 and 11 GHz."""
    count = study.radiators().count
    apart = abs(np.subtract.outer(range(count), range(count)))
    lines = ["# GHz S RI R 50"]
    for ghz in (9, 11):
        s = 0.18 / (1 + apart) ** 1.5 * np.exp(-1j * np.pi * apart * ghz / 10)
        rows = [" ".join(f"{each.real:.6f} {each.imag:.6f}" for each in row) for row in s]
        lines += [f"{ghz} {rows[0]}", *rows[1:]]
    (path := folder / f"ports.s{count}p").write_text("\n".join(lines))
    return study.replace(frequency_ghz=10, ports={"path": str(path), "max_active_swr": 1.3})


@pytest.fixture(params=["two components", "cross-polar", "delay and match"])
def hard(request, tmp_path):
    if request.param == "cross-polar":
        return ARC.replace(element={"polarisation": "y"}, mask={"cross": -25})
    if request.param == "two components":
        return ARC
    return matched(NOTCH.replace(hardware={"true_time_delay": True}), tmp_path)


def test_the_slopes_and_the_kernel_follow_the_field(hard):
    problem, rng = problem_for(hard.replace(search={"goal": "met"})), np.random.default_rng(0)
    samples, code = problem.samples, problem.encoding
    x = rng.uniform(code.lower + 0.3, code.upper)
    sizes = samples.sizes(code.weights(x))
    level = 20 * np.log10(sizes / sizes.max(axis=1, keepdims=True))
    outside = np.maximum(level - samples.upper_db, samples.lower_db - level).clip(0).sum()
    expected = outside / len(samples.responses) + samples.mismatch_db(code.weights(x)).clip(0).sum()
    assert problem.objective().costs(x[None])[0][0] == pytest.approx(expected, rel=1e-3)

    weights, step, gains = (
        code.weights(x),
        1e-6 * rng.normal(size=len(x) // 2) * (1 + 1j),
        level[:, 0],
    )
    less, (_, slope, _), more = (
        excursion_cost(samples, weights + k * step, gains, 0) for k in (-1, 0, 1)
    )
    assert (more[0] - less[0]) / 2 == pytest.approx(np.vdot(slope, step).real, rel=1e-4)

    climb = Lagrangian(samples, code, eirp=False)
    climb.round(x, np.zeros((2, *level.shape)), 3.0, 2)
    z, step = climb.z.copy(), 1e-7 * rng.normal(size=len(climb.z))
    less, more, (_, slope) = climb.cost(z - step), climb.cost(z + step), climb.cost(z)
    assert (more[0] - less[0]) / 2 == pytest.approx(slope @ step, rel=1e-4)
    bent = climb.curvature() @ step
    assert np.linalg.norm((more[1] - less[1]) / 2 - bent) < 0.02 * np.linalg.norm(bent)


@pytest.mark.parametrize("band", [None, True])
def test_the_active_swr_is_limited_inside_the_search(tmp_path, band):
    study = matched(NOTCH.replace(search={"band": band}), tmp_path)
    free = solve(study.replace(ports={"max_active_swr": None}))
    assert max(free.beams[0].metrics.active_swr) > 1.34
    assert "active SWR is above 1.3" in analyze(study, free.weights).misses[0]
    result = solve(study)
    assert result.met
    for ghz in np.linspace(9.5, 10.5, 7) if band else [10]:
        reflected = abs(study.network(ghz).s @ result.weights / result.weights)
        assert ((1 + reflected) / (1 - reflected)).max() <= 1.3
    assert result.goal.value_db < free.goal.value_db


def test_every_method_runs_and_resumes(hard, here):
    for method in problem_for(hard).methods():
        result = solve(hard, method=method, evaluations=150, goal="met")
        assert analyze(hard, result.weights).met == result.met
    assert "HORIZONTAL" in to_text(result, ".msi")

    study = hard.replace(search={"evaluations": 200})
    whole, run = solve(study), Run(problem_for(study))

    run.step(2)
    Checkpoint("c.json", run.problem.identity(), run.problem.fingerprint()).save(run._state())
    assert solve(study, checkpoint="c.json").weights == pytest.approx(whole.weights)


@pytest.mark.parametrize(
    "more",
    [
        {"search": {"goal": "eirp"}},
        {"search": {"goal": "margin"}},
        {
            "search": {"goal": "met"},
            "hardware": {"phase_bits": 6, "attenuator_step_db": 0.5, "failed": [3]},
        },
    ],
)
def test_goals_and_hardware_on_a_ring(more):
    result = solve(RING.replace(**more), evaluations=6000)
    assert result.met
    assert ring_violation(result) <= 0.05
    tried = analyze(RING.replace(hardware={"position_error": 0.02, "builds": 3}), result.weights)
    assert tried.hardware.builds.count == 3


def test_a_mask_by_phi_comes_from_a_spreadsheet(here):
    (here / "mask.csv").write_text("angle,upper\n-150,-20\n150,-20")
    study = RING.replace(mask={"angle": "phi", "path": "mask.csv"})
    assert (study.mask.angle, study.mask.upper) == ("phi", [[-150, -20], [150, -20]])
