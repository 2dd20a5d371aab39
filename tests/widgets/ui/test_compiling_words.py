"""A page says that it is compiling while it is, and at no other time."""

import threading

import pytest

from servers import PATIENCE
from swarmbeam import compile_log
from swarmbeam.compiling import njit
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.ui.compiling import compiling_words
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.player import Player


@njit
def inner():
    return 1


@njit
def outer():
    return inner() + 1


def test_progress_counts_a_kernels_parts(monkeypatch):
    said = []
    monkeypatch.setattr(compile_log, "listeners", [lambda: said.append(compiling_words())])
    assert outer() == outer() == 2
    assert [words.partition(": ")[2] for words in said] == [
        "outer, part 1 of 2…",
        "outer, part 2 of 2…",
        "",
    ]


class Slow:
    """A scene that compiles, and then computes, each until its view has said something new."""

    iteration, done = 0, False

    def watch(self, view):
        self.said, self.spoken = [], threading.Semaphore(0)
        view.observe(self.hear, "frame")

    def hear(self, change):
        self.said.append(change.new["status"])
        self.spoken.release()

    def step(self, iterations=1):
        while self.spoken.acquire(blocking=False):
            pass
        for progress in (compile_log.Progress("fly", 2, 7), None):
            compile_log.progress = progress
            assert self.spoken.acquire(timeout=PATIENCE)
        self.iteration += iterations
        return self.frame()

    def frame(self):
        return Frame({}, "Done")


@pytest.mark.parametrize("kind", [Player, Explorer])
def test_the_status_line_follows_the_compiler(kind):
    scene = Slow()
    if kind is Player:
        player = Player(scene, LiveView({"plot": 100}))
        scene.watch(player.view)
        player.step()
    else:
        explorer = Explorer(scene.step, {"plot": 100}, {}, slow=True)
        scene.watch(explorer.view)
        explorer.redraw()
    at = scene.said.index("Compiling the engine for this machine: fly, part 3 of 7…")
    assert scene.said[at + 1] == ("Starting…" if kind is Player else "Computing…")
    assert scene.said[-1] == "Done"
