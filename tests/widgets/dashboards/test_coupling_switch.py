import numpy as np
import pytest

from driving import download, named, notes
from swarmbeam import analyze
from swarmbeam_widgets import Workbench


def test_the_switch_keeps_the_weights_and_shows_what_coupling_does():
    bench = Workbench("coupled-12")
    named(bench, "Coupling").label = "ideal"
    named(bench, "Speed").label = "flat out"
    named(bench, "Play").click()
    unaware = bench.result
    assert (unaware.met, unaware.beams[0].metrics.active_swr) == (True, None)
    named(bench, "Coupling").label = "coupled"
    assert bench.result.weights == pytest.approx(unaware.weights)
    assert bench.result.worst_violation_db > 8
    assert download(bench, "Touchstone")[0].endswith(".s12p")
    assert download(bench, "NEC deck")[1].count("GW") == 12

    named(bench, "Frequency (%)").value = 105
    element = {"length": 0.46 * 1.05, "height": 0.21, "radius": 0.00105}
    higher = analyze(
        bench.study.replace(array={"spacing": 0.525}, element=element), unaware.weights
    )
    swr = bench._compared()["What if"].beams[0].metrics.active_swr
    assert swr == pytest.approx(higher.beams[0].metrics.active_swr)

    named(bench, "Axis").value = "z"
    assert "touches the ground" in notes(bench)
    named(bench, "Element").value = "cosine"
    assert bench._draft.checked().ports is None


def test_a_ring_gets_upright_dipoles():
    bench = Workbench("ring-24")
    bench._update_badge = lambda: None  # its bound takes seconds
    named(bench, "Coupling").label = "coupled"
    swr = bench.result.beams[0].metrics.active_swr
    assert (bench.study.element.axis, np.ptp(swr)) == ("z", pytest.approx(0, abs=1e-6))
