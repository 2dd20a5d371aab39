"""The dashboards and the lessons' apps. They draw what the engine computes, and hold no physics.

Public: the names here, and those that the notebooks call in `swarmbeam_widgets.lessons`.
"""

from typing import Any

__all__ = ["DipoleArray", "Layouts", "Race", "SectorDesigner", "Workbench", "Yagi", "curves"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a page or a command imports only what it shows.
    match name:
        case "DipoleArray":
            from swarmbeam_widgets.dashboards.dipole_array import DipoleArray

            return DipoleArray
        case "Layouts":
            from swarmbeam_widgets.dashboards.layouts import Layouts

            return Layouts
        case "Race":
            from swarmbeam_widgets.dashboards.race import Race

            return Race
        case "SectorDesigner":
            from swarmbeam_widgets.dashboards.sector_designer import SectorDesigner

            return SectorDesigner
        case "Workbench":
            from swarmbeam_widgets.dashboards.workbench import Workbench

            return Workbench
        case "Yagi":
            from swarmbeam_widgets.dashboards.yagi import Yagi

            return Yagi
        case "curves":
            from swarmbeam_widgets.ui.figure import curves

            return curves
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
