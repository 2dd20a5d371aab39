"""An array whose elements each have a pattern of their own. It has no array factor to speak of."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from swarmbeam.arrays.directions import Directions, stacked
from swarmbeam.arrays.elements import CO, CROSS
from swarmbeam.arrays.model import CHUNK, Array, Response
from swarmbeam.arrays.own_patterns import OwnPatterns

MOST_KEPT = 4_000_000
"""Directions × elements. A response with more works its fields out afresh for each design."""
NEGLIGIBLE = 1e-5
"""A second polarisation this weak, beside the first, changes no level that a mask can hold."""


class RealArray(Array):
    element: OwnPatterns

    def __init__(self, layout: Array, element: OwnPatterns) -> None:
        super().__init__(layout.positions, element)
        self._layout, self.shape = layout, layout.shape

    @property
    def layout(self) -> Array:
        return self._layout

    def at_frequency(self, ratio: float) -> "RealArray":
        return RealArray(self.layout.at_frequency(ratio), self.element)

    def moved(self, dx: np.ndarray, dy: np.ndarray) -> "RealArray":
        return RealArray(self.layout.moved(dx, dy), self.element)

    def response(self, directions: Directions) -> "RealResponse":
        return RealResponse(self, directions)

    def matrices(self, vectors: np.ndarray) -> np.ndarray:
        """The map from the weights to `OwnPatterns.pair`, as [2, direction, element]."""
        return self.element.pair(vectors) * self.steering(vectors)

    def powers(self, weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        parts = _chunks(vectors.reshape(3, -1), self.count)
        fields = np.hstack([self.matrices(part) @ weights for part in parts])
        return np.abs(self.element.resolved(fields.reshape(2, *vectors.shape[1:]), vectors)) ** 2

    def mean_power(self, weights: np.ndarray) -> float:
        overlaps = _overlaps(self.element, self.centred.tobytes())
        return float((weights.conj() @ overlaps @ weights).real)


def _chunks(vectors: np.ndarray, count: int) -> list[np.ndarray]:
    return np.array_split(vectors, 1 + vectors.shape[1] * count // CHUNK, axis=1)


@lru_cache(maxsize=4)
def _overlaps(element: OwnPatterns, places: bytes) -> np.ndarray:
    """[element, element]: the mean over the sphere of one's field times another's."""
    array = RealArray(Array(np.frombuffer(places).reshape(-1, 3)), element)
    span = float(np.linalg.norm(array.size))
    # Gauss's rule on each side of the horizon, where a pattern over a ground plane ends.
    points, shares = np.polynomial.legendre.leggauss(int(3 * span) + 28)
    theta = np.pi / 4 * np.append(1 + points, 3 + points)
    phi = np.linspace(0, 2 * np.pi, int(8 * span) + 90, endpoint=False)
    shares = np.tile(shares, 2) * np.sin(theta) * np.pi / 8 / len(phi)
    total = np.zeros((array.count, array.count), complex)
    for angle, share in zip(theta, shares, strict=True):
        ring = stacked(np.sin(angle) * np.cos(phi), np.sin(angle) * np.sin(phi), np.cos(angle))
        rows = array.matrices(ring).reshape(-1, array.count)
        total += share * rows.conj().T @ rows
    return total


class RealResponse(Response):
    """Where all the power counts, it has two components, and `field` lists both in turn."""

    array: RealArray

    def of(self, array: Array) -> Response:
        response = array.response(self.directions)
        if (
            isinstance(response, RealResponse)
            and array.element is self.array.element
            and self._kept
        ):
            response.pair = self.pair
        return response

    @property
    def _kept(self) -> bool:
        return self.directions.vectors.shape[1] * self.array.count <= MOST_KEPT

    @cached_property
    def pair(self) -> np.ndarray:
        """In single precision: the verdict looks again, in double, wherever a level matters."""
        parts = _chunks(self.directions.vectors, self.array.count)
        return np.hstack([self.array.element.pair(part).astype("c8") for part in parts])

    @cached_property
    def matrices(self) -> np.ndarray:
        turns = (self.array.centred @ self.directions.vectors).T
        phases = (2 * np.pi * (turns - np.rint(turns))).astype("f4")
        return self.pair * (np.cos(phases) + 1j * np.sin(phases))

    def powers(self, weights: np.ndarray) -> np.ndarray:
        vectors = self.directions.vectors
        if not self._kept:
            return self.array.powers(weights, vectors)
        fields = (self.matrices @ weights.astype("c8")).astype(complex)
        return np.abs(self.array.element.resolved(fields, vectors)) ** 2

    @cached_property
    def table(self) -> np.ndarray:
        """[component, direction, element]. The first component is the stronger."""
        parts = _chunks(self.directions.vectors, self.array.count)
        table = np.hstack([self._components(part) for part in parts])
        if len(table) == 2 and np.abs(table[1]).max(initial=0) <= NEGLIGIBLE:
            return table[:1].copy()
        return table

    def _components(self, vectors: np.ndarray) -> np.ndarray:
        pair = self.array.element.pair(vectors).astype(complex)
        if self.array.element.polarisation == "total":
            # In each direction, turn the basis to the polarisation that the elements mostly have.
            coherence = np.einsum("pdn,qdn->dpq", pair, pair.conj())
            basis = np.linalg.eigh(coherence)[1][..., ::-1]
            pair = np.einsum("dpc,pdn->cdn", basis.conj(), pair)
        else:
            pair = self.array.element.resolved(pair, vectors[..., None])[:1]
        # A phase that all elements share changes no level, but would mislead a first guess.
        shared = np.angle((pair[0] * np.abs(pair[0])).sum(axis=1, keepdims=True))
        return pair * (self.array.steering(vectors) * np.exp(-1j * shared))

    def with_cross_polar(self, chosen: np.ndarray) -> "RealResponse":
        """With cross-polar rows for some directions, after all the co-polar ones.

        Their vectors are halved, so that whatever looks for a direction finds its co-polar row.
        """
        vectors = self.directions.vectors
        longer = RealResponse(self.array, Directions(np.hstack([vectors, vectors[:, chosen] / 2])))
        cross = RealResponse(self.array, Directions(vectors[:, chosen]))._listed(CROSS)
        longer.table = np.hstack([self.table, cross[None]])
        return longer

    @staticmethod
    def align(responses: Sequence["RealResponse"]) -> None:
        """If one needs two components, give them all two."""
        most = max(len(response.table) for response in responses)
        for response in responses:
            if len(response.table) < most:
                response.table = np.concatenate([response.table, np.zeros_like(response.table)])

    def field(self, weights: np.ndarray, polarisation: int = CO) -> np.ndarray:
        return weights @ self._listed(polarisation).T

    def adjoint(self, field: np.ndarray, polarisation: int = CO) -> np.ndarray:
        return (field.conj() @ self._listed(polarisation)).conj()

    def _listed(self, polarisation: int) -> np.ndarray:
        if polarisation == CO:
            return self.table.reshape(-1, self.array.count)
        vectors = self.directions.vectors
        return self.array.element.resolved(self.array.matrices(vectors), vectors[..., None])[
            polarisation
        ]

    def components(self, chosen: np.ndarray | slice) -> np.ndarray:
        return self.table[:, chosen]

    def rows(self, chosen: np.ndarray | slice) -> np.ndarray:
        """Of the stronger component."""
        if "table" in vars(self):
            return self.table[0, chosen]
        return self._components(self.directions.vectors[:, chosen])[0]
