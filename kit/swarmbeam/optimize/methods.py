"""Each method's optimiser. Its default parameters are in settings.py."""

from swarmbeam.optimize.binary import BinarySwarm
from swarmbeam.optimize.boolean import BooleanSwarm
from swarmbeam.optimize.breeding import BreedingSwarm
from swarmbeam.optimize.ga import GeneticAlgorithm
from swarmbeam.optimize.mopso import ParetoSwarm
from swarmbeam.optimize.optimiser import Optimiser
from swarmbeam.optimize.pso import ParticleSwarm

OPTIMISERS: dict[str, type[Optimiser]] = {
    "pso": ParticleSwarm,
    "pso-jin": ParticleSwarm,
    "tournament": ParticleSwarm,
    "breeding": BreedingSwarm,
    "ga": GeneticAlgorithm,
    "binary": BinarySwarm,
    "boolean": BooleanSwarm,
    "boolean-avm": BooleanSwarm,
    "mopso": ParetoSwarm,
}
