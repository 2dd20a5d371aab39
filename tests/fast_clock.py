"""The swarmbeam command, with a server whose clocks jump ahead at a request for /skip/SECONDS."""

import time
from datetime import timedelta

from jupyter_server.services.kernels import kernelmanager
from tornado.web import RequestHandler

from swarmbeam.cli import main
from swarmbeam_widgets.serving.server import Dashboards


class Skip(RequestHandler):
    seconds = 0

    def get(self, seconds):
        Skip.seconds += int(seconds)


if __name__ == "__main__":
    wall, monotonic, utcnow = time.time, time.monotonic, kernelmanager.utcnow
    time.time = lambda: wall() + Skip.seconds  # Tornado's clock
    time.monotonic = lambda: monotonic() + Skip.seconds  # asyncio's
    kernelmanager.utcnow = lambda: utcnow() + timedelta(seconds=Skip.seconds)
    handlers = Dashboards.init_handlers
    Dashboards.init_handlers = lambda app: [(r"/skip/(\d+)", Skip), *handlers(app)]
    main()
