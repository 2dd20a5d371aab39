"""An array's design as the keys of a result."""

from typing import Any

import numpy as np

from swarmbeam.arrays import goals, metrics
from swarmbeam.arrays.circle_mask import wrapped
from swarmbeam.arrays.directions import is_behind
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.own_patterns import Ports
from swarmbeam.arrays.units import to_db
from swarmbeam.arrays.verdict import Verdict

MOST_MISSES = 10


def beam_report(
    name: str, weights: np.ndarray, far_field: FarField, verdict: Verdict | None = None
) -> dict[str, Any]:
    """One of a result's `beams`. `far_field` is of the same weights, on any scale."""
    positions = far_field.scan.array.positions
    rows = np.column_stack([positions, np.abs(weights), np.angle(weights, deg=True)])
    rows += 0.0  # turns −0.0 into 0.0
    keys = ("x", "y", "z", "amplitude", "phase_deg")
    return {
        "name": name,
        "elements": [dict(zip(keys, row, strict=True)) for row in rows.tolist()],
        "metrics": _metrics(far_field, bool(verdict and verdict.met)),
        "misses": _misses(verdict, far_field.scan.mask.angle_keys) if verdict else [],
    }


def beam_warnings(name: str, far_field: FarField) -> list[str]:
    if far_field.scan.mask.region == "sphere" or not is_behind(far_field.peak.direction):
        return []
    lower = far_field.peak.power_db - far_field.front_peak.power_db
    return [
        f"the peak of beam '{name}' is behind the array, where no mask reaches; "
        f"the front is {lower:.2f} dB below it at best"
    ]


def _metrics(far_field: FarField, met: bool) -> dict[str, float | None]:
    directivity = metrics.directivity_dbi(far_field)
    has_peak = abs(directivity) > 1e-9  # a lone isotropic element has none
    first, *others = metrics.widths(far_field)
    found = {
        "directivity_dbi": directivity,
        "sidelobe_db": metrics.sidelobe_db(far_field, met),
        "beamwidth_deg": first.half_power_deg,
        "null_width_deg": first.null_to_null_deg,
        "peak_deg": first.peak_deg if has_peak else None,
        "efficiency_db": goals.efficiency_db(far_field),
        "eirp_db": goals.eirp_db(far_field),
        "amplitude_range_db": goals.amplitude_range_db(far_field.weights),
    }
    element, weights = far_field.scan.array.element, far_field.weights
    if isinstance(element, Ports) and element.gain_dbi is not None:
        incident_db = float(to_db(np.vdot(weights, weights).real))
        found["realised_gain_dbi"] = (
            element.gain_dbi + metrics.highest_power_db(far_field) - incident_db
        )
    for azimuth in others:
        found["azimuth_beamwidth_deg"] = azimuth.half_power_deg
        found["peak_azimuth_deg"] = azimuth.peak_deg if has_peak else None
    return found


def _misses(verdict: Verdict, angle_keys: tuple[str, ...]) -> list[dict[str, Any]]:
    places, excesses = verdict.angles.T[:MOST_MISSES], verdict.excesses_db.max(axis=0)
    when = {"frequency_ghz": verdict.ghz} if verdict.ghz else {}
    return [
        dict(zip(angle_keys, wrapped(angles), strict=True))
        | {"limit": limit, "excess_db": excess}
        | when
        for angles, limit, excess in zip(places, verdict.broken_limits(), excesses, strict=False)
    ]
