"""Programs that were written against a release. Learners hold copies, so they run unchanged.

pytest runs the releases' notebooks by itself, as it does today's.
"""

from pathlib import Path

import pytest

from examples import run_examples
from swarmbeam_widgets.serving.hosting import notebooks

RELEASED = Path(__file__).parent
PAGES = sorted(RELEASED.glob("*/manual/*.md"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parts[-3]}-{page.stem}")
def test_the_examples_of_a_manual_run(page, here):
    run_examples(page)


def test_pages_keep_their_addresses():
    released = {path.name for path in RELEASED.glob("*/notebooks/*.ipynb")}
    assert len(released) >= 20
    assert released <= {path.name for path in notebooks().glob("*.ipynb")}
