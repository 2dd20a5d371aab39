"""The dashboards and the lessons' apps. They draw what the engine computes, and hold no physics.

Public: the names here, and those that the notebooks call in `swarmbeam_widgets.lessons`.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "DipoleArray": "dipole_array",
    "Race": "race",
    "SectorDesigner": "sector_designer",
    "Workbench": "workbench",
    "curves": "figure",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a page or a command imports only what it shows.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
