"""Serving the desk, on this machine only."""

import logging
from collections.abc import Callable
from typing import Any

from waitress.server import create_server

from exchange_notices.desk.app import LARGEST_REQUEST, create_app
from exchange_notices.faults import refusal
from exchange_notices.workspace import Workspace


def run(port: int, announce: Callable[[str], None]) -> None:
    app = create_app(Workspace.require())
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no news
    try:
        # Past Flask's own limit, so that a file a little too large gets a page that explains.
        server: Any = create_server(
            app, host="127.0.0.1", port=port, max_request_body_size=2 * LARGEST_REQUEST
        )
    except OSError as error:
        raise refusal(
            f"port {port} cannot be used ({error.strerror}); choose another with --port"
        ) from None
    announce(f"http://127.0.0.1:{server.effective_port}/")
    server.run()
