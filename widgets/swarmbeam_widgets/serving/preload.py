"""Importing this does the slow first steps that most pages share. It compiles nothing."""

import swarmbeam_widgets.apps.exercise
import swarmbeam_widgets.apps.experiment
import swarmbeam_widgets.dashboards.workbench  # noqa: F401
from swarmbeam import Study, analyze
from swarmbeam_widgets.plots.choose import pictures_of

# pydantic builds its checks, and plotly loads its classes, when each is first used.
_result = analyze(Study(array={"elements": 4}, design={"taper": "chebyshev", "sidelobe_db": -20}))
pictures_of(_result.study).result_figure({"": _result}).to_json()
