import pytest
from playwright.sync_api import expect

import gestures as do
import nec
from swarmbeam import load_result, load_study


def grip(page, number):
    return page.locator(f'[data-dipole="{number}"]')


def test_from_dragged_dipoles_to_a_deck_that_nec_confirms(visit, here):
    page = visit("dipole-array")
    title = page.locator('[data-panel="pattern"] figcaption b')
    expect(title).to_have_text("Gain 11.56 dBi, side lobes −19.92 dB")

    grip(page, 1).focus()
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowRight"):
        page.keyboard.press(key)
    expect(grip(page, 1)).to_have_attribute("aria-label", "dipole 1 at 0.042 wavelengths")
    expect(grip(page, 1)).to_be_focused()

    do.drag(page, grip(page, 5), 300, 0)  # far past its neighbour, which stops it
    expect(page.locator('[data-panel="swr"] figcaption b')).to_contain_text("SWR 2.8")
    spacings = load_study(do.download(page, "Study", here)).design.spacings
    assert (spacings[0], spacings[4]) == pytest.approx((0.982 - 0.042, 0.482 + 0.005))

    do.unfold(page, "Swarm")
    do.enter(page, "Evaluations", 1500)
    do.choose(page, "Speed", "flat out")
    do.press(page, "Play")
    do.expect_met(page)
    result = load_result(do.download(page, "Result", here))
    found = nec.run_deck(do.download(page, "NEC deck", here).read_text())
    expect(title).to_contain_text(f"Gain {result.metrics['gain_dbi']:.2f} dBi")
    assert found.gain_dbi == pytest.approx(result.metrics["gain_dbi"], abs=0.05)
    assert found.sidelobe_db <= -19.9
    assert found.swr.max() <= 2.05

    do.enter(page, "Dipoles", 3)
    expect(page.locator("[data-dipole]")).to_have_count(3)
