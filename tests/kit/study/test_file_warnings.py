"""What a study says about its files, and the keys that settle it."""

import numpy as np
import pytest

from swarmbeam import InputError, Study, analyze, load_result, load_study
from swarmbeam.study.file_warnings import file_warnings
from swarmbeam.study.tables.mask import PlanarMaskTable

TWO_LEVELS = "angle,A (dB),B (dB)\n-90,-30,20\n-30,0,9\n30,-9,0\n90,-20,30\n"


@pytest.mark.parametrize(
    ("step", "ghz", "unit"),
    [
        (0.5, 10, None),
        (0.25, None, None),
        (0.015, None, "m"),
        (0.167, 0.9, "m"),
        (1.5, 0.1, "m"),
        (1.5, 10, "cm"),
        (1.95, 77, "mm"),
        (5.35, None, "mm"),
    ],
)
def test_odd_positions_are_doubted_until_they_have_a_unit(here, step, ghz, unit):
    def warnings(heading, **keys):
        (here / "p.csv").write_text("\n".join([heading, *(str(step * n) for n in range(4))]))
        study = Study(frequency_ghz=ghz, array={"path": "p.csv"} | keys)
        assert study.array.positions == pytest.approx(step * np.arange(4))
        return file_warnings(Study(**study.to_dict()))

    assert [f'array.unit = "{unit}"' in text for text in warnings("x")] == ([True] if unit else [])
    assert warnings("x (wavelengths)") == warnings("x", unit="wavelengths") == []


def test_typed_positions_have_no_other_unit():
    with pytest.raises(InputError, match=r"array\.unit goes with array\.path"):
        Study(array={"positions": [0, 15], "unit": "mm"})


def test_the_keys_of_a_table_last_through_a_saved_result(here):
    (here / "t.csv").write_text(TWO_LEVELS)
    (here / "s.toml").write_text(
        'array.elements = 1\n[element]\npath = "t.csv"\ncolumn = "B (dB)"\nunit = "Loss"'
    )
    analyze("s.toml").save("r.json")
    result = load_result("r.json")
    assert result.pattern([-90, -30, 30, 90]) == pytest.approx([-20, -9, 0, -30], abs=0.01)
    assert result.warnings == []


def test_the_keys_hold_for_every_port(here):
    for port in "ab":
        rows = (f"{at},1,{abs(at) / 9},0" for at in range(-90, 91, 10))
        (here / f"{port}.csv").write_text("\n".join(["angle,A (dB),B (dB),phase", *rows]))
    element = {"paths": ["a.csv", "b.csv"], "phase_origin": "element"}
    study = Study(array={"elements": 2}, element=element | {"column": 3, "unit": "loss"})
    result = analyze(study, [1, 0])
    assert result.pattern([-50, 70]) == pytest.approx([-50 / 9, -70 / 9], abs=0.1)
    assert result.beams[0].metrics.directivity_dbi is None


def test_a_layout_has_its_element_s_warnings(here):
    (here / "t.csv").write_text("Frequency: 3.5 GHz\n" + TWO_LEVELS)
    element, design = {"path": "t.csv", "column": 2}, {"bits": "1111"}
    study = Study(frequency_ghz=28, thinning={"elements": 4}, element=element, design=design)
    assert analyze(study).warnings == ["t.csv: the pattern is for 3.5 GHz, not 28 GHz"]
    assert (
        "it is one cut" in file_warnings(Study(thinning={"elements": [4, 4]}, element=element))[0]
    )


@pytest.mark.parametrize(
    "layout", ["[thinning]\nelements = [20, 20]", "[aperiodic]\nelements = 9\naperture = [6, 6]"]
)
def test_a_mask_file_of_a_panel_s_layout(here, layout):
    (here / "m.csv").write_text("angle,upper\n0,0\n10,0\n10,-20\n90,-20\n")
    (here / "s.toml").write_text(f'{layout}\n[mask]\npath = "m.csv"\n')
    upper = [[0, 0], [10, 0], [10, -20], [90, -20]]
    assert load_study("s.toml").mask == PlanarMaskTable(upper=upper)
