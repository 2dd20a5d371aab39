import numpy as np
import pytest

from swarmbeam.problems.function.own import OwnProblem
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.search import Search


def bowl(x):
    return float(np.sum(x**2))


@pytest.fixture
def begin():
    """Makes a run from keys of [search], and takes it through its first iteration.

    Real variables run from -10 to 10, so that a range taken for 1, or a bound for 0, shows.
    """

    def begin(method, function=bowl, size=4, on_bits=False, **search):
        box = np.tile([0.0, 1.0] if on_bits else [-10.0, 10.0], (size, 1))
        run = Run(OwnProblem(function, box, on_bits, [], Search(method=method, **search)))
        run.step()
        return run

    return begin
