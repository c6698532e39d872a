"""The page behind a lab's sign-in proxy. Everything here listens on 127.0.0.1 alone."""

import base64
import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from pipeline.core.problems import Refusal
from pipeline.web.guard import Access
from tests.support import ROOT, bolted_test
from tests.web.browsing import IN_BROWSER, drop, eventually, open_tab, press, required
from tests.web.serving import serving

PASSWORD, HEADER = "a password for a test", "X-Forwarded-User"
NGINX = """daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server {{
        listen 127.0.0.1:{port} ssl;
        ssl_certificate cert.pem; ssl_certificate_key key.pem;
        auth_basic lab; auth_basic_user_file people;
        {location}
    }}
}}"""


def signed_as(page, headers):
    page.auth = ("anyone", PASSWORD)
    page.headers.update(headers)
    return page.correct("A1.csv", {"notes": "Seen"}, by="Typed")


@pytest.mark.parametrize(
    ("proxies", "by"), [(("127.0.0.1",), "Zoë"), (("127.0.0.2",), "Typed"), ((), "Typed")]
)
def test_the_header_names_the_person_only_if_it_comes_from_the_proxy(open_page, proxies, by):
    page = open_page(Access(password=PASSWORD, user_header=HEADER * bool(proxies), proxies=proxies))
    headers = {HEADER.encode(): "Zoë".encode(), b"X-Forwarded-For": b"127.0.0.2"}
    assert signed_as(page, headers).status_code == 200
    assert [row["by"] for row in page.view("report")["corrections"]] == [by]


@pytest.mark.parametrize("names", [[], [""], ["Sent by the browser", "Added by the proxy"]])
def test_the_proxy_must_name_one_person(open_page, lab, names):
    page = open_page(Access(password=PASSWORD, user_header=HEADER, proxies=("127.0.0.1",)))
    assert signed_as(page, [(HEADER, name) for name in names]).status_code == 403
    assert not (lab.root / "corrections").exists()


@pytest.mark.parametrize(
    "options",
    [
        {"password": PASSWORD, "user_header": HEADER},
        {"password": PASSWORD, "proxies": ("127.0.0.1",)},
        {"password": PASSWORD, "user_header": HEADER, "proxies": ("localhost",)},
        {"user_header": HEADER, "proxies": ("127.0.0.1",)},
    ],
)
def test_a_proxy_needs_its_header_its_address_and_the_password(options):
    with pytest.raises(Refusal):
        Access(**options)


def manuals_location(server):
    """The manual's own example, so that it is what is tested."""
    manual = (ROOT / "docs/review-page.md").read_text(encoding="utf-8")
    encoded = base64.b64encode(f"proxy:{PASSWORD}".encode()).decode()
    location = re.search(r"(?s)```nginx\n(.*?)```", manual)[1]
    return location.replace("127.0.0.1:8640", urlsplit(server).netloc).replace("ENCODED", encoded)


@contextmanager
def behind_nginx(folder, nginx, server):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    certificate = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=lab"
    subprocess.run(["openssl", *certificate.split()], cwd=folder, check=True, capture_output=True)
    (folder / "people").write_text("technician:{PLAIN}their own\n")
    (folder / "nginx.conf").write_text(NGINX.format(port=port, location=manuals_location(server)))

    def is_listening():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            eventually(is_listening, True)
            yield f"https://127.0.0.1:{port}/"
        finally:
            process.terminate()


@IN_BROWSER
def test_a_test_is_dropped_corrected_and_issued_behind_tls(browser, lab, tmp_path_factory):
    nginx = required(shutil.which("nginx", path=f"{os.defpath}:/usr/sbin"), "nginx")
    required(shutil.which("openssl"), "openssl")
    lab.drop("shared/settings.toml", "approval = true\nsettle_seconds = 0\n")
    options = ("--jobs", "1", "--user-header", HEADER, "--proxy", "127.0.0.1")
    person = {"username": "technician", "password": "their own"}
    with (
        serving(lab.root, *options, password=PASSWORD) as server,
        behind_nginx(tmp_path_factory.mktemp("nginx"), nginx, server.address) as address,
        open_tab(browser, address, ignore_https_errors=True, http_credentials=person) as tab,
    ):
        tab.goto("#/tests?series=shared")
        drop(tab, "S1.csv", bolted_test() + b"\n" * 1_100_000)  # past nginx's usual limit
        tab.get_by_label("Failure mode").fill("Tear-out")
        tab.keyboard.press("Enter")
        press(tab, "Save…")
        expect(tab.get_by_label("Signed in as")).to_have_value("technician")
        tab.get_by_label("Reason").fill("Seen after the test")
        press(tab, "Save")
        eventually(lambda: lab.column("shared/failure-modes", "failure_mode"), ["Tear-out"])
        tab.goto("#/report?series=shared")
        tab.get_by_role("button", name="Issue revision").click()
        press(tab, "Issue")
        expect(tab.get_by_role("link", name="Open the PDF")).to_be_visible()
    assert ",technician,S1," in (lab.root / "corrections/shared.csv").read_text()
    assert "Issued by technician" in lab.pages("shared")[0]
