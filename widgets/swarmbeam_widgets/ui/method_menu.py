"""Methods as a lesson offers or lists them."""

from collections.abc import Iterable

import ipywidgets as ui

from swarmbeam_widgets.ui.methods import method_help, method_name, method_options
from swarmbeam_widgets.ui.page import help_html, help_text, styled


class MethodMenu(ui.Dropdown):
    """It offers methods by their readable names. `help_line` describes the one that is chosen."""

    def __init__(self, label: str, tooltip: str, methods: Iterable[str]) -> None:
        super().__init__(options=method_options(methods), description=label, tooltip=tooltip)
        self.help_line = styled(help_text(""), "sb-method-help")
        self.observe(lambda _: self._describe(), "value")
        self._describe()

    def _describe(self) -> None:
        self.help_line.value = help_html(method_help(self.value))


def methods_html(methods: Iterable[str]) -> str:
    """A line of help for each method, to go under a table that names them."""
    known = [method for method in dict.fromkeys(methods) if method_help(method)]
    return "".join(help_html(f"{method_name(each)}: {method_help(each)}") for each in known)
