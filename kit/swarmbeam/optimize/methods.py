"""Every method by name. Each is declared beside its optimiser."""

from typing import Any

from swarmbeam.optimize import binary, boolean, breeding, ga, mopso, pso
from swarmbeam.optimize.optimiser import Method
from swarmbeam.optimize.own_rule import own_method
from swarmbeam.own_code import OwnFunction

METHODS = {
    method.name: method
    for method in (
        pso.PSO,
        pso.PSO_JIN,
        pso.TOURNAMENT,
        breeding.BREEDING,
        ga.GA,
        binary.BINARY,
        boolean.BOOLEAN,
        boolean.BOOLEAN_AVM,
        mopso.MOPSO,
    )
}


def method_named(name: str) -> Method:
    return own_method(name) if isinstance(name, OwnFunction) else METHODS[name]


class AllParameters(
    pso.TournamentParameters,
    breeding.BreedingParameters,
    ga.GeneticParameters,
    binary.BinaryParameters,
    boolean.MutatingParameters,
    mopso.ParetoParameters,
):
    """One study may be run with any method, so it may hold the parameters of all."""

    def chosen(self) -> dict[str, Any]:
        """The parameters that were set."""
        return self.model_dump(include=set(AllParameters.model_fields), exclude_none=True)
