"""The methods by names that a newcomer can read, each with a line of help."""

from collections.abc import Iterable

METHODS = {
    "auto": (
        "Automatic",
        "A good first guess, then a search that suits the problem. Best for a design.",
    ),
    "pso": ("Particle swarm", "Each particle is drawn to its own best place and to the swarm's."),
    "pso-jin": ("Small swarm", "Ten particles, whose inertia falls as the search goes on (Jin)."),
    "tournament": ("Tournament swarm", "A swarm whose winners replace its losers (Lanza)."),
    "breeding": ("Breeding swarm", "A swarm in which some particles have offspring (Chaker)."),
    "ga": ("Genetic algorithm", "Selection, crossover and mutation: the swarm's usual rival."),
    "binary": ("Binary swarm", "A velocity sets the chance that a bit is one (Jin)."),
    "boolean": ("Boolean swarm", "Velocities are bits too, made by AND, OR and XOR (Zaharis)."),
    "boolean-avm": ("Mutating Boolean", "The Boolean swarm with adaptive mutation (Zaharis)."),
    "mopso": ("Pareto swarm", "Keeps every design that no other beats in all objectives (Jin)."),
}


def method_name(method: str) -> str:
    """The readable name, and then the one that a study file uses."""
    return f"{METHODS[method][0]} ({method})" if method in METHODS else method


def method_help(method: str) -> str:
    return METHODS[method][1] if method in METHODS else ""


def method_options(methods: Iterable[str]) -> dict[str, str]:
    """For a menu."""
    return {method_name(method): method for method in methods}
