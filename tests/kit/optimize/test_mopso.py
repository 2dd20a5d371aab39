"""From the keys of [search] to the multi-objective swarm's archive, memories and leaders."""

import numpy as np
import pytest

from swarmbeam.optimize import mopso

STILL = {"inertia": 0, "final_inertia": 0, "cognitive": 0, "social": 0, "turbulence_chance": 0}


def first_two(x):
    """A particle's objectives are its first two variables, so that a test can set them."""
    return x[:2]


def all_on_the_front(x):
    return x[0], -x[0]


@pytest.mark.parametrize(
    ("other", "beaten"), [([2, 2], True), ([1, 2], True), ([1, 1], False), ([0, 9], False)]
)
def test_dominance_is_no_worse_in_any_objective_and_better_in_one(other, beaten):
    assert mopso.dominates(np.array([1, 1]), np.array(other)) == beaten


def test_a_design_that_the_front_dominates_stays_out():
    assert mopso.survivors(np.array([[1.0, 1]]), np.array([[2.0, 2]]), 9).tolist() == [0]


def test_a_full_archive_loses_its_most_crowded_design():
    front = np.array([[0.0, 10], [4, 6], [8, 2], [8.5, 1.5], [10, 0]])
    assert mopso.survivors(front[:4], front[4:], 4).tolist() == [0, 1, 2, 4]


def test_crowding_does_not_depend_on_the_units():
    front = np.array([[0.0, 10], [1, 3], [2, 2], [10, 0]])
    for units in ([1, 1], [1, 1000], [1000, 1]):
        assert mopso.survivors(front[:3] * units, front[3:] * units, 3).tolist() == [0, 2, 3]


def test_the_archive_holds_as_many_designs_as_asked_and_both_ends(begin):
    run = begin("mopso", all_on_the_front, archive=5)
    kept, seen = run.optimiser.archive[:, 0], run.swarm.position[:, 0]
    assert (len(kept), kept.min(), kept.max()) == (5, seen.min(), seen.max())


@pytest.mark.parametrize(("step", "forgets"), [([-1, -1], True), ([-1, 1], True), ([1, 1], False)])
def test_a_memory_lasts_while_it_dominates_where_the_particle_is(begin, step, forgets):
    run = begin("mopso", first_two, size=2, **STILL)
    before = run.swarm.position.copy()
    run.swarm.position[:] += 1e-6 * np.array(step)
    run.step()
    assert np.array_equal(run.swarm.memory, run.swarm.position if forgets else before)


def test_each_particle_follows_the_nearest_design_of_the_front(begin):
    run = begin("mopso", first_two, size=8, particles=40, **STILL | {"social": 0.5})
    before, archive = run.swarm.position.copy(), run.optimiser.archive
    assert len(archive) > 2
    run.step()
    for x, velocity in zip(before, run.swarm.velocity, strict=True):
        distances = np.linalg.norm((archive - x)[:, :2] / np.ptp(archive[:, :2], axis=0), axis=1)
        assert np.array_equal(np.sign(velocity), np.sign(archive[distances.argmin()] - x))


def test_gusts_have_their_chance_and_their_size(begin):
    gusty = STILL | {"turbulence": 0.02, "turbulence_chance": 0.3}
    run = begin("mopso", first_two, size=100, **gusty)
    run.step()
    pushes = run.swarm.velocity[run.swarm.velocity != 0]
    assert len(pushes) / run.swarm.velocity.size == pytest.approx(0.3, abs=0.03)
    assert pushes.std() == pytest.approx(0.02 * 20, rel=0.1)


def test_a_particle_outside_the_wall_is_neither_evaluated_nor_archived(begin):
    run = begin("mopso", first_two, size=2, particles=10, **STILL)
    run.swarm.position[0] = -11  # it would dominate every other
    run.step()
    assert run.evaluations == 19
    assert run.optimiser.archive.min() >= -10


def test_a_design_with_no_objectives_is_not_archived(begin):
    run = begin("mopso", lambda x: (np.nan, np.nan))
    assert len(run.optimiser.archive) == 0
