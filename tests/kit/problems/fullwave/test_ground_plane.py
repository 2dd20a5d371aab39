"""The pixel ground plane against openEMS 0.0.35 and a closed form; its search; its antenna."""

import numpy as np
import pytest

from swarmbeam import InputError, analyze, load_study, solve
from swarmbeam.exports.formats import to_text
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave.models import ground_plane as model

CASE = load_study("ground-plane")
PUBLISHED, SOLID, BARE = CASE.design.bits, "000001111111111", "0" * 15
SMALL = CASE.replace(ground_plane={"pixels": 8}, design=None)


def phase90(bits, **table):
    return analyze(CASE.replace(ground_plane=table, design={"bits": bits})).metrics["phase90_ghz"]


@pytest.mark.parametrize(
    ("bits", "cells", "openems"),
    [
        (PUBLISHED, 1, 5.19),
        (PUBLISHED, 2, 5.46),
        (PUBLISHED, 4, 5.60),
        (PUBLISHED, 8, 5.67),
        (SOLID, 2, 5.66),
        (SOLID, 4, 5.81),
        (SOLID, 8, 5.89),
        (BARE, 2, 9.64),
    ],
)
def test_the_90_degree_frequency_is_openemss(bits, cells, openems):
    assert phase90(bits, cells_per_pixel=cells) == pytest.approx(openems, rel=0.005)


@pytest.mark.parametrize(
    ("bits", "table", "openems"),
    [
        ("001000101101011", {}, 5.531),
        (PUBLISHED, {"height_mm": 1.5, "permittivity": 4.4}, 6.592),
        ("000000011011111", {"period_mm": 10, "permittivity": 6.15}, 4.439),
    ],
)
def test_other_cells_agree_with_what_open_ems_py_prints(bits, table, openems):
    assert phase90(bits, cells_per_pixel=2, **table) == pytest.approx(openems, rel=0.005)


@pytest.mark.parametrize(
    "table",
    [
        {},
        {"height_mm": 1.6, "permittivity": 10.2, "pixels": 9},
        {"height_mm": 20, "permittivity": 1},
        {"height_mm": 0.8, "period_mm": 3, "permittivity": 4.4},
    ],
)
def test_a_bare_slab_follows_its_closed_form(table):
    study = CASE.replace(ground_plane=table | {"cells_per_pixel": 2}, design={"bits": BARE})
    result = analyze(study)
    assert result.metrics["phase90_ghz"] == pytest.approx(model.slab_phase90(study.table), rel=0.01)
    exact = model.slab_reflection(study.table, np.array(result.curves["phase_ghz"]))
    assert result.curves["phase_deg"] == pytest.approx(np.angle(exact, deg=True), abs=3)


def test_the_published_string_is_a_loop_round_a_patch():
    picture = np.zeros((10, 10), bool)
    picture[1:9, 1:9], picture[2:8, 2:8], picture[3:7, 3:7] = True, False, True
    assert (model.as_bits(PUBLISHED)[model.owners(10)] == picture).all()
    assert len(problem_for(CASE).valid_cells()) == 6222


@pytest.mark.parametrize("pixels", [5, 6])
def test_the_ranking_loses_nothing_by_simulating_a_shifted_surface_once(pixels):
    problem = problem_for(SMALL.replace(ground_plane={"pixels": pixels}))
    cells = problem.valid_cells()
    one_by_one = dict(zip(map(model.as_text, cells), problem.costs(cells), strict=True))
    assert problem.ranking() == pytest.approx(one_by_one, rel=1e-4)


def test_cells_that_are_worse_than_no_metal_are_still_described():
    assert phase90("111110000000000") > 1.5 * phase90(BARE)  # a wire grid
    metal = analyze(CASE.replace(design={"bits": "1" * 15}))
    assert (metal.met, metal.metrics["phase90_ghz"]) == (False, None)
    assert metal.curves["phase_deg"] == pytest.approx(np.full(model.POINTS, 180))


def test_a_resonance_between_two_samples_is_a_fall():
    assert model.falling_phase(np.exp(1j * np.radians([178, 150, -120, 170]))) == pytest.approx(
        [178, 150, -120, -190]
    )


def test_auto_finds_the_enumerated_optimum_and_the_plain_swarms_come_close():
    ranking = problem_for(SMALL).ranking()
    lowest = next(iter(ranking.values()))
    assert lowest == min(ranking.values())
    for method in ("auto", "binary", "boolean-avm"):
        result = solve(SMALL, method=method, workers=1)
        assert result.metrics["phase90_ghz"] == pytest.approx(ranking[result.design["bits"]])
        # Not the same bits: several strings draw one surface, shifted by half a period.
        margin = 1e-5 if method == "auto" else 0.05
        assert result.metrics["phase90_ghz"] == pytest.approx(lowest, rel=margin)
        assert method != "binary" or result.evaluations < len(ranking)


def test_a_goal_ends_the_search_or_is_reported_as_missed():
    easy = solve(SMALL.replace(ground_plane={"phase90_ghz": 8}), workers=1)
    assert (easy.met, easy.stopped) == (True, "met")
    hard = solve(SMALL.replace(ground_plane={"phase90_ghz": 1}), evaluations=30, workers=1)
    assert not hard.met
    assert "above the 1 GHz wanted" in hard.misses[0]


def test_auto_starts_from_valid_cells_where_chance_finds_none():
    fine = CASE.replace(ground_plane={"pixels": 24})
    assert solve(fine, evaluations=3, workers=1).evaluations == 3
    lost = solve(fine, method="binary", iterations=2, workers=1)
    assert (lost.met, lost.evaluations) == (False, 0)
    assert "corner" in lost.misses[0]


def test_pixels_match_a_dipole_that_metal_shorts():
    result = analyze(CASE.replace(ground_plane={"antenna": {"cells": 6}}))
    assert result.metrics["s11_db"] < -8
    assert min(result.curves["metal_s11_db"]) > -1
    assert result.curves["along_dbi"] == pytest.approx(result.curves["along_dbi"][::-1], abs=0.01)
    assert "# GHz S DB R 50" in to_text(result, ".s1p")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"design": None}, r"no \[design\]"),
        ({"design": {"bits": "0101"}}, "need 15, not 4"),
        ({"design": {"bits": "100001000000000"}}, "only at a corner"),
        ({"ground_plane": {"cells_per_pixel": 1000}}, "GB of memory"),
        ({"ground_plane": {"permittivity": 0.5}}, "permittivity"),
        ({"ground_plane": {"height_mm": 3000}}, "height_mm"),
        ({"ground_plane": {"period_mm": float("inf")}}, "period_mm"),
        ({"ground_plane": {"antenna": {"cells": 2}}}, "the dipole is 16.2 mm long"),
        ({"ground_plane": {"antenna": {"width_mm": 30}}}, "wider than"),
    ],
)
def test_bad_input_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        analyze(CASE.replace(**changes))
