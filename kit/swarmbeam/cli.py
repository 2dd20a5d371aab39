"""The command line. Exit status: 0 done, 1 `solve` did not meet its goal, 2 bad input."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

import swarmbeam
from swarmbeam.files import disk
from swarmbeam.files.study import METHODS

NOT_MET, BAD_INPUT = 1, 2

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
Port = Annotated[int | None, typer.Option(help="The port; by default the first free one.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]


@app.command()
def serve(port: Port = None, no_browser: NoBrowser = False) -> None:
    """Open the dashboards and the course in a browser."""
    from swarmbeam_widgets.server import serve

    serve(port, open_browser=not no_browser)


@app.command()
def lab(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("swarmbeam-notebooks"),
    port: Port = None,
    no_browser: NoBrowser = False,
) -> None:
    """Copy the notebooks to DIR, keeping any that you edited, and open JupyterLab."""
    from swarmbeam_widgets.lab import lab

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
    method: Annotated[str | None, typer.Option(help=f"One of {', '.join(METHODS)}.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same design.")] = None,
    evaluations: Evaluations = None,
    out: Out = None,
) -> None:
    """Search for a design. Ctrl-C keeps the best so far."""
    _check(out)
    run = swarmbeam.start(study, method=method, seed=seed, evaluations=evaluations)
    with _bar("Compiling (the first run only)") as show:
        result = run.finish(lambda run: show(run.status(), run.evaluations, run.budget))
    _report(result, out)
    if not result.met:
        raise typer.Exit(NOT_MET)


@app.command()
def analyze(
    study: Study,
    weights: Annotated[Path | None, typer.Option(help="A CSV file, a row per element.")] = None,
    out: Out = None,
) -> None:
    """Judge the given weights, or the study's [design], or else uniform weights."""
    _check(out)
    _report(swarmbeam.analyze(study, weights), out)


@app.command()
def bound(study: Study, out: Out = None) -> None:
    """Say whether any weights can meet the mask, and with how much room."""
    _check(out)
    with _bar("Bounding"):
        room = swarmbeam.bound(study)
    _report(room, out)


def _check(out: Path | None) -> None:
    if out:
        disk.check_writable(out)


def _report(outcome: "swarmbeam.Result | swarmbeam.Bound", out: Path | None) -> None:
    print(_printable(str(outcome)))
    if out:
        outcome.save(out)


def _printable(text: str) -> str:
    """A title from a file must not send control codes to the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


@contextmanager
def _bar(label: str) -> Iterator[Callable[[str, int, int], None]]:
    """A progress bar on a terminal, and nothing in a pipe."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda text, done, of: bar.update(task, description=text, completed=done, total=of)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe may have no code for a character of a title.
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        app()
    except swarmbeam.InputError as error:
        print(f"error: {_printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
