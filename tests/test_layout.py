"""What import-linter cannot see: cycles inside a folder, and imports by a module's name."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

from swarmbeam.problems.fullwave import problem

ROOT = Path(__file__).parents[1]
BY_NAME = {"import_module", "resolve_name", "__import__"}


def test_no_import_goes_round_in_a_circle():
    """Late imports and those for type checking count too."""
    graph = grimp.build_graph("swarmbeam", "swarmbeam_widgets", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 150


def test_no_module_is_imported_by_a_string():
    sources = [path for root in ("kit", "widgets") for path in (ROOT / root).rglob("*.py")]
    assert len(sources) > 150
    for path in sources:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            name = getattr(node, "id", None) or getattr(node, "attr", None)
            assert name not in BY_NAME, path


def test_an_edit_of_any_full_wave_model_voids_the_cache(monkeypatch):
    read, versions = Path.read_bytes, {problem.solver_version.__wrapped__()}
    edited = ["e_patch.py", "ground_plane.py", "surface_wave.py", "kernels.py"]
    for name in edited:
        monkeypatch.setattr(
            Path, "read_bytes", lambda path, name=name: read(path) + b"#" * (path.name == name)
        )
        versions.add(problem.solver_version.__wrapped__())
    assert len(versions) == 1 + len(edited)
