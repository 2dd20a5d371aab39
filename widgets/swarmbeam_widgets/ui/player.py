"""Play, pause, step and reset, for anything that advances an iteration at a time."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

import ipywidgets as ui

from swarmbeam_widgets.ui.background import Cancelled, explain, in_thread, launch
from swarmbeam_widgets.ui.compiling import show_wait
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import button

FRAME_SECONDS, SLOWEST_FRAME_SECONDS = 1 / 40, 1 / 3
USUAL_LAG = 0.1
"""Seconds. More is the sign of a busy server, where fewer frames keep the controls answering."""
ABANDONED_SECONDS = 90
"""A page that has painted nothing for this long is closed, and its run is paused."""
SPEEDS = {"¼×": 0.25, "½×": 0.5, "1×": 1.0, "2×": 2.0, "4×": 4.0, "16×": 16.0, "flat out": 1e6}


class Scene(Protocol):
    """`step` and `frame` run on a worker thread, so they must not touch widgets."""

    @property
    def iteration(self) -> int: ...

    @property
    def done(self) -> bool: ...

    def step(self, iterations: int) -> None: ...

    def frame(self) -> Frame: ...

    def reset(self) -> None: ...


def pace(iteration: int) -> float:
    """Iterations a second at 1×. Early ones change the most, so they get the most time."""
    return max(6.0, iteration / 4)


class Player(ui.HBox):
    def __init__(self, scene: Scene, view: LiveView) -> None:
        self.scene, self.view = scene, view
        self.on_rest: Callable[[], None] = lambda: None
        """Called whenever the scene has come to a stop, or has changed while stopped."""
        self.on_start: Callable[[], None] = lambda: None
        """Called just before the scene is first stepped after a rest, and after any edits."""
        self.playing = self._busy = self._rushing = self._started = False
        self._single_steps = 0
        self._waiting: list[Callable[[], None]] = []
        self.play_button = button("Play", "Run the search", self.toggle, button_style="primary")
        self.step_button = button("Step", "Advance by one iteration", self.step)
        self.reset_button = button("Reset", "Go back to the start, with this seed", self.reset)
        self.speed = ui.Dropdown(
            options=SPEEDS,
            value=1.0,
            description="Speed",
            tooltip="1× starts at six iterations a second, and quickens as the run goes on",
            style={"description_width": "initial"},
            layout={"width": "135px"},
        )
        super().__init__([self.play_button, self.step_button, self.reset_button, self.speed])
        self.add_class("sb-row")
        view.show(scene.frame())

    def toggle(self) -> None:
        if self.playing:
            self.pause()
            return
        if self.scene.done:
            self.reset()
        self.playing, self.play_button.description = True, "Pause"
        self._wake()

    def rush(self, edit: Callable[[], None]) -> None:
        """Edit the scene, and play flat out until the next pause, whatever the speed is set to."""
        self.playing, self._rushing, self.play_button.description = True, True, "Pause"
        self.change(edit)

    def pause(self) -> None:
        self._rushing = False
        self.playing, self.play_button.description = False, "Play"

    def step(self) -> None:
        self.pause()
        self._single_steps += 1
        self._wake()

    def reset(self) -> None:
        self.pause()
        self._single_steps = 0
        self.change(self.scene.reset)

    def lock(self, locked: bool) -> None:
        """Hold the run while its settings are invalid."""
        if locked:
            self.pause()
        self.play_button.disabled = self.step_button.disabled = locked

    def change(self, edit: Callable[[], None]) -> None:
        """Edit the scene between two steps, and never during one."""
        self._waiting.append(edit)
        self._wake()

    def _wake(self) -> None:
        if not self._busy:
            self._busy, self.view.heard = True, time.monotonic()
            launch(self._loop())

    async def _loop(self) -> None:
        try:
            while self._waiting or self.playing or self._single_steps:
                await self._play()
                with suppress(Cancelled):  # the scene is being replaced
                    self.view.show(await in_thread(self.scene.frame, self._show_wait))
            self.on_rest()
        except Exception as error:
            self.pause()
            self._single_steps = 0
            self.view.say(explain(error), "bad")
        finally:
            self._busy = self._started = False

    async def _play(self) -> None:
        owed, most, last = 1.0, 1, time.monotonic()
        while True:
            edited = bool(self._waiting)
            while self._waiting:
                self._waiting.pop(0)()
            if self.scene.done or last - self.view.heard > ABANDONED_SECONDS:
                self.pause()
                self._single_steps = 0
            if not self.playing and not self._single_steps:
                return
            if not self._started:
                self._started = True
                self.on_start()
            count = min(int(owed), most) if self.playing and not self._rushing else 1
            self._single_steps = max(self._single_steps - 1, 0)
            paced = not self._rushing and self.speed.value < SPEEDS["flat out"]
            if count or edited:
                stepping = await self._advance(count)
                # A chunk must fit in a frame, so that Pause and the sliders are heard at once.
                share = 0.3 if paced else 0.8
                most = max(min(2 * count, int(count * share * FRAME_SECONDS / stepping)), 1)
            if paced:
                period = min(
                    max(2 * (self.view.lag - USUAL_LAG), FRAME_SECONDS), SLOWEST_FRAME_SECONDS
                )
                await asyncio.sleep(max(last + period - time.monotonic(), 0))
            now = time.monotonic()
            rate = self.speed.value * pace(self.scene.iteration)
            owed, last = min(owed - count + rate * (now - last), most + 1), now

    async def _advance(self, count: int) -> float:
        """Step, and draw if the browser has kept up. Returns the seconds spent stepping."""

        def work() -> tuple[float, Frame | None]:
            started = time.perf_counter()
            self.scene.step(count)
            seconds = time.perf_counter() - started + 1e-9
            return seconds, self.scene.frame() if self.view.ready else None

        try:
            seconds, frame = await in_thread(work, self._show_wait)
        except Cancelled:  # the scene is being replaced
            return 1.0
        if frame:
            self.view.show(frame)
        return seconds

    def _show_wait(self) -> None:
        starting = self._started and self.scene.iteration == 0
        show_wait(self.view, "Starting…" if starting else "")
