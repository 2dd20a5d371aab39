"""The package as a user gets it, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from servers import DIRECT, serving
from swarmbeam_widgets.lessons import capstone

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source") / "swarmbeam"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    return copy


def install(requirement, folder):
    """Installs only swarmbeam into `folder`, and returns the environment that finds it there."""
    pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"
    run(*pip, "--target", folder, requirement)
    env = os.environ | {"PYTHONPATH": str(folder)}
    home = run(sys.executable, "-c", "import swarmbeam; print(swarmbeam.__file__)", env=env)
    assert Path(home.strip()).is_relative_to(folder)
    return env


def serves_the_workbench(env):
    with serving("serve", env=env) as (address, _), DIRECT.open(address) as page:
        text = page.read().decode()
    return "swarmbeam workbench" in text and "widget-view" in text and "an error" not in text


def test_a_wheel_works_and_a_second_process_compiles_nothing(source, here):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", here, source)
    env = install(next(here.glob("*.whl")), here / "site")
    assert serves_the_workbench(env)
    solve = sys.executable, "-m", "swarmbeam", "solve", "steered-null-30"
    first, second = (run(*solve, env=env | {"NUMBA_DEBUG_CACHE": "1"}) for _ in range(2))
    assert "data saved" in first
    assert "data loaded" in second
    assert "data saved" not in second
    assert ": met" in second

    (here / "class").mkdir()
    exercise = capstone.predict_spacing()
    answers = {"15-capstone": {exercise.kept.name: exercise.solution}}
    (here / "class/answers-1.json").write_text(json.dumps({"answers": answers}))
    assert "1 of " in run(sys.executable, "-m", "swarmbeam", "grade", "class", env=env)
    assert (here / "site/swarmbeam_widgets/capstone/project/briefs.csv").exists()


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_git_url_works(source, here):
    git = "git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "test"]):
        run(*git, *command)
    env = install(f"git+{source.as_uri()}", here / "site")
    # The wheel's test compiles and serves. Here it is enough that the same files arrive.
    assert ": met" in run(sys.executable, "-m", "swarmbeam", "analyze", "aperiodic-8", env=env)
    for shipped in ("workbench.ipynb", "index.html.j2", "live_view.js", "thinning.json"):
        assert any((here / "site").rglob(shipped)), shipped
