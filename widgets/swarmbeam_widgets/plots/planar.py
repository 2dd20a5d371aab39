"""Pictures of a planar array: two cuts, a map of every direction, and a pattern to turn in 3-D."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from swarmbeam import Result
from swarmbeam.arrays.directions import from_elevation_azimuth
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask
from swarmbeam.arrays.scan import SphereScan, SurfaceScan
from swarmbeam.arrays.surface_masks import SectorMask
from swarmbeam.arrays.units import to_db
from swarmbeam.arrays.verdict import over_limits
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.problems.masks.what_if import band_edges, held_band
from swarmbeam.problems.problem import Problem
from swarmbeam_widgets.plots.elements import Face
from swarmbeam_widgets.plots.linear import (
    BAND_COLORS,
    LEVEL_LABEL,
    band_levels,
    level_plot,
    limit_marks,
)
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Mark, Plot

CUTS = ("elevation", "azimuth")
FLOOR_DB = -45
MAP_PIXELS = 160


class Sky:
    """The pictures of one pattern over the half-space in front, or over the whole sphere."""

    def __init__(self, far_field: FarField, band: Mapping[float, FarField] | None = None) -> None:
        """`band` has the pattern at other frequencies, which the cuts show too."""
        assert isinstance(far_field.scan, SurfaceScan)
        self.far_field, self.scan, self.level = far_field, far_field.scan, far_field.level_db
        self.band = band or {}
        self.through = self.scan.aim
        """Where the cuts cross."""

    @staticmethod
    def of(result: Result) -> "Sky":
        return Sky(result.far_field())

    @staticmethod
    def at(problem: Problem, x: np.ndarray) -> "Sky":
        """The first beam at a point of the search."""
        assert isinstance(problem, MaskProblem)
        weights = problem.weights(x)
        return Sky(problem.far_fields(weights)[0], band_edges(problem.band, weights, 0))

    def path(self, cut: str) -> tuple[np.ndarray, np.ndarray]:
        """The angles along a cut, and their unit vectors."""
        circle = self.scan.mask.principal_cuts(self.through)[CUTS.index(cut)]
        angles = circle.degrees(self.scan.array.size.max() * np.ptp(circle.span) / 180)
        return angles, circle.directions(angles)

    def cut_plot(self, cut: str, behind: Sequence[Mark] = (), dragged: bool = False) -> Plot:
        """Where the mask is `dragged`, its editor draws it; else the limits on this cut show."""
        mask, (angles, vectors) = self.scan.mask, self.path(cut)
        upper, lower, _ = mask.limits_at(vectors)
        held = np.where(np.isfinite(lower), lower, np.nan)
        if isinstance(mask, SectorMask):
            own = getattr(mask, cut)
        else:
            own = CutMask([[[0, upper.min()]]], span=(angles[0], angles[-1]))
        if dragged and isinstance(mask, SectorMask):
            drawn = [marks.line(angles, held, palette.MASK, "lowers summed", width=1, dashed=True)]
        else:
            drawn = limit_marks(angles, upper, lower)
        other = next(each for each in mask.principal_cuts(self.through) if each.name != cut)
        title = f"{cut.title()} cut at {other.through_deg:z.0f}°"
        options: dict[str, Any] = {"label": f"{cut.title()} (°)", "limits": (upper, lower)}
        options["in_band"] = band_levels(self.band, vectors)
        plot = level_plot(
            title, angles, self.level(vectors), own, [*drawn, *behind], draw_mask=False, **options
        )
        plot["marks"][-1]["name"] = ""
        return plot

    def _map_grid(self) -> tuple[tuple[Any, ...], tuple[Mark, Mark]]:
        """Which of the scan's rows and columns are pixels, and the axes across and up.

        The array stands upright, as in `Face`, so u and the elevation grow down the map.
        """
        scan = self.scan
        if not isinstance(scan, SphereScan):
            u_step, v_step = (1 + len(side) // MAP_PIXELS for side in (scan.grid.u, scan.grid.v))
            return np.s_[::-u_step, ::v_step], disc_axes()
        # The scan crowds at the mask's corners, and pixels must be even.
        span = scan.mask.spans[0]
        rows = _nearest(scan.rows, *span, MAP_PIXELS // 2)
        columns = _nearest(scan.columns, -180, 180, MAP_PIXELS)
        if isinstance(scan.mask, SectorMask):
            across = marks.axis("Azimuth (°)", -180, 180, step=90)
            up = marks.axis("Up, −elevation (°)", -span[1], -span[0], step=45)
            return np.ix_(rows[::-1], columns), (across, up)
        axes = marks.axis("φ (°)", -180, 180, step=90), marks.axis("θ (°)", *span, step=45)
        return np.ix_(rows, columns), axes

    def map_plot(self, title: str = "Every direction") -> Plot:
        scan, (every, axes) = self.scan, self._map_grid()
        levels = to_db(self.far_field.sampled[scan.side][:2]) - self.far_field.peak.power_db
        violated = scan.as_map(over_limits(levels, scan.limits).max(axis=0), 0) > TOLERANCE_DB
        image = marks.image(
            scan.as_map(levels[0])[every].T,
            FLOOR_DB,
            0,
            f"−{-FLOOR_DB}…0 dB",
            violated=violated[every].T,
        )
        key = marks.band([], [], [], palette.VIOLATION, "violation")
        drawn = [image, key] if violated.any() else [image]
        return marks.plot(title, *axes, drawn, square=not isinstance(scan, SphereScan))

    def plots(self) -> dict[str, Plot]:
        return {cut: self.cut_plot(cut) for cut in CUTS} | {"map": self.map_plot()}


def disc_axes() -> tuple[Mark, Mark]:
    """For the directions in front of an upright panel, whose x axis points down."""
    return marks.axis("Across, v", -1, 1), marks.axis("Up, −u", -1, 1)


def _nearest(samples: np.ndarray, low: float, high: float, pixels: int) -> np.ndarray:
    """The index of the sample that is nearest to the middle of each pixel."""
    middles = low + (high - low) * (np.arange(pixels) + 0.5) / pixels
    return np.interp(middles, samples, np.arange(len(samples))).round().astype(int)


def design_plot(problem: MaskProblem, x: np.ndarray) -> Plot:
    return Sky.at(problem, x).map_plot()


def result_figure(results: Mapping[str, Result]) -> Any:
    from swarmbeam_widgets.ui.figure import GRID, blank_figure

    skies = {name: Sky.of(result) for name, result in results.items()}
    sky, figure = next(iter(skies.values())), blank_figure("", "", 620, showlegend=True)
    first = next(iter(results.values()))
    add_surface(figure, sky)
    face = Face.of(first.study) if first.study.array else Face.flat(first.array())
    _add_weight_maps(figure, face, first.weights)
    band = held_band(first)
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
        in_band = band_levels(band, vectors)
        for (name, level), color in zip(in_band.items(), BAND_COLORS, strict=False):
            line = {"color": color, "width": 1.2, "dash": "dot"}
            figure.add_scatter(x=angles, y=level, name=name, line=line, **where)
        for (name, each), color in zip(skies.items(), palette.SERIES, strict=False):
            figure.add_scatter(
                x=angles, y=each.level(vectors), name=escape(name), line_color=color, **where
            )
        x: dict[str, Any] = {"domain": [left, left + 0.46], "title": f"{cut.title()} (°)"}
        x["dtick"] = np.ptp(angles) / 6
        y = {"domain": [0, 0.33], "title": LEVEL_LABEL, "range": [-50, 3]}
        figure.layout[f"xaxis{number}"] = x | {"anchor": f"y{number}", "gridcolor": GRID}
        figure.layout[f"yaxis{number}"] = y | {"anchor": f"x{number}", "gridcolor": GRID}
    return figure


def add_surface(figure: Any, sky: Sky) -> None:
    """The panel stands upright and faces forwards, so x, and a positive elevation, point down."""
    angles = np.linspace(-90, 90, int(np.clip(12 * max(sky.scan.array.size), 91, 181)))
    azimuths = angles
    if isinstance(sky.scan, SphereScan):
        azimuths = np.linspace(-180, 180, 2 * len(angles) - 1)
    u, v, w = vectors = from_elevation_azimuth(angles[:, None], azimuths)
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


def _add_weight_maps(figure: Any, face: Face, weights: np.ndarray) -> None:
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
        if face.gridded:
            grid = {"x": np.unique(face.across), "y": np.unique(face.up), "z": face.cells(values).T}
            figure.add_heatmap(zmin=low, zmax=high, **grid, **look, **where)
        else:
            marker = look | {"color": values, "cmin": low, "cmax": high, "size": 9}
            figure.add_scatter(x=face.across, y=face.up, mode="markers", marker=marker, **where)
        figure.layout[f"xaxis{number}"] = {
            "domain": [left, left + 0.18],
            "title": face.label,
            "anchor": f"y{number}",
        }
        figure.layout[f"yaxis{number}"] = {
            "domain": [0.52, 0.93],
            "title": {"text": "Up (λ)", "standoff": 0},
            "anchor": f"x{number}",
        }
