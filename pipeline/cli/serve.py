"""The command that serves the review page."""

import os
import sys
import threading
from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.options import WorkspaceArgument
from pipeline.cli.stopping import until_stopped
from pipeline.cli.workspaces import Jobs


def serve(
    workspace: WorkspaceArgument = Path(),
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="8640, or a free one, by default.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any other needs RCFIT_PASSWORD.")
    ] = "127.0.0.1",
    name: Annotated[
        list[str] | None,
        typer.Option(help="A host name by which others reach it. Needs RCFIT_PASSWORD."),
    ] = None,
    user_header: Annotated[
        str, typer.Option(help="The header in which your sign-in proxy names the person.")
    ] = "",
    proxy: Annotated[
        list[str] | None,
        typer.Option(help="The IP address of that proxy. Needs RCFIT_PASSWORD."),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    jobs: Jobs = None,
) -> None:
    """Open the page where tests are dropped, checked and corrected, until Ctrl-C."""
    import webbrowser

    from pipeline.web import server
    from pipeline.web.guard import PASSWORD_VARIABLE, Access
    from pipeline.workspace.review.session import Review
    from pipeline.workspace.run import RunOptions, open_workspace

    password, proxies = os.environ.get(PASSWORD_VARIABLE, ""), tuple(proxy or ())
    access = Access(host, tuple(name or ()), password, user_header=user_header, proxies=proxies)
    review = Review(open_workspace(workspace.resolve()), RunOptions(jobs=jobs))

    def announce(address: str) -> None:
        print(f"The review page is at {address}")
        print("Leave this window open while you use it. Ctrl-C stops.")
        if access.is_shared:
            print("The password travels unencrypted unless TLS is in front of this server.")
        sys.stdout.flush()  # a program that started this one is waiting for the address
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with until_stopped():
        server.serve(review, access, port, announce)
    print("Stopped.")
