"""How each kind of study is drawn. A module named here has two functions:

`design_plot(problem, x)` is quick enough for a live view, and `result_figure(results)` is the
plotly figure of a card or a report, which sets the first result beside any others.
"""

from importlib import import_module
from types import ModuleType

from swarmbeam import Study

PICTURES = {
    "array": "linear_plots",
    "planar": "planar_plots",
    "tradeoff": "pencil_plots",
    "thinning": "pencil_plots",
    "aperiodic": "pencil_plots",
    "dipoles": "dipole_plots",
    "e_patch": "fullwave_plots",
    "ground_plane": "fullwave_plots",
    "function": "function_plots",
}


def pictures_of(study: Study) -> ModuleType:
    return import_module(f"swarmbeam_widgets.{PICTURES[study.kind]}")
