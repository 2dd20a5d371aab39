"""Pictures of a planar array: two cuts, a map over u and v, and a pattern to turn in 3-D."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.directions import from_elevation_azimuth
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.flat import Lattice
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask
from swarmbeam.arrays.scan import FRONT, SurfaceScan
from swarmbeam.arrays.surface_masks import SectorMask
from swarmbeam.arrays.units import to_db
from swarmbeam.arrays.verdict import over_limits
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.problems.problem import Problem
from swarmbeam_widgets.plots.linear import LEVEL_LABEL, level_plot, limit_marks
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

CUTS = ("elevation", "azimuth")
FLOOR_DB = -45
MAP_PIXELS = 160


class Sky:
    """The pictures of one pattern over the half-space in front."""

    def __init__(self, far_field: FarField) -> None:
        assert isinstance(far_field.scan, SurfaceScan)
        self.far_field, self.scan, self.level = far_field, far_field.scan, far_field.level_db
        self.through = self.scan.aim
        """Where the cuts cross."""

    @staticmethod
    def of(result: Result) -> "Sky":
        return Sky(result.far_field())

    @staticmethod
    def at(problem: Problem, x: np.ndarray) -> "Sky":
        """The first beam at a point of the search."""
        assert isinstance(problem, MaskProblem)
        return Sky(problem.far_fields(problem.weights(x))[0])

    def path(self, cut: str) -> tuple[np.ndarray, np.ndarray]:
        """The angles along a cut, and their unit vectors."""
        circle = self.scan.mask.principal_cuts(self.through)[CUTS.index(cut)]
        angles = circle.degrees(self.scan.array.size[:2].max())
        return angles, circle.directions(angles)

    def cut_plot(self, cut: str, behind: Sequence[Mark] = (), dragged: bool = False) -> Plot:
        """Where the mask is `dragged`, its editor draws it; else the limits on this cut show."""
        mask, (angles, vectors) = self.scan.mask, self.path(cut)
        upper, lower, _ = mask.limits_at(vectors)
        held = np.where(np.isfinite(lower), lower, np.nan)
        own = getattr(mask, cut) if isinstance(mask, SectorMask) else CutMask([[[0, upper.min()]]])
        if dragged and isinstance(mask, SectorMask):
            drawn = [marks.line(angles, held, palette.MASK, "lowers summed", width=1, dashed=True)]
        else:
            drawn = limit_marks(angles, upper, lower)
        other = next(each for each in mask.principal_cuts(self.through) if each.name != cut)
        title = f"{cut.title()} cut at {other.through_deg:z.0f}°"
        options: dict[str, Any] = {"label": f"{cut.title()} (°)", "limits": (upper, lower)}
        plot = level_plot(
            title, angles, self.level(vectors), own, [*drawn, *behind], draw_mask=False, **options
        )
        plot["marks"][-1]["name"] = ""
        return plot

    def map_plot(self, title: str = "Every direction") -> Plot:
        scan, levels = (
            self.scan,
            to_db(self.far_field.sampled[FRONT][:2]) - self.far_field.peak.power_db,
        )
        violated = scan.as_map(over_limits(levels, scan.limits).max(axis=0), 0) > TOLERANCE_DB
        every = tuple(slice(None, None, 1 + side // MAP_PIXELS) for side in violated.shape)
        image = marks.image(
            scan.as_map(levels[0])[every].T,
            FLOOR_DB,
            0,
            f"−{-FLOOR_DB}…0 dB",
            violated=violated[every].T,
        )
        key = marks.band([], [], [], palette.VIOLATION, "violation")
        axes = marks.axis("v (across)", -1, 1), marks.axis("u (along x)", -1, 1)
        return marks.plot(title, *axes, [image, key] if violated.any() else [image], square=True)

    def plots(self) -> dict[str, Plot]:
        return {cut: self.cut_plot(cut) for cut in CUTS} | {"map": self.map_plot()}


def design_plot(problem: MaskProblem, x: np.ndarray) -> Plot:
    return Sky.at(problem, x).map_plot()


def result_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.ui.figure import GRID, blank_figure

    skies = {name: Sky.of(result) for name, result in results.items()}
    sky, figure = next(iter(skies.values())), blank_figure("", "", 620, showlegend=True)
    _add_surface(figure, sky)
    _add_weight_maps(figure, sky)
    for number, cut, left in zip((3, 4), CUTS, (0, 0.54), strict=True):
        where = {
            "xaxis": f"x{number}",
            "yaxis": f"y{number}",
            "mode": "lines",
            "showlegend": not left,
        }
        angles, vectors = sky.path(cut)
        for limit, label in zip(
            sky.scan.mask.limits_at(vectors)[:2], ("upper", "lower"), strict=True
        ):
            held = np.where(np.isfinite(limit), limit, np.nan)
            figure.add_scatter(
                x=angles, y=held, name=f"{label} limit", line_color=palette.MASK, **where
            )
        for (name, each), color in zip(skies.items(), palette.SERIES, strict=False):
            figure.add_scatter(
                x=angles, y=each.level(vectors), name=escape(name), line_color=color, **where
            )
        x = {"domain": [left, left + 0.46], "title": f"{cut.title()} (°)", "dtick": 30}
        y = {"domain": [0, 0.33], "title": LEVEL_LABEL, "range": [-50, 3]}
        figure.layout[f"xaxis{number}"] = x | {"anchor": f"y{number}", "gridcolor": GRID}
        figure.layout[f"yaxis{number}"] = y | {"anchor": f"x{number}", "gridcolor": GRID}
    return figure


def _add_surface(figure: Any, sky: Sky) -> None:
    """The panel stands upright and faces forwards, so x, and a positive elevation, point down."""
    angles = np.linspace(-90, 90, int(np.clip(12 * max(sky.scan.array.size), 91, 181)))
    u, v, w = vectors = from_elevation_azimuth(angles[:, None], angles)
    level = sky.level(vectors).clip(FLOOR_DB).astype("f4")
    x, y, z = ((1 - level / FLOOR_DB) * np.array([w, v, -u])).astype("f4")
    bar = {"title": "dB", "x": -0.05, "y": 0.72, "len": 0.5, "thickness": 10}
    figure.add_surface(
        x=x, y=y, z=z, surfacecolor=level, colorscale=palette.SHADES, colorbar=bar, hoverinfo="skip"
    )
    names = zip(("xaxis", "yaxis", "zaxis"), ("forwards", "across", "up"), strict=True)
    figure.layout.scene = {key: {"title": name, "showticklabels": False} for key, name in names} | {
        "domain": {"x": [0.03, 0.42], "y": [0.4, 1]},
        "aspectmode": "data",
        "camera": {"eye": {"x": 1.35, "y": -1.8, "z": 0.6}},
        "uirevision": "kept",
    }


def _add_weight_maps(figure: Any, sky: Sky) -> None:
    array, weights = sky.scan.array, sky.far_field.weights
    maps = {
        "Amplitude": (np.abs(weights) / np.abs(weights).max(), palette.SHADES, 0, 1),
        "Phase (°)": (np.degrees(np.angle(weights)), "twilight", -180, 180),
    }
    for number, left, (name, (values, shades, low, high)) in zip(
        ("", "2"), (0.48, 0.79), maps.items(), strict=True
    ):
        where = {"xaxis": f"x{number}", "yaxis": f"y{number}", "name": name, "showlegend": False}
        bar = {
            "title": name,
            "x": left + 0.18,
            "y": 0.73,
            "len": 0.5,
            "thickness": 10,
            "xanchor": "left",
        }
        look = {"colorscale": shades, "colorbar": bar}
        if isinstance(array, Lattice):
            z = values.reshape(array.shape)
            figure.add_heatmap(x=array.ys, y=array.xs, z=z, zmin=low, zmax=high, **look, **where)
        else:
            marker = look | {"color": values, "cmin": low, "cmax": high, "size": 9}
            figure.add_scatter(x=array.y, y=array.x, mode="markers", marker=marker, **where)
        figure.layout[f"xaxis{number}"] = {
            "domain": [left, left + 0.18],
            "title": "y (λ)",
            "anchor": f"y{number}",
        }
        figure.layout[f"yaxis{number}"] = {
            "domain": [0.52, 0.93],
            "title": {"text": "x (λ)", "standoff": 0},
            "anchor": f"x{number}",
            "autorange": "reversed",
        }
