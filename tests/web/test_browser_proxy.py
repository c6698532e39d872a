"""Both browsers behind nginx, with TLS and sign-in. Everything here listens on 127.0.0.1 alone."""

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

from tests.support import ROOT, bolted_test
from tests.web.browsing import DROP, IN_BROWSER, PASTE, drop, eventually, open_tab, press, required
from tests.web.firefox import open_firefox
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
    (folder / "people").write_text("technician:{PLAIN}theirs\n")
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


@pytest.fixture
def proxied(lab, tmp_path_factory):
    """The address of a page that is reached through TLS, by those who have signed in."""
    nginx = required(shutil.which("nginx", path=f"{os.defpath}:/usr/sbin"), "nginx")
    required(shutil.which("openssl"), "openssl")
    lab.drop("shared/settings.toml", "approval = true\n")
    options = ("--jobs", "1", "--user-header", HEADER, "--proxy", "127.0.0.1")
    with (
        serving(lab.root, *options, password=PASSWORD) as server,
        behind_nginx(tmp_path_factory.mktemp("nginx"), nginx, server.address) as address,
    ):
        yield address


@IN_BROWSER
def test_chromium_drops_corrects_and_issues_behind_tls(browser, proxied, lab):
    person = {"username": "technician", "password": "theirs"}
    with open_tab(browser, proxied, ignore_https_errors=True, http_credentials=person) as tab:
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
        expect(tab.get_by_role("dialog")).to_have_count(0)  # it stays until reports/ has the PDF
        expect(tab.get_by_role("link", name="Open the PDF")).to_be_visible()
    assert ",technician,S1," in (lab.root / "corrections/shared.csv").read_text()
    assert "Issued by technician" in lab.pages("shared")[0]


@pytest.fixture
def firefox(tmp_path_factory):
    with open_firefox(tmp_path_factory.mktemp("profile")) as firefox:
        yield firefox


@IN_BROWSER
def test_firefox_does_the_main_flows_behind_tls(firefox, proxied, lab):
    def sign(confirm):
        firefox.type("//dialog//input[@name='reason']", "Seen in Firefox")
        firefox.press(confirm, within="//dialog")
        firefox.find("//body[not(dialog)]")

    def column(key):
        return lab.column("shared/parameters", key)

    firefox.goto(proxied.replace("//", "//technician:theirs@") + "static/icon.svg")
    firefox.goto(f"{proxied}#/tests?series=shared")
    files = [[f"S{seed}.csv", bolted_test(seed=seed).decode()] for seed in (1, 2)]
    firefox.call(DROP, "//div[@class='drop-area']", files)
    firefox.find("//h2[.='Uploads: 2 added']")
    firefox.call(DROP, "//div[@class='drop-area']", [["S2.csv", bolted_test(R0=21).decode()]])
    firefox.find("//dialog//figure[2]/*[@role='img']")
    sign("Replace")
    eventually(lambda: [round(float(R0)) for R0 in column("R0")], [19, 21])

    firefox.goto(f"{proxied}#/specimen?series=shared&file=S1.csv")
    firefox.find("//h1[contains(., 'S1')]")
    firefox.drag("//*[@aria-label='Window end']", -200)
    firefox.press("Save…")
    sign("Save")
    eventually(lambda: [float(end) < 0.35 for end in column("window_end")], [True, False])

    firefox.goto(f"{proxied}#/register?series=shared")
    firefox.call(PASTE, "//input[@data-cell='A1']", "specimen\theat\r\nS1\tH1\r\nS2\tH")
    firefox.type("//input[@data-cell='B3']", "2")
    firefox.press("Save…")
    sign("Save")
    eventually(lambda: [row.get("heat") for row in lab.rows("shared/parameters")], ["H1", "H2"])

    firefox.press("Files")
    firefox.press("Withdraw…", within="//tr[.//a='S1.csv']")
    sign("Withdraw")
    eventually(lambda: column("specimen"), ["S2"])
    firefox.press("Restore…")
    sign("Restore")
    eventually(lambda: column("heat"), ["H1", "H2"])
    assert float(column("window_end")[0]) < 0.35

    firefox.press("Report")
    firefox.click("//button[starts-with(., 'Issue revision')][not(@disabled)]")
    firefox.press("Issue", within="//dialog")
    firefox.find("//body[not(dialog)]")
    firefox.find("//a[.='Open the PDF']")
    assert "Issued by technician" in lab.pages("shared")[0]
    assert lab.json("file-history/0001/change.json")["by"] == "technician"
