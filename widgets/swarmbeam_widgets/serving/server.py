"""`swarmbeam serve`: the notebooks as dashboards, in Voila."""

import ipaddress
import os
import secrets
import socket
import threading
import webbrowser
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import zmq
from jupyter_server.base.handlers import APIHandler
from tornado.ioloop import IOLoop
from tornado.web import RedirectHandler, authenticated
from traitlets.config import Config
from voila.app import Voila, VoilaKernelWebsocketHandler
from voila.tornado.handler import TornadoVoilaHandler

from swarmbeam import InputError
from swarmbeam_widgets.serving import warming
from swarmbeam_widgets.serving.hosting import (
    LOOPBACK,
    OwnKernel,
    choose_port,
    confinement,
    notebooks,
)
from swarmbeam_widgets.serving.progress import read_progress
from swarmbeam_widgets.serving.spare_kernel import KernelsWithSpare

FRONT_DOOR = "/voila/render/workbench.ipynb"
COMPILING = "/swarmbeam/compiling/"
SHORTEST_TOKEN = 8
SILENT_SECONDS = 240
"""A browser that has not answered for this long has vanished, and its kernel is ended."""
CHECK_SECONDS = 30
"""Between two pings, and between two looks for kernels to end."""


class Page(TornadoVoilaHandler):
    async def get(self, path: str | None = None) -> None:
        # Asking for the token sets the cookie with which a closing tab ends its own kernel.
        self.xsrf_token  # noqa: B018
        await super().get(path)


class Messages(VoilaKernelWebsocketHandler):
    async def open(self, *path: Any, **named: Any) -> None:
        # Otherwise TCP holds a small message back for up to 40 ms, in case another follows.
        self.set_nodelay(True)
        await super().open(*path, **named)

    def get_websocket_protocol(self) -> Any:
        # jupyter_server sends the pings. Tornado would send more, by the same settings, but it
        # takes their milliseconds for seconds and then prints a warning about them.
        protocol: Any = super().get_websocket_protocol()
        if protocol is not None:
            protocol.params.ping_interval = 0
        return protocol


class Compiling(APIHandler):
    """What a page's kernel is compiling, for the loading screen."""

    @authenticated
    def get(self, kernel_id: str) -> None:
        kernels, words = self.kernel_manager, ""
        if kernel_id in kernels:
            words = read_progress(kernels.get_kernel(kernel_id).connection_file)
        self.finish({"words": words})


def _with_progress(page_config: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Tells waiting.html.j2 that this server can be asked. Jupyter's own cannot."""
    return page_config | {"compilingUrl": COMPILING}


OWN_HANDLERS = {TornadoVoilaHandler: Page, VoilaKernelWebsocketHandler: Messages}


class Dashboards(Voila):
    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(Path(__file__).parent / "template"))

    def init_settings(self) -> dict[str, Any]:
        # With no token, refusing other host names keeps web pages from using DNS rebinding.
        guard = {"allow_remote_access": bool(self.token)}
        # These two are in milliseconds, unlike the settings whose names begin with "websocket".
        pings = {"ws_ping_interval": 1000 * CHECK_SECONDS, "ws_ping_timeout": 1000 * SILENT_SECONDS}
        return super().init_settings() | guard | pings

    def init_handlers(self) -> list[Any]:
        front_door = ("/", RedirectHandler, {"url": FRONT_DOOR, "permanent": False})
        handlers = [
            (path, OWN_HANDLERS.get(handler, handler), *options)
            for path, handler, *options in super().init_handlers()
        ]
        return [front_door, (rf"{COMPILING}([\w-]+)", Compiling), *handlers]


def serve(
    port: int | None = None,
    open_browser: bool = True,
    host: str = LOOPBACK,
    token: str | None = None,
) -> None:
    """Any address but loopback needs a token, and gets a random one if none is given."""
    ip = _resolved(host)
    if token is not None and len(token) < SHORTEST_TOKEN:
        raise InputError(f"a token should have at least {SHORTEST_TOKEN} characters")
    token = token or ("" if ip.is_loopback else secrets.token_urlsafe(12))
    port = choose_port(port, 8866, str(ip))
    warming.start()
    config = Config()
    config.Voila.update(
        ip=str(ip), port=port, token=token, port_retries=0, open_browser=False, log_level="ERROR"
    )
    config.VoilaConfiguration.multi_kernel_manager_class = KernelsWithSpare
    config.VoilaConfiguration.kernel_spec_manager_class = OwnKernel
    config.VoilaConfiguration.page_config_hook = _with_progress
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.extension_denylist = ["jupyterlab-plotly"]  # figure.py draws for us
    config.KernelManager.transport_encryption = "auto" if zmq.has("curve") else "disabled"
    # A browser that vanishes leaves its kernel behind, unless idle ones with no page are ended.
    config.MappingKernelManager.cull_idle_timeout = SILENT_SECONDS
    config.MappingKernelManager.cull_interval = CHECK_SECONDS
    os.environ.update(confinement())  # every kernel inherits it
    app = Dashboards(config=config)
    app.initialize([str(notebooks())])
    path = f":{port}/?{urlencode({'token': token})}" if token else f":{port}/"
    here = f"http://{LOOPBACK if ip.is_unspecified else ip}{path}"
    for_others = f"http://{socket.gethostname()}{path}" if ip.is_unspecified else ""
    IOLoop.current().add_callback(_announce, here, for_others, open_browser)
    IOLoop.current().add_callback(lambda: app.kernel_manager.prepare())
    app.start()


def _resolved(host: str) -> ipaddress.IPv4Address:
    try:
        return ipaddress.IPv4Address(socket.gethostbyname(host))
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"--host should be an IPv4 address of this machine, not '{host}'"
        ) from None


def _announce(address: str, for_others: str, open_browser: bool) -> None:
    print(f"swarmbeam is at {address}  (Ctrl-C stops it)", flush=True)
    if for_others:
        print(f"Other machines reach it at {for_others}", flush=True)

    def launch() -> None:
        if not webbrowser.open(address):
            print("No browser was found. Open that address in one yourself.", flush=True)

    if open_browser:
        threading.Thread(target=launch, daemon=True).start()
