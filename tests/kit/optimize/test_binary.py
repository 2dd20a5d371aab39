"""From the keys of [search] to a step of the sigmoid swarm."""

import numpy as np
import pytest

NO_TERMS = {"inertia": 0, "cognitive": 0, "social": 0}


def one_step(begin, velocity=0, memory=0, best=0, **search):
    """From strings of zeros."""
    run = begin("binary", size=200, on_bits=True, **NO_TERMS | search)
    swarm = run.swarm
    swarm.position[:], swarm.velocity[:], swarm.memory[:], swarm.best[:] = 0, velocity, memory, best
    run.step()
    return swarm


def test_inertia_is_the_share_of_the_velocity_that_is_kept(begin):
    assert (one_step(begin, velocity=4, inertia=0.25).velocity == 1).all()


@pytest.mark.parametrize(("pull", "towards"), [("cognitive", "memory"), ("social", "best")])
def test_a_pull_is_a_random_share_of_its_strength(begin, pull, towards):
    velocity = one_step(begin, **{pull: 3, towards: 1}).velocity
    assert (velocity.min(), velocity.max()) == pytest.approx((0, 3), abs=0.02)


@pytest.mark.parametrize("sign", [-1, 1])
def test_the_speed_limit_sets_the_surest_that_a_bit_can_be(begin, sign):
    swarm = one_step(begin, velocity=20 * sign, inertia=1, max_logit=1)
    assert (swarm.velocity == sign).all()
    assert swarm.position.mean() == pytest.approx(1 / (1 + np.exp(-sign)), abs=0.03)


@pytest.mark.parametrize(("pull", "towards"), [("cognitive", "memory"), ("social", "best")])
def test_a_stronger_pull_makes_its_bit_likelier(begin, pull, towards):
    swarm = one_step(begin, particles=40, **{pull: 3, towards: 1})
    chances = 1 / (1 + np.exp(-swarm.velocity))
    for bits in (swarm.velocity < 1.5, swarm.velocity >= 1.5):
        assert swarm.position[bits].mean() == pytest.approx(chances[bits].mean(), abs=0.03)


def test_a_string_that_is_visited_again_has_its_cost_for_nothing(begin):
    run = begin("binary", size=3, on_bits=True)
    run.step(20)
    assert run.evaluations <= 2**3
    assert run.swarm.cost.tolist() == run.swarm.position.sum(axis=1).tolist()
