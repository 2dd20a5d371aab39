"""The menus that settle how an uploaded table is read. Each stands for a key of the study."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as ui

from swarmbeam.files.positions import LENGTHS
from swarmbeam_widgets.ui.page import menu

_AS_HEADED = ("as headed", None)
Options = list[tuple[str, Any]]
Menus = dict[str, tuple[str, str, Options]]
"""For each key: a label, a tip, and the options."""

POSITION_MENUS: Menus = {
    "unit": ("Length unit", "array.unit: of x, y and z", [(unit, unit) for unit in LENGTHS])
}
_UNITS: Options = [
    ("dB", "db"),
    ("gain, dBi", "dbi"),
    ("gain, dBd", "dbd"),
    ("loss, dB", "loss"),
    ("linear power", "power"),
    ("linear field", "field"),
]
_ANGLES: Options = [
    ("theta: from +z", "theta"),
    ("boresight: faces the horizon", "boresight"),
    ("elevation: faces up", "elevation"),
    ("cuts: two, as in MSI", "cuts"),
]


def element_menus(columns: Mapping[int, str]) -> Menus:
    """`columns` has the headings that may be the level, by their numbers."""
    headings = list(columns.values())
    options: Options = [
        (f"{number}: {title[:40]}", title if headings.count(title) == 1 else number)
        for number, title in list(columns.items())[:100]
    ]
    menus: Menus = {
        "column": ("Column", "element.column: the one that holds the levels", options),
        "unit": ("Unit", "element.unit: what the levels are", _UNITS),
        "angles": ("Angles", "element.angles: what they are measured from", _ANGLES),
        "angle_unit": (
            "Angle unit",
            "element.angle_unit",
            [("degrees", "deg"), ("radians", "rad")],
        ),
    }
    return {key: entry for key, entry in menus.items() if entry[2]}


class TableChoices(ui.VBox):
    """`read` is called with the chosen keys, whenever the user changes one."""

    def __init__(self, menus: Menus, read: Callable[[dict[str, Any]], None]) -> None:
        self._read, self._showing = read, False
        self._values = {key: [None, *(value for _, value in menus[key][2])] for key in menus}
        # A menu's values are places, since to a Dropdown None means that nothing is selected.
        self._menus = {
            key: menu(
                label, tip, [(text, at) for at, (text, _) in enumerate([_AS_HEADED, *options])]
            )
            for key, (label, tip, options) in menus.items()
        }
        for control in self._menus.values():
            control.observe(self._changed, "value")
        super().__init__(list(self._menus.values()))

    def show(self, keys: Mapping[str, Any]) -> None:
        """Follow the study, as after an undo."""
        self._showing = True
        for key, control in self._menus.items():
            values = self._values[key]
            control.value = values.index(keys.get(key)) if keys.get(key) in values else 0
        self._showing = False

    def _changed(self, change: object) -> None:
        if not self._showing:
            menus = self._menus.items()
            self._read({key: self._values[key][each.value] for key, each in menus if each.value})
