"""Seeded studies of many shapes, for tests that must not depend on the built-in cases."""

import numpy as np

SHAPES = ("pencil", "flat-top", "cosecant", "notch", "two-beams", "endfire")


def degrees(u):
    return round(float(np.degrees(np.arcsin(np.clip(u, -1, 1)))), 2)


def random_tables(rng, shape, most_elements=40):
    """The [array] and [mask] tables of a study. The mask may well be impossible."""
    elements = int(rng.integers(9, most_elements + 1))
    spacing = float(rng.choice([0.35, 0.4, 0.45, 0.5, 0.5, 0.55, 0.6, 0.7]))
    lobe = 1 / (elements * spacing)
    centre = rng.uniform(-0.4, 0.4) * (spacing < 0.65)
    floor = -round(rng.uniform(18, 40), 1)
    skirt = lobe * rng.uniform(1.3, 2.4)
    half = min(lobe * rng.uniform(1, 4), 0.4) if shape != "pencil" else 0.3 * lobe
    if shape == "endfire":
        spacing, centre, half = min(spacing, 0.4), 1.0, 0.3 * lobe
    left, right = degrees(centre - half - skirt), degrees(centre + half + skirt)
    first, last = degrees(centre - half), degrees(centre + half)
    upper = [[[-90, floor], [left, floor]], [[right, floor], [90, floor]]]
    ripple = -3 if shape in ("pencil", "endfire") else -round(rng.uniform(0.4, 2.5), 1)
    lower = [[[first, ripple], [last, ripple]]]
    if shape == "pencil" and rng.random() < 0.5:
        lower = []
    elif shape == "cosecant":
        u = np.linspace(centre - half, centre + half, 7)
        level = -20 * np.log10(np.linspace(1, rng.uniform(2, 5), 7))
        lower = [[[degrees(a), round(b + ripple - 0.5, 2)] for a, b in zip(u, level, strict=True)]]
        upper.append([[degrees(a), round(b, 2)] for a, b in zip(u, level, strict=True)])
    elif shape == "notch":
        start = degrees(centre - half - skirt - lobe * rng.uniform(0.5, 2))
        depth = -round(rng.uniform(45, 70), 1)
        upper.append([[max(start - rng.uniform(3, 25), -90), depth], [start, depth]])
    elif shape == "two-beams":
        lower = [[[first, -3]], [[last, -6]]]
        upper.append([[degrees(centre - half / 5), -15], [degrees(centre + half / 5), -15]])
    upper = [piece for piece in upper if piece[0][0] < piece[-1][0]]
    return {
        "array": {"elements": elements, "spacing": spacing},
        "mask": {"angle": "broadside", "upper": upper, "lower": lower},
    }


def random_panel(rng):
    """The tables of a study of an oblong panel, with its beam off centre in both planes."""
    elements, spacing = rng.permutation(np.arange(8, 17))[:2], rng.uniform(0.42, 0.52, 2).round(3)
    floor, mask = -round(rng.uniform(18, 26), 1), {}
    for name, lobe in zip(("elevation", "azimuth"), 1 / (elements * spacing), strict=True):
        centre, half = rng.uniform(0.1, 0.3) * rng.choice([-1, 1]), lobe * rng.uniform(0.2, 1.2)
        edge = half + lobe * rng.uniform(1.4, 1.8)
        left, right = degrees(centre - edge), degrees(centre + edge)
        mask[name] = {
            "upper": [[[-90, floor], [left, floor]], [[right, floor], [90, floor]]],
            "lower": [[degrees(centre - half), -1.5], [degrees(centre + half), -1.5]],
        }
    return {
        "array": {"elements": elements, "spacing": spacing},
        "element": {"kind": "patch", "a": 0.3, "b": 0.35},
        "mask": mask | {"floor_db": floor - 3},
    }
