"""How long a page's kernel lives, with the server's real settings and a clock that skips."""

import re
import time
import urllib.error
from contextlib import closing
from pathlib import Path

import websocket

from servers import DIRECT, PATIENCE, serving

ROOT = Path(__file__).parents[3]


class Tab:
    """A page's connection to its kernel. It answers pings only when it is told to."""

    def __init__(self, address):
        with DIRECT.open(f"{address}/voila/render/index.ipynb") as page:
            (kernel,) = set(re.findall(r'"kernelId": "([\w-]+)"', page.read().decode()))
        self.kernel = f"{address}/api/kernels/{kernel}"
        channels = f"{self.kernel.replace('http', 'ws')}/channels?session_id={kernel}"
        self.socket = websocket.create_connection(
            channels, timeout=PATIENCE, http_no_proxy=["127.0.0.1"]
        )

    def answer_pings(self):
        """Reading answers them. The reply to a ping of our own shows that all have been read."""
        self.socket.ping()
        while self.socket.recv_data_frame(control_frame=True)[0] != websocket.ABNF.OPCODE_PONG:
            pass

    def has_kernel(self):
        try:
            DIRECT.open(self.kernel).close()
        except urllib.error.HTTPError as error:
            assert error.code == 404
            return False
        return True

    def close(self):
        self.socket.shutdown()


def test_a_vanished_browsers_kernel_goes_in_about_five_minutes_and_a_readers_stays():
    promise = " ".join((ROOT / "docs/teaching.md").read_text("utf-8").split())
    assert "about five minutes after a browser has vanished" in promise
    with (
        serving("serve", program=[str(ROOT / "tests/fast_clock.py")]) as (address, _),
        closing(Tab(address)) as reading,
        closing(Tab(address)) as vanished,
    ):

        def let_pass(minutes):
            for _ in range(6 * minutes):
                DIRECT.open(f"{address}/skip/10").close()
                reading.answer_pings()

        vanished.answer_pings()
        let_pass(minutes=3)
        assert vanished.has_kernel()  # the network may yet come back
        let_pass(minutes=3)
        for _ in range(100):  # ending a process takes real time
            if vanished.has_kernel():
                time.sleep(0.2)
        assert not vanished.has_kernel()
        let_pass(minutes=20)
        assert reading.has_kernel()
