"""The papers' mask costs in plain NumPy. The compiled kernels are tested against these."""

from typing import Literal

import numpy as np

Cost = Literal["db", "db-squared", "linear", "area"]


def mask_cost(
    level_db: np.ndarray, upper_db: np.ndarray, lower_db: np.ndarray, kind: Cost = "db"
) -> np.ndarray:
    """The sum, over sampled directions (the last axis), of the pattern's excursions from the mask.

    "db" is Lanza's equation (7), "db-squared" Arce's (3) and "linear" Arce's (2). "area" is
    Chaker's (2), with the nearest limit for his desired pattern.
    """
    level, upper, lower = level_db, upper_db, lower_db
    if kind in ("linear", "area"):
        level, upper, lower = (10 ** (db / 20) for db in (level_db, upper_db, lower_db))
    excursion = np.maximum(level - upper, 0) + np.maximum(lower - level, 0)
    return np.sum(excursion if kind in ("db", "area") else excursion**2, axis=-1)
