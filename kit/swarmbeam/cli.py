"""The command line. Exit status: 0 done, 1 `solve` did not meet its goal, 2 bad input."""

import json
import sys
import tomllib
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from pathlib import Path
from typing import Annotated, Any, get_args

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

import swarmbeam
from swarmbeam.exports.formats import suffixes
from swarmbeam.files import disk
from swarmbeam.files.reading import Ambiguous, Angles, LevelUnit
from swarmbeam.study.loading import read_study
from swarmbeam.study.study import merged
from swarmbeam.study.tables.search import METHOD_NAMES

NOT_MET, BAD_INPUT, INTERRUPTED = 1, 2, 130

app = typer.Typer(
    help="Draw a pattern mask, and watch a swarm find the antenna array that meets it.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Study = Annotated[str, typer.Argument(help="A study file, or the name of a built-in case.")]
Out = Annotated[Path | None, typer.Option(help="Write the outcome to this JSON file.")]
Evaluations = Annotated[int | None, typer.Option(help="The most cost evaluations in a run.")]
Method = Annotated[str | None, typer.Option(help=f"One of {', '.join(METHOD_NAMES)}.")]
Goal = Annotated[str | None, typer.Option(help="For a mask: gain, eirp, margin or met.")]
Seed = Annotated[int | None, typer.Option(help="The same seed gives the same design.")]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change the study: --set array.elements=24"),
]
Checkpoint = Annotated[Path | None, typer.Option(help="Save progress here, and resume from it.")]
Workers = Annotated[int | None, typer.Option(help="Processes; by default one for each core.")]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")]
Port = Annotated[int | None, typer.Option(help="The port; by default the first free one.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]


@app.command()
def serve(
    port: Port = None,
    no_browser: NoBrowser = False,
    host: Annotated[str, typer.Option(help="0.0.0.0 serves other machines too.")] = "127.0.0.1",
    token: Annotated[
        str | None,
        typer.Option(envvar="SWARMBEAM_TOKEN", help="Beyond loopback, a random one by default."),
    ] = None,
) -> None:
    """Open the dashboards and the course in a browser."""
    from swarmbeam_widgets.serving.server import serve

    serve(port, not no_browser, host, token)


@app.command()
def lab(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("swarmbeam-notebooks"),
    port: Port = None,
    no_browser: NoBrowser = False,
) -> None:
    """Copy the notebooks to DIR, keeping any that you edited, and open JupyterLab."""
    from swarmbeam_widgets.serving.lab import lab

    lab(folder, port, open_browser=not no_browser)


@app.command()
def cases() -> None:
    """List the built-in cases."""
    width = max(map(len, swarmbeam.cases()))
    for name in swarmbeam.cases():
        print(f"{name:{width}}  {swarmbeam.load_study(name).title}")


@app.command()
def solve(
    study: Study,
    method: Method = None,
    goal: Goal = None,
    seed: Seed = None,
    evaluations: Evaluations = None,
    out: Out = None,
    changes: Changes = None,
    checkpoint: Checkpoint = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Search for a design. Ctrl-C keeps the best so far."""
    _check(out, checkpoint)
    with _bar("Starting (the very first run compiles)") as show:
        result = swarmbeam.solve(
            _load(study, changes),
            progress=lambda run: show(run.status(), run.evaluations, run.budget),
            checkpoint=checkpoint,
            workers=workers,
            scheduler=scheduler,
            method=method,
            goal=goal,
            seed=seed,
            evaluations=evaluations,
        )
    _report(result, out)
    if not result.met:
        raise typer.Exit(NOT_MET)


@app.command()
def analyze(
    study: Study,
    weights: Annotated[Path | None, typer.Option(help="A CSV file, a row per element.")] = None,
    out: Out = None,
    changes: Changes = None,
) -> None:
    """Judge the given weights, or the study's [design], or else uniform weights."""
    _check(out)
    with _bar("Analysing") as show:
        result = swarmbeam.analyze(_load(study, changes), weights, progress=show)
    _report(result, out)


@app.command()
def bound(study: Study, out: Out = None, changes: Changes = None) -> None:
    """Say whether any weights can meet the mask, and with how much margin."""
    _check(out)
    with _bar("Bounding"):
        found = swarmbeam.bound(_load(study, changes))
    _report(found, out)


@app.command()
def curve(
    study: Study,
    margins: Annotated[str | None, typer.Option(help="In dB, with commas between: 0,1,3")] = None,
    goal: Annotated[str | None, typer.Option(help="gain or eirp.")] = None,
    out: Out = None,
    changes: Changes = None,
) -> None:
    """Show the gain that is left as the side-lobe limits are lowered."""
    _check(out)
    try:
        margins_db = None if margins is None else [float(each) for each in margins.split(",")]
    except ValueError:
        raise swarmbeam.InputError(f"--margins should be like 0,1,3, not '{margins}'") from None
    with _bar("Starting") as show:
        found = swarmbeam.curve(
            _load(study, changes),
            margins_db,
            progress=lambda done, total: show(f"{done} of {total} margins", done, total),
            goal=goal,
        )
    _report(found, out)


@app.command()
def compare(
    study: Study,
    methods: Annotated[str, typer.Option(help="Methods, with commas between: pso,ga")],
    runs: Annotated[int, typer.Option(help="Seeds for each method.")] = 20,
    goal: Goal = None,
    evaluations: Evaluations = None,
    seed: Annotated[int | None, typer.Option(help="The first seed.")] = None,
    out: Out = None,
    changes: Changes = None,
    checkpoint: Checkpoint = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Run several methods on many seeds, with equal budgets. Ctrl-C keeps the finished runs."""
    _check(out, checkpoint)
    with _bar("Starting") as show:
        comparison = swarmbeam.compare(
            _load(study, changes),
            methods,
            runs,
            progress=lambda done, total: show(f"{done} of {total} runs", done, total),
            checkpoint=checkpoint,
            workers=workers,
            scheduler=scheduler,
            goal=goal,
            seed=seed,
            evaluations=evaluations,
        )
    _report(comparison, out)
    if not comparison.complete:
        raise typer.Exit(INTERRUPTED)


@app.command()
def export(
    result: Annotated[Path, typer.Argument(help="A result file, from solve or analyze.")],
    file: Annotated[
        Path, typer.Argument(help=f"Its extension is the format: {' '.join(suffixes())}")
    ],
) -> None:
    """Write a result in a form that the next tool reads."""
    loaded = swarmbeam.load_result(result)
    swarmbeam.export(loaded, file)
    for text in loaded.warnings:  # most formats have no place for them
        _show_warning(text)


@app.command()
def inspect(
    pattern_file: Annotated[Path, typer.Argument(help="A solver's far field, MSI, or a table.")],
    frequency_ghz: Annotated[
        float | None, typer.Option(help="Which of the file's to read.")
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="A table's column of levels: its heading or its number.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help=f"Of its levels: {', '.join(get_args(LevelUnit))}.")
    ] = None,
    angles: Annotated[
        str | None, typer.Option(help=f"What its angles mean: {', '.join(get_args(Angles))}.")
    ] = None,
    angle_unit: Annotated[str | None, typer.Option(help="deg or rad.")] = None,
    out: Out = None,
) -> None:
    """Show what is read from an element's pattern file, to catch a wrong axis or unit."""
    _check(out)
    with _bar("Reading"):
        try:
            pattern = swarmbeam.inspect(
                pattern_file,
                frequency_ghz,
                column=column,
                unit=unit,
                angles=angles,
                angle_unit=angle_unit,
            )
        except Ambiguous as error:
            raise Ambiguous(f"{error}. Here, element.KEY is the option --KEY") from None
    print(_printable(str(pattern)))
    if out:
        disk.write(out, json.dumps(pattern.summary(), indent=1) + "\n")


@app.command()
def grade(
    folder: Annotated[
        Path, typer.Argument(help="Files named capstone-, project- or answers-NUMBER.json.")
    ],
    out: Annotated[Path | None, typer.Option(help="Write a CSV row for each file here.")] = None,
    table: Annotated[Path | None, typer.Option(help="Write a CSV row for each student.")] = None,
) -> None:
    """Mark a class afresh: its capstones, final projects and answers to the exercises."""
    from swarmbeam_widgets.capstone.grading import to_csv
    from swarmbeam_widgets.marking import tables
    from swarmbeam_widgets.marking.folder import grade

    _check(out)
    _check(table)
    if out and table and out.resolve() == table.resolve():
        raise swarmbeam.InputError("--out and --table should be different files")
    with _bar("Marking"):
        marks = grade(folder)
    print(_printable(tables.summary(marks)))
    if out:
        disk.write(out, to_csv(marks.files))
    if table:
        disk.write(table, tables.class_csv(marks))


def _load(study: str, changes: list[str] | None) -> "swarmbeam.Study":
    edits = []
    for change in changes or []:
        key, equals, value = change.partition("=")
        quoted = f"{key} = '{value.strip()}'" if equals else change
        digits = key.strip() == "design.bits" and value.strip().isdigit()  # a string, not a number
        for text in (quoted,) if digits else (change, quoted):
            with suppress(tomllib.TOMLDecodeError):  # the second form lets a word go unquoted
                edits.append(tomllib.loads(text))
                break
        else:
            raise swarmbeam.InputError(f"--set should be like array.elements=24, not '{change}'")
    return read_study(study, reduce(merged, edits, dict[str, Any]()))


def _check(out: Path | None, checkpoint: Path | None = None) -> None:
    if out:
        disk.check_writable(out)
    if out and checkpoint and out.resolve() == checkpoint.resolve():
        raise swarmbeam.InputError("--out and --checkpoint should be different files")


def _report(outcome: Any, out: Path | None) -> None:
    print(_printable(str(outcome)))
    if out:
        outcome.save(out)


def _printable(text: str) -> str:
    """A title from a file must not send control codes to the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


@contextmanager
def _bar(label: str) -> Iterator[Callable[..., None]]:
    """A progress bar on a terminal, and nothing in a pipe."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda text, done=0, of=None: bar.update(
            task, description=text or label, completed=done, total=of
        )


def _show_warning(message: Warning | str, *origin: object, **options: object) -> None:
    """At once, since a search may be long, and without the line of code that Python adds."""
    print(f"warning: {_printable(str(message))}", file=sys.stderr)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe may have no code for a character of a title.
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    warnings.showwarning = _show_warning
    try:
        app()
    except swarmbeam.InputError as error:
        print(f"error: {_printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
