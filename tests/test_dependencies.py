"""What pyproject.toml asks for. CI also runs on the lowest versions, with .ci/lowest.py."""

import ast
import platform
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIRED = [Requirement(line) for line in PROJECT["dependencies"]]
NAMES = {requirement.name for requirement in REQUIRED if requirement.marker is None}


def imported_packages():
    for path in [*ROOT.glob("kit/**/*.py"), *ROOT.glob("widgets/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                yield node.module.partition(".")[0]


def test_everything_that_we_import_is_asked_for():
    ours, optional = {"swarmbeam", "swarmbeam_widgets"}, {"distributed"}
    others = set(imported_packages()) - sys.stdlib_module_names - ours - optional
    providers = packages_distributions()
    assert {canonicalize_name(providers[name][0]) for name in others} - NAMES == set()


def test_ci_knows_the_lowest_version_of_each():
    lowest = runpy.run_path(str(ROOT / ".ci/lowest.py"))["lowest_versions"]()
    assert set(lowest) == NAMES


def test_binder_pins_versions_that_are_allowed():
    lines = (ROOT / "binder/requirements.txt").read_text("utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for requirement in REQUIRED:
        if requirement.marker is None:
            assert pins[requirement.name] in requirement.specifier


@pytest.mark.parametrize(
    ("system", "machine", "has_later_wheels"),
    [
        ("darwin", "x86_64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("win32", "AMD64", True),
    ],
)
@pytest.mark.parametrize(
    ("name", "last", "later"),
    [
        ("numba", "0.62.1", "0.63.0"),
        ("argon2-cffi-bindings", "25.1.0", "26.2.0"),
        ("nbconvert", "7.17.2", "7.18.0"),  # which needs turbohtml
    ],
)
def test_only_an_intel_mac_is_held_back(name, last, later, system, machine, has_later_wheels):
    """The versions are what `pip download --platform macosx_13_0_x86_64` finds wheels for."""

    def allowed(version):
        computer = {"sys_platform": system, "platform_machine": machine}
        return all(
            version in each.specifier
            for each in REQUIRED
            if each.name == name and (each.marker is None or each.marker.evaluate(computer))
        )

    assert allowed(last)
    assert allowed(later) == has_later_wheels


def test_run_py_says_when_python_is_too_new_for_an_intel_mac(tmp_path, monkeypatch):
    copy = tmp_path / "run.py"
    copy.write_bytes((ROOT / "run.py").read_bytes())
    (tmp_path / "pyproject.toml").touch()
    main = runpy.run_path(str(copy))["main"]
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"Python 3\.11 to 3\.13"):
        patch.setattr(sys, "platform", "darwin")
        patch.setattr(sys, "version_info", (3, 14, 0))
        patch.setattr(platform, "machine", lambda: "x86_64")
        main([])
