"""The Boolean swarm, with and without adaptive velocity mutation: Zaharis, Goudos and Yioultsis's
section 2. A velocity is a string of bits too: those of the position that will flip.
"""

from typing import Any

import numpy as np

from swarmbeam.optimize.objective import Objective
from swarmbeam.optimize.optimiser import Method, Optimiser, Swarm
from swarmbeam.optimize.parameters import Parameters, chance, parameter


class BooleanParameters(Parameters):
    inertia_chance: float | None = chance("Inertia chance", "The chance that a flip is repeated")
    cognitive_chance: float | None = chance(
        "Own-best chance", "The chance that a bit follows the particle's own best"
    )
    social_chance: float | None = chance(
        "Leader chance", "The chance that a bit follows the swarm's best"
    )
    max_flips: int | None = parameter(
        "Most flips", "The most bits that a particle changes in a step", ge=1, le=10**6
    )
    bits: int | None = parameter("Bits", "How many bits stand for each real variable", ge=1, le=30)


class MutatingParameters(BooleanParameters):
    mutation: float | None = chance("Mutation", "The chance of a random flip, at the start")


def accelerate(swarm: Swarm, w: np.ndarray, c1: np.ndarray, c2: np.ndarray) -> np.ndarray:
    """Equation (3). `w`, `c1` and `c2` are random bits."""
    x = swarm.position
    return (w & (swarm.velocity > 0)) | (c1 & (swarm.memory != x)) | (c2 & (swarm.best != x))


def negative_selection(velocity: np.ndarray, most: int, draws: np.ndarray) -> np.ndarray:
    """Clear ones at random until each row has at most `most`: those with the lowest draws stay."""
    if most >= velocity.shape[1]:
        return velocity
    draws = np.where(velocity, draws, 2)
    return velocity & (draws < np.partition(draws, most, axis=1)[:, most, None])


def decode(bits: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Real variables from a Gray code, in which neighbouring values differ by one bit."""
    gray = bits.reshape(*bits.shape[:-1], len(lower), -1) > 0
    powers = 2.0 ** np.arange(gray.shape[-1])[::-1]
    share = np.logical_xor.accumulate(gray, axis=-1) @ powers / powers.sum()
    return np.minimum(lower + share * (upper - lower), upper)


def encode(points: np.ndarray, lower: np.ndarray, upper: np.ndarray, bits: int) -> np.ndarray:
    """The strings nearest to `points`, with `bits` for each variable."""
    steps = np.rint((points - lower) / (upper - lower) * (2**bits - 1)).astype(np.int64)
    gray = (steps ^ (steps >> 1))[..., None] >> np.arange(bits)[::-1]
    return (gray & 1).reshape(len(points), -1)


class BooleanSwarm(Optimiser):
    def __init__(
        self,
        objective: Objective,
        settings: dict[str, Any],
        rng: np.random.Generator,
        budget: int,
        start: np.ndarray | None = None,
    ) -> None:
        self.bits = 1 if objective.bits else settings["bits"]
        if start is not None:
            start = encode(start, objective.lower, objective.upper, self.bits)
        super().__init__(objective, settings, rng, budget, start)

    @staticmethod
    def variant(method: str, settings: dict[str, Any]) -> str:
        return "boolean-avm" if settings.get("mutation") else "boolean"

    @property
    def best(self) -> np.ndarray:
        return decode(self.swarm.best, self.objective.lower, self.objective.upper)

    @property
    def points(self) -> np.ndarray:
        return decode(self.swarm.position, self.objective.lower, self.objective.upper)

    def _scatter(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        draws = self.rng.random((3, count, self.bits * len(self.objective.lower)))
        velocity = negative_selection(draws[0] < 0.5, self.settings["max_flips"], draws[1])
        return (draws[2] < 0.5).astype(float), velocity.astype(float)

    def _costs(self, points: np.ndarray, most: int) -> tuple[np.ndarray, int]:
        return super()._costs(decode(points, self.objective.lower, self.objective.upper), most)

    def _iterate(self, most: int, target: float) -> None:
        swarm, settings = self.swarm, self.settings
        draws = self.rng.random((5, *swarm.position.shape))
        velocity = accelerate(
            swarm,
            w=draws[0] < settings["inertia_chance"],
            c1=draws[1] < settings["cognitive_chance"],
            c2=draws[2] < settings["social_chance"],
        )
        velocity = negative_selection(velocity, settings["max_flips"], draws[3])
        # Section 2.1: mutation only ever sets bits, and its chance falls to zero by the end.
        velocity |= draws[4] < self._scheduled(settings.get("mutation", 0), 0)
        swarm.velocity[:] = velocity
        swarm.position[:] = swarm.position != velocity  # equation (4)
        self._evaluate()
        self._count_iteration()


# Zaharis's section 3. He gives no coding; ten bits a variable is our choice.
BOOLEAN = Method(
    "boolean",
    BooleanSwarm,
    BooleanParameters,
    {
        "particles": 30,
        "iterations": 10_000,
        "inertia_chance": 0.1,
        "cognitive_chance": 0.5,
        "social_chance": 0.5,
        "max_flips": 4,
        "bits": 10,
    },
    needs=("real variables", "bits"),
)
BOOLEAN_AVM = BOOLEAN._replace(
    name="boolean-avm", parameters=MutatingParameters, defaults=BOOLEAN.defaults | {"mutation": 0.1}
)
