"""`orderbound serve`."""

import contextlib
import os
import signal
import sys
import tempfile

import uvicorn

from orderbound_api.logs import configure_logs
from orderbound_api.settings import METRICS_FOLDER, Settings

# Longer than a proxy keeps an idle connection, so that the proxy never picks one that is closing.
_KEEP_ALIVE_SECONDS = 75


def serve(settings: Settings) -> None:
    configure_logs(settings.log_level)
    # uvicorn raises the signal again after its drain; a drained service has succeeded.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with contextlib.ExitStack() as cleanup:
        if settings.workers > 1:
            os.environ[METRICS_FOLDER] = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="orderbound-"))
        uvicorn.run(
            "orderbound_api.main:create_app",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            ws="none",
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        )
