"""One kernel that waits with its imports done, so that a page need not wait for them."""

import asyncio
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

from swarmbeam_widgets.ui.background import launch

RUN = "--IPKernelApp.exec_lines="
REPORT = RUN + "__import__('swarmbeam_widgets.serving.progress').serving.progress.report()"
PRELOAD = RUN + "__import__('swarmbeam_widgets.serving.preload')"
QUIET_SECONDS = 4
"""The next spare starts after this long, so that it does not slow the page that took the last."""


class KernelsWithSpare(AsyncMappingKernelManager):
    """A kernel serves one page, and is never handed out twice."""

    _spare: "asyncio.Future[str] | None" = None
    _spare_id = ""

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        spare, self._spare, self._spare_id = self._spare, None, ""
        launch(self.prepare(QUIET_SECONDS))
        kernel_id = await spare if spare else None
        if (
            kernel_id
            and kernel_id in self
            and await ensure_async(self.get_kernel(kernel_id).is_alive())
        ):
            return kernel_id
        return await super().start_kernel(**options, extra_arguments=[REPORT])

    async def prepare(self, delay: float = 0) -> None:
        await asyncio.sleep(delay)
        if self._spare is None:
            self._spare_id, prelude = self.new_kernel_id(), [REPORT, PRELOAD]
            starting = super().start_kernel(kernel_id=self._spare_id, extra_arguments=prelude)
            self._spare = asyncio.ensure_future(starting)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id != self._spare_id:
            await super().cull_kernel_if_idle(kernel_id)
