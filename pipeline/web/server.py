"""Listening on a port until the server is told to stop."""

import contextlib
import errno
import socket
import threading
from collections.abc import Callable

import uvicorn

from pipeline.core.problems import Refusal
from pipeline.web.app import create_app
from pipeline.web.guard import Access
from pipeline.workspace.log import LOG, logging_faults
from pipeline.workspace.review.session import Review
from pipeline.workspace.watching import warm_up

USUAL_PORT = 8640
_GRACE = 2  # seconds that a request may take to finish after Ctrl-C


def serve(
    review: Review, access: Access, port: int | None, on_ready: Callable[[str], None]
) -> None:
    """Serve until Ctrl-C. `on_ready` is given the page's address. Raises Refusal for a bad port.

    With no `port` the usual one is taken, or any free one if another program has that.
    """
    app = create_app(review, access)
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        ws="none",
        server_header=False,
        proxy_headers=False,  # the guard must see the address that really connected
        timeout_graceful_shutdown=_GRACE,
    )
    with listen(access.host, port) as listener, logging_faults(review.workspace.root / LOG):
        review.background.start()
        threading.Thread(target=warm_up, args=(False,), daemon=True).start()
        try:
            on_ready(_page_address(access.host, listener.getsockname()[1]))
            uvicorn.Server(config).run([listener])
        finally:
            review.background.stop()


def listen(host: str, port: int | None) -> socket.socket:
    """A listening socket, on a `port` as for `serve`. Raises Refusal if that cannot be had."""
    listener = _bind(host, port)
    # Its connections inherit this. Without it an answer's body waits some 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _bind(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if port is None:
        with contextlib.suppress(OSError):
            return socket.create_server((host, USUAL_PORT), family=family)
    try:
        return socket.create_server((host, port or 0), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Refusal(
                f"Another program is using port {port}.", "Give another --port."
            ) from None
        cause = f"rcfit cannot listen on {host}: {error.strerror}."
        raise Refusal(cause, "Check --host and --port.") from None


def _page_address(host: str, port: int) -> str:
    """A server on every address of this computer is reached from it by the loopback one."""
    reached = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{reached}]:{port}/" if ":" in reached else f"http://{reached}:{port}/"
