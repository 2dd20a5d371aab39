"""From the keys of [search] to one generation of the genetic algorithm."""

import numpy as np
import pytest

ONLY_SELECTION = {"crossover": 0, "mutation": 0, "elitism": False}


def next_generation(begin, **search):
    """For each child's each gene, the row of the parent that had it; -1 for a new gene."""
    run = begin("ga", size=8, particles=1000, **ONLY_SELECTION | search)
    parent_of = {gene: row for row, genes in enumerate(run.swarm.position) for gene in genes}
    run.step()
    children = run.swarm.position
    return children, np.array([[parent_of.get(gene, -1) for gene in child] for child in children])


@pytest.mark.parametrize("size", [0, 2, 4])
def test_larger_tournaments_choose_better_parents(begin, size):
    run = begin("ga", particles=1000, tournament_size=size, **ONLY_SELECTION)
    ranked = np.sort(run.swarm.cost)
    run.step()
    ranks = np.searchsorted(ranked, run.swarm.cost) / 1000
    assert ranks.mean() == pytest.approx({0: 1 / 2, 2: 1 / 3, 4: 1 / 5}[size], abs=0.025)


@pytest.mark.parametrize("chance", [0.3, 1])
def test_crossover_is_the_share_of_pairs_that_trade_half_their_genes(begin, chance):
    _, parents = next_generation(begin, crossover=chance)
    mixed = parents[np.ptp(parents, axis=1) > 0]
    assert len(mixed) / 1000 == pytest.approx(chance, abs=0.05)
    assert (mixed[:, 1:] == mixed[:, :1]).mean() == pytest.approx(0.5, abs=0.05)


def test_mutation_is_the_share_of_children_with_one_gene_from_anywhere_in_the_box(begin):
    children, parents = next_generation(begin, mutation=0.4)
    new = parents == -1
    assert new.sum(axis=1).max() == 1
    assert new.any(axis=1).mean() == pytest.approx(0.4, abs=0.05)
    assert new.any(axis=0).all()
    assert (children[new].min(), children[new].max()) == pytest.approx((-10, 10), abs=0.3)


def test_the_elite_takes_the_place_of_the_worst_child_and_only_with_elitism(begin):
    runs = [begin("ga", mutation=1, elitism=elitism) for elitism in (True, False)]
    for run in runs:  # an elite that no child can match
        run.swarm.best[:] = run.swarm.best_cost[:] = 0
        run.step()
    with_elite, without = (run.swarm for run in runs)
    assert without.cost.min() > 0
    expected = without.position.copy()
    expected[without.cost.argmax()] = 0
    assert np.array_equal(with_elite.position, expected)
