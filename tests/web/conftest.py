import re
import threading
from importlib.util import find_spec

import httpx
import pytest
import uvicorn

from pipeline.web.app import create_app
from pipeline.web.guard import TOKEN_HEADER, Access
from pipeline.web.server import listen
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.session import Review
from pipeline.workspace.run import RunOptions
from tests.support import bolted_test

HAS_DRIVER = find_spec("playwright") is not None
if HAS_DRIVER:
    from tests.web.browsing import browser, server, shared_lab, tab  # noqa: F401 (fixtures)


class SkippedModule(pytest.Module):
    def collect(self):
        pytest.skip("The browser's driver is not installed: uv run --group browser pytest")


def pytest_pycollect_makemodule(module_path, parent):
    """Without Playwright, a file of browser tests is skipped whole."""
    needs_driver = re.search(
        r"(?m)^from (playwright|tests.web.browsing)", module_path.read_text("utf-8")
    )
    if needs_driver and not HAS_DRIVER:
        return SkippedModule.from_parent(parent, path=module_path)
    return None


class Site:
    """Hands each request to the `app` of the test in hand, so that one server does for all."""

    app = address = None

    async def __call__(self, scope, receive, send):
        await self.app(scope, receive, send)


class Page(httpx.Client):
    """The requests that the page makes, about the series "angles", with no updater behind them."""

    def __init__(self, site, root, access=None):
        self.access = access or Access()
        self.review = Review(Workspace(root), RunOptions())
        self.app = site.app = create_app(self.review, self.access)
        headers = {TOKEN_HEADER: self.access.token}
        super().__init__(base_url=site.address, headers=headers, trust_env=False, timeout=120)

    def view(self, name, /, **query):
        self.review.folders()
        self.review.held(query.get("series", "angles"), None)
        return self.get(f"/api/{name}", params={"series": "angles", **query}).json()

    def ask(self, name, /, **body):
        return self.post(f"/api/{name}", json={"series": "angles", **body})

    def preview(self, file, **values):
        return self.ask("preview", file=file, values=values).json()

    def group(self, file, **values):
        self.review.held("angles", None)
        return self.ask("group", file=file, values=values).json()

    def correct(self, file, values, **more):
        signed = {"by": "A technician", "reason": "Seen on the plot"}
        return self.ask("corrections", file=file, values=values, **signed | more)

    def upload(self, name, content, series="angles"):
        return self.post("/api/uploads", params={"series": series, "name": name}, content=content)


@pytest.fixture(scope="session")
def site():
    site = Site()
    config = uvicorn.Config(site, log_config=None, lifespan="off", ws="none", proxy_headers=False)
    running = uvicorn.Server(config)
    with listen("127.0.0.1", 0) as listener:
        site.address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=running.run, args=([listener],))
        thread.start()
        yield site
        running.should_exit = True
        thread.join()


@pytest.fixture
def open_page(site, lab):
    for number, R0 in enumerate((18, 19, 20), 1):
        lab.drop(f"angles/A{number}.csv", bolted_test(R0=R0, seed=number))
    return lambda access=None: Page(site, lab.root, access)


@pytest.fixture
def page(open_page):
    return open_page()
