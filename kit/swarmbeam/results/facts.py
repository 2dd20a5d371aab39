"""A metric in words. Its key ends in its unit."""

import math
from typing import Any

_UNITS = {"db": " dB", "dbi": " dBi", "deg": "°", "ghz": " GHz", "mm": " mm", "ohms": " Ω"}
GOAL_LABELS = {"gain": "Efficiency", "eirp": "EIRP", "margin": "Margin"}
_NAMES = {
    "sidelobe": "Side lobes",
    "null_width": "Null-to-null width",
    "peak": "Peak at",
    "peak_azimuth": "Peak azimuth",
    "eirp": "EIRP",
    "swr": "SWR",
    "active_swr": "Active SWR",
    "front_to_back": "Front-to-back",
    "boom": "Boom (λ)",
    "model_change": "Change in a finer model",
    "built_gain": "Gain, 95% of builds",
    "built_front_to_back": "Front-to-back, 95% of builds",
    "built_swr": "SWR, 95% of builds",
    "s11": "S11",
    "phase90": "+90° phase at",
    "beams": "Beams towards +x, −x, ±y",
    "overhead": "Level overhead",
}


def fact(key: str, value: Any) -> tuple[str, str]:
    """("Side lobes", "-20.00 dB") for "sidelobe_db" and −20. A long list shows its range."""
    stem, _, last = key.rpartition("_")
    stem, unit = (stem, _UNITS[last]) if last in _UNITS else (key, "")
    name = _NAMES.get(stem, stem.replace("_", " ").capitalize())
    numbers = value if isinstance(value, list) else [value]
    # JSON has no infinity, so a feed that takes in power has an SWR of null.
    is_swr = stem.endswith("swr")
    numbers = [math.inf if n is None else n for n in numbers if n is not None or is_swr]
    texts = [f"{n:z.2f}" if unit or is_swr else f"{n:.6g}" for n in numbers]
    if len(texts) > 4:
        return name, f"{min(texts, key=float)} to {max(texts, key=float)}{unit}"
    return name, ", ".join(texts) + unit if texts else "none"


def columns(rows: list[dict[str, str]]) -> list[str]:
    """Lines of text in which rows with the same keys stand under those keys."""
    cells = [[key, *(row[key] for row in rows)] for key in (rows[0] if rows else ())]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in cells]
    return ["  ".join(line).rstrip() for line in zip(*padded, strict=True)]
