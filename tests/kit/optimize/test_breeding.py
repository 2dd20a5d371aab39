"""From the keys of [search] to who follows whom, and who breeds with whom."""

import numpy as np
import pytest

STILL = {"inertia": 0, "cognitive": 0, "social": 0}


@pytest.mark.parametrize("count", [1, 4])
def test_each_subpopulation_follows_its_own_best(begin, count):
    run = begin("breeding", subpopulations=count, crossover=0, **STILL | {"social": 0.5})
    before, costs = run.swarm.position.copy(), run.swarm.cost.copy()
    run.step()
    for group in range(count):
        members = before[group::count]
        leader = costs[group::count].argmin()
        steps = run.swarm.velocity[group::count]
        assert np.array_equal(np.sign(steps), np.sign(members[leader] - members))


def test_a_subpopulation_keeps_its_leader_when_offspring_forget(begin):
    run = begin("breeding", crossover=1, particles=6, social=4)
    for _ in range(20):
        best_so_far, before = run.cost, run.optimiser.leader_costs.copy()
        run.step()
        assert (run.optimiser.leader_costs <= before).all()
        assert run.optimiser.leader_costs.min() == best_so_far


@pytest.mark.parametrize("chance", [0.2, 0.8])
def test_crossover_is_the_share_of_particles_that_breed(begin, chance):
    run = begin("breeding", particles=1000, crossover=chance, **STILL)
    before = run.swarm.position.copy()
    run.step()
    assert (run.swarm.position != before).any(axis=1).mean() == pytest.approx(chance, abs=0.04)


def mates(run):
    """Breeds once. Two offspring keep their parents' sum, so mates make opposite steps."""
    before = run.swarm.position[:, 0].copy()
    run.step()
    steps = run.swarm.position[:, 0] - before
    return np.abs(steps[:, None] + steps).argmin(axis=1)


@pytest.mark.parametrize("chance", [0.1, 0.9])
def test_inbreeding_is_the_share_of_mates_from_the_same_subpopulation(begin, chance):
    run = begin("breeding", particles=600, crossover=1, inbreeding=chance, **STILL)
    mate, group = mates(run), run.optimiser.group
    assert (group[mate] == group).mean() == pytest.approx(chance, abs=0.05)


def test_a_mate_is_drawn_at_random(begin):
    mate = mates(begin("breeding", particles=600, crossover=1, **STILL))
    assert abs(np.corrcoef(np.arange(600), mate)[0, 1]) < 0.2


def test_offspring_lie_between_their_parents_by_another_share_in_each_dimension(begin):
    run = begin("breeding", size=200, particles=2, crossover=1, **STILL)
    first, second = run.swarm.position.copy()
    run.step()
    shares = (run.swarm.position[0] - first) / (second - first)
    assert 0 < shares.min() < 0.05
    assert 0.95 < shares.max() < 1


def test_offspring_fly_along_the_sum_of_their_parents_velocities(begin):
    coasting = STILL | {"inertia": 1, "wall": "invisible"}
    run = begin("breeding", particles=2, crossover=1, **coasting)
    total = run.swarm.velocity.sum(axis=0)
    run.step()
    for velocity in run.swarm.velocity:
        assert velocity / np.linalg.norm(velocity) == pytest.approx(total / np.linalg.norm(total))
