"""What a result says of a patch's far field."""

from typing import Any

import numpy as np

from swarmbeam.problems.fullwave.models.e_patch import PHI, THETA

PLANES = {"along": 0, "across": 90}
"""φ of each cut. The first lies along the slots, and holds the electric field."""


def describe_pattern(field: np.ndarray, s11: np.ndarray) -> dict[str, dict[str, Any]]:
    """More `metrics` and `curves`, from `far_field_in` and the S11 of each band.

    Nothing in the model is lossy, so the gain is the directivity.
    """
    gain = (np.abs(field) ** 2).sum(axis=-1)
    peak = gain.max(axis=(1, 2))
    metrics = {
        "gain_dbi": _dbi(peak),
        "realised_gain_dbi": _dbi(peak * accepted(s11)),
        "broadside_gain_dbi": _dbi(gain[:, 0, 0]),
    }
    curves = {"angle_deg": np.append(-THETA[:0:-1], THETA).astype(float)}
    for number, sphere in enumerate(gain, 1):
        for plane, phi in PLANES.items():
            ahead, behind = sphere[:, phi == PHI], sphere[:, phi + 180 == PHI]
            curves[cut_key(plane, number)] = _dbi(np.append(behind[:0:-1], ahead))
    return {"metrics": metrics, "curves": curves}


def cut_key(plane: str, band: int) -> str:
    """The name of a cut in a result's `curves`. Bands count from 1."""
    return f"{plane}_{band}_dbi"


def accepted(s11: np.ndarray) -> np.ndarray:
    """The share of the arriving power that does not come back."""
    return np.maximum(1 - np.abs(s11) ** 2, 1e-6)


def _dbi(gain: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(gain, 1e-6))
