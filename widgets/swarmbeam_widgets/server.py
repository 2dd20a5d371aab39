"""`swarmbeam serve`: the notebooks as dashboards, in Voila."""

import threading
import webbrowser
from pathlib import Path
from typing import Any

import zmq
from tornado.ioloop import IOLoop
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from swarmbeam_widgets.hosting import LOOPBACK, OwnKernel, choose_port, notebooks

FRONT_DOOR = "/voila/render/workbench.ipynb"


class Page(TornadoVoilaHandler):
    async def get(self, path: str | None = None) -> None:
        # Asking for the token sets the cookie with which a closing tab ends its own kernel.
        self.xsrf_token  # noqa: B018
        await super().get(path)


class Dashboards(Voila):
    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(Path(__file__).parent / "template"))

    def init_settings(self) -> dict[str, Any]:
        # Refusing other host names keeps web pages from reaching us by DNS rebinding.
        guard = {"allow_remote_access": False}
        return super().init_settings() | guard | {"websocket_ping_timeout": 30_000}

    def init_handlers(self) -> list[Any]:
        front_door = ("/", RedirectHandler, {"url": FRONT_DOOR, "permanent": False})
        handlers = [
            (path, Page if handler is TornadoVoilaHandler else handler, *options)
            for path, handler, *options in super().init_handlers()
        ]
        return [front_door, *handlers]


def serve(port: int | None = None, open_browser: bool = True) -> None:
    port = choose_port(port, 8866)
    config = Config()
    config.Voila.update(
        ip=LOOPBACK, port=port, port_retries=0, open_browser=False, log_level="ERROR"
    )
    config.VoilaConfiguration.kernel_spec_manager_class = OwnKernel
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.extension_denylist = ["jupyterlab-plotly"]  # figure.py draws for us
    config.KernelManager.transport_encryption = "auto" if zmq.has("curve") else "disabled"
    # A closed tab leaves its kernel behind, unless idle ones with no page are ended.
    config.MappingKernelManager.update(cull_idle_timeout=300, cull_interval=60)
    app = Dashboards(config=config)
    app.initialize([str(notebooks())])
    IOLoop.current().add_callback(_announce, f"http://{LOOPBACK}:{port}/", open_browser)
    app.start()


def _announce(address: str, open_browser: bool) -> None:
    print(f"swarmbeam is at {address}  (Ctrl-C stops it)", flush=True)

    def launch() -> None:
        if not webbrowser.open(address):
            print("No browser was found. Open that address in one yourself.", flush=True)

    if open_browser:
        threading.Thread(target=launch, daemon=True).start()
