"""The method of moments for thin wires."""

from swarmbeam.solvers.mom.dipoles import (
    MOST_DIPOLES,
    SEARCH_MODES,
    BeamFigures,
    Dipoles,
    Drive,
    Driven,
)
from swarmbeam.solvers.mom.wires import (
    Wires,
    check_wire,
    compiled,
    decibels,
    fine_modes,
    mode_shapes,
    reflection,
    swr,
    wire_modes,
)

__all__ = [
    "MOST_DIPOLES",
    "SEARCH_MODES",
    "BeamFigures",
    "Dipoles",
    "Drive",
    "Driven",
    "Wires",
    "check_wire",
    "compiled",
    "decibels",
    "fine_modes",
    "mode_shapes",
    "reflection",
    "swr",
    "wire_modes",
]
