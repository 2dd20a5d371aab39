from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.player import Player


class Counting:
    iteration = 0

    @property
    def done(self):
        return self.iteration >= 5

    def step(self, iterations):
        self.iteration += iterations

    def frame(self):
        return Frame({})

    def reset(self):
        self.iteration = 0


def test_each_start_is_announced_once_and_before_its_first_step():
    scene, starts = Counting(), []
    player = Player(scene, LiveView({"plot": 100}))
    player.on_start = lambda: starts.append(scene.iteration)
    player.reset()
    assert starts == []
    player.step()
    player.toggle()
    player.rush(scene.reset)
    assert starts == [0, 1, 0]
