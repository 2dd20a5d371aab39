"""The table under a dashboard's plots, and whatever else is too slow to follow a search."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as ui

from swarmbeam import Result
from swarmbeam_widgets.reports.card import facts_table
from swarmbeam_widgets.ui.figure import Figure


class Figures(ui.HBox):
    """During a search it keeps its room but shows nothing, since it would be of an older design."""

    def __init__(self) -> None:
        self.table = ui.HTML()
        self.draw: Callable[[Mapping[str, Result]], Any] | None = None
        """Makes a plotly figure to stand beside the table."""
        self._figure: Figure | None = None
        self._drawn: list[Result] = []
        super().__init__([self.table])
        self.add_class("sb-figures")

    def wait(self) -> None:
        self.add_class("sb-waiting")

    def show(self, results: Mapping[str, Result]) -> None:
        self.table.value = facts_table(results)
        if self.draw and list(map(id, results.values())) != list(map(id, self._drawn)):
            self._drawn, figure = list(results.values()), self.draw(results)
            if self._figure:
                self._figure.show(figure)
            else:
                self._figure = Figure(figure)
                self.children = [self.table, self._figure]
        self.remove_class("sb-waiting")
