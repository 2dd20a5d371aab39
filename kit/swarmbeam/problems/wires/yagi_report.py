"""A Yagi's design as the keys of a result: its verdict, and how far that can be trusted."""

from typing import Any

import numpy as np

from swarmbeam.problems.wires.yagi_model import Figures, YagiModel
from swarmbeam.solvers import mom
from swarmbeam.study.tables.yagi import YagiDesign, YagiTable

ROUNDING = 0.005
"""A miss too small to show in two decimals is no miss."""
MOST_SWR = 1e6
BUILDS = 100
UNSETTLED_DB, UNSETTLED_SWR = 0.2, 0.1
SWEEP = np.linspace(0.95, 1.05, 41)


def worst(figures: Figures, table: YagiTable) -> dict[str, float]:
    """Of one design, across its frequencies."""
    return {
        "gain_dbi": float(figures.gain_dbi.min()),
        "front_to_back_db": float(figures.front_to_back_db.min()),
        "swr": float(mom.swr(figures.ohms, table.feed_ohms).max().clip(max=MOST_SWR)),
    }


def misses(metrics: dict[str, float], design: YagiDesign, table: YagiTable) -> list[str]:
    found, ratio, swr = [], metrics["front_to_back_db"], metrics["swr"]
    if table.front_to_back_db is not None and ratio < table.front_to_back_db - ROUNDING:
        found.append(f"the front-to-back ratio is {ratio:.2f} dB, under {table.front_to_back_db:g}")
    if table.max_swr and swr > table.max_swr + ROUNDING:
        found.append(f"the SWR is {swr:.2f}, above {table.max_swr:g}")
    if (boom := sum(design.spacings)) > table.max_boom + 1e-6:
        found.append(f"the boom is {boom:.4g} wavelengths long, over {table.max_boom:g}")
    return found


def describe(
    design: YagiDesign, table: YagiTable, radius: float, ratios: np.ndarray
) -> dict[str, Any]:
    model = YagiModel(radius)
    figures = model.figures(design.lengths, design.spacings, ratios)
    metrics, centre = worst(figures, table), figures.ohms[0, len(ratios) // 2]
    found = misses(metrics, design, table)
    finer = YagiModel(radius, modes=model.modes + 2).figures(
        design.lengths, design.spacings, ratios
    )
    metrics |= {
        "resistance_ohms": centre.real,
        "reactance_ohms": centre.imag,
        "boom": sum(design.spacings),
        "model_change_db": float(np.abs(finer.gain_dbi - figures.gain_dbi).max()),
    }
    return {
        "met": not found,
        "misses": found,
        "warnings": _doubts(figures, finer, table),
        "design": design.model_dump(),
        "metrics": metrics | _as_built(design, table, model, ratios),
        "curves": sweep(design, table, model),
    }


def _doubts(figures: Figures, finer: Figures, table: YagiTable) -> list[str]:
    doubts = []
    if (change := np.abs(finer.gain_dbi - figures.gain_dbi).max()) > UNSETTLED_DB:
        doubts.append(f"its gain by {change:.2f} dB")
    ours, theirs = (worst(each, table)["swr"] for each in (figures, finer))
    if table.max_swr and ours - ROUNDING <= table.max_swr < theirs - UNSETTLED_SWR:
        doubts.append(f"its SWR to {theirs:.2f}")
    if not doubts:
        return []
    return [f"this design is sharply tuned: a finer model changes {' and '.join(doubts)}"]


def _as_built(
    design: YagiDesign, table: YagiTable, model: YagiModel, ratios: np.ndarray
) -> dict[str, float]:
    """What 19 builds in 20 reach of each figure, with every length and place a little off."""
    if not table.cutting_error:
        return {}
    errors = np.random.default_rng(0).normal(0, table.cutting_error, (2, BUILDS, table.count))
    spacings = np.abs(design.spacings + np.diff(errors[1]))
    edges = np.unique(ratios[[0, len(ratios) // 2, -1]])
    built = model.figures(design.lengths + errors[0], spacings, edges)
    swr = mom.swr(built.ohms, table.feed_ohms).max(axis=1).clip(max=MOST_SWR)
    return {
        "built_gain_dbi": float(np.percentile(built.gain_dbi.min(axis=1), 5)),
        "built_front_to_back_db": float(np.percentile(built.front_to_back_db.min(axis=1), 5)),
        "built_swr": float(np.percentile(swr, 95)),
    }


def sweep(design: YagiDesign, table: YagiTable, model: YagiModel) -> dict[str, list[float]]:
    ratios = 1 + (SWEEP - 1) * max((table.bandwidth or 0) / 0.06, 1)
    gain, ratio, ohms = (each[0] for each in model.figures(design.lengths, design.spacings, ratios))
    curves = {
        "frequency_ratio": ratios,
        "gain_dbi": gain,
        "front_to_back_db": ratio,
        "swr": mom.swr(ohms, table.feed_ohms).clip(max=MOST_SWR),
    }
    return {name: values.round(4).tolist() for name, values in curves.items()}
