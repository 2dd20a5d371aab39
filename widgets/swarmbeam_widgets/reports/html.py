"""A result as one HTML file, which opens with no network and no swarmbeam."""

from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from swarmbeam import Result
from swarmbeam.study import linked
from swarmbeam.study.toml_text import to_toml
from swarmbeam_widgets.plots.choose import pictures_of
from swarmbeam_widgets.plots.hardware import band_table, spread_figure
from swarmbeam_widgets.plots.ports import port_figures
from swarmbeam_widgets.reports.card import verdict_lines
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.figure import blank_figure
from swarmbeam_widgets.ui.live_view import static
from swarmbeam_widgets.ui.page import table_html, warning_lines
from swarmbeam_widgets.ui.shell import shared

PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}
body.sb-app {{ max-width: 1100px; margin: 2em auto; padding: 0 1em; font-size: 15px; }}
body {{ background: var(--sb-paper); }}
h1, h2 {{ font-family: var(--sb-serif); font-weight: 600; }}
pre {{ white-space: pre-wrap; overflow-wrap: anywhere; padding: 1em; }}
pre {{ border-radius: 5px; background: var(--sb-surface); font: 13px/1.5 var(--sb-mono); }}
</style>
<body class="sb-app">
<script>{script}</script>
<h1>{title}</h1>
<div class="sb-note" data-tone="{tone}">{verdict}</div>
{body}
<script>{plotly}</script>
</body>
</html>
"""


def to_html(result: Result) -> str:
    figures = [pictures_of(result.study).result_figure({"This design": result})]
    figures += port_figures({"This design": result})
    if result.hardware and result.hardware.builds:
        figures += map(spread_figure, result.hardware.builds.spreads)
    if result.history.cost:
        figures.append(_convergence(result))
    made = {"Method": result.method, "Seed": "none" if result.seed is None else result.seed}
    warnings = escape(warning_lines(result.warnings))
    sections = [
        f'<div class="sb-note" data-tone="warning">{warnings}</div>' if warnings else "",
        table_html(["Figure", "Value"], result.facts().items()),
        *map(_figure, figures),
        band_table(result),
        f"<h2>Design</h2>{_design(result)}",
        f"<h2>Study</h2><pre>{escape(_study(result))}</pre>",
        f"<h2>Made with</h2>{table_html(['What', 'Which'], (made | result.versions).items())}",
    ]
    return PAGE.format(
        title=escape(result.study.title or "Untitled study"),
        style=shared("theme.css") + static("style.css"),
        script=static("figure_look.js", "report.js"),
        plotly=get_plotlyjs(),
        tone="good" if result.met else "bad",
        verdict=escape(f"Verdict: {verdict_lines(result)}"),
        body="\n".join(sections),
    )


def _figure(figure: go.Figure) -> str:
    """report.js draws it."""
    return f'<div class="sb-figure" data-figure="{escape(figure.to_json())}"></div>'


def _convergence(result: Result) -> go.Figure:
    figure = blank_figure("Evaluations", "Best cost", 280, xaxis_type="log")
    line = {"color": palette.PATTERN, "shape": "hv"}
    return figure.add_scatter(x=result.history.evaluations, y=result.history.cost, line=line)


def _design(result: Result) -> str:
    if not result.beams:
        return f"<pre>{escape(to_toml(result.design or {}))}</pre>"
    rows = (
        [beam.name, number, *(f"{value:.4f}" for value in e.model_dump().values())]
        for beam in result.beams
        for number, e in enumerate(beam.elements, 1)
    )
    header = ["Beam", "Element", "x (λ)", "y (λ)", "z (λ)", "Amplitude", "Phase (°)"]
    return f"<details><summary>The weights</summary>{table_html(header, rows)}</details>"


def _study(result: Result) -> str:
    """A report is sent to others, so it names its files without the folders above them."""
    return to_toml(linked.with_names_only(result.study.to_dict()))
