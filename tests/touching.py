"""A finger on the screen. Playwright's own can tap, but cannot drag."""


def centre(target):
    target.hover()  # which waits until it is in view, has stopped moving, and is not covered
    box = target.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


class Finger:
    def __init__(self, page):
        self.screen = page.context.new_cdp_session(page)
        self.screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def touch(self, x, y, *moves):
        """Down at a point, through each of `moves` from there, and up."""
        events = [("touchStart", [{"x": x, "y": y}])]
        events += [("touchMove", [{"x": x + across, "y": y + down}]) for across, down in moves]
        for kind, points in [*events, ("touchEnd", [])]:
            self.screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
