"""A result as a card: its verdict, its figures, and plots to zoom into."""

from collections.abc import Mapping

import ipywidgets as ui

from swarmbeam import Result
from swarmbeam_widgets.plots.choose import pictures_of
from swarmbeam_widgets.plots.ports import port_figures
from swarmbeam_widgets.ui.figure import Figure
from swarmbeam_widgets.ui.page import App, Note, table_html, warning_lines


def result_card(result: Result) -> ui.Widget:
    """What a notebook shows for a result."""
    card = Report()
    card.show({"This design": result})
    title = f"{result.study.title}: " if result.study.title else ""
    verdict = Note(title + verdict_lines(result), "good" if result.met else "bad")
    return App(verdict, Note(warning_lines(result.warnings), "warning"), card)


def verdict_lines(result: Result) -> str:
    """The headline and the notes, without the warnings, which are shown apart."""
    return "\n".join([result.headline(), *result.notes()[len(result.warnings) :]])


def facts_table(results: Mapping[str, Result]) -> str:
    facts = {name: result.facts() for name, result in results.items()}
    keys = list(next(iter(facts.values())))
    rows = [
        [name, "met" if result.met else "not met", *(facts[name].get(key, "") for key in keys)]
        for name, result in results.items()
    ]
    if len(keys) > 7:  # too wide for a page, so each design gets a column
        columns = zip(["Verdict", *keys], *(cells[1:] for cells in rows), strict=True)
        return table_html(["", *results], columns)
    return table_html(["Design", "Verdict", *keys], rows)


class PortFigures(ui.HBox):
    """Hidden unless the first result has a Touchstone file."""

    def __init__(self) -> None:
        super().__init__(layout={"flex_flow": "row wrap", "display": "none"})
        self._drawn: list[Result] = []
        self._beam = 0
        self._widgets: list[Figure] = []

    def show(self, results: Mapping[str, Result], beam: int = 0) -> None:
        if list(map(id, results.values())) == list(map(id, self._drawn)) and beam == self._beam:
            return
        self._drawn, self._beam = list(results.values()), beam
        figures = port_figures(results, beam)
        self.layout.display = None if figures else "none"
        for widget, figure in zip(self._widgets, figures, strict=False):
            widget.show(figure)
        if figures and not self._widgets:
            self.children = self._widgets = [Figure(figure) for figure in figures]
            for widget in self._widgets:
                widget.layout.flex, widget.layout.min_width = "1 1 300px", "0"


class Report(ui.VBox):
    """Results side by side, drawn against the mask of the first."""

    def __init__(self) -> None:
        self._table, self._ports = ui.HTML(), PortFigures()
        self._figure: Figure | None = None
        super().__init__([self._table])

    def show(self, results: Mapping[str, Result]) -> None:
        self._table.value = facts_table(results)
        figure = pictures_of(next(iter(results.values())).study).result_figure(results)
        if self._figure:
            self._figure.show(figure)
        else:
            self._figure = Figure(figure)
            self.children = [self._table, self._figure, self._ports]
        self._ports.show(results)
