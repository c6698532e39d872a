import asyncio
import csv
import io
import re
import socket
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import urlsplit

import httpx
import pytest
from PIL import Image

from pipeline.core import limits
from pipeline.web import guard
from pipeline.web.guard import TOKEN_HEADER, Access
from pipeline.workspace.folders import PACKAGE, Workspace
from pipeline.workspace.store.locks import holding
from tests.support import bolted_test
from tests.web.serving import serving

PASSWORD = "a password for a test"
HALF = b"the first half,"
SCRIPTED_SVG = b'<svg xmlns="http://www.w3.org/2000/svg"><script>document.title=1</script></svg>'


def files_under(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and ".rcfit" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def changing_paths(page):
    paths = [route.path for route in page.app.routes if "POST" in getattr(route, "methods", ())]
    assert {"/api/uploads", "/api/corrections", "/api/settings", "/api/issues"} <= set(paths)
    return paths


def link(path, target):
    try:
        path.symlink_to(target, target_is_directory=target.is_dir())
    except OSError:
        pytest.skip("this user may not make links")


@pytest.mark.parametrize("options", [("--host", "0.0.0.0"), ("--name", "lab.example")])
def test_sharing_needs_a_password(lab, rcfit, monkeypatch, options):
    monkeypatch.delenv("RCFIT_PASSWORD", raising=False)
    monkeypatch.setattr("pipeline.web.server.serve", lambda *_: pytest.fail("it would listen"))
    answer = rcfit("serve", lab.root, *options)
    assert answer.code == 2
    assert "RCFIT_PASSWORD" in answer.err
    assert "TLS" in answer.err


def test_the_password_covers_every_address(open_page, monkeypatch):
    monkeypatch.setattr(guard, "_WRONG_PASSWORD_PAUSE", 0)
    page = open_page(Access(names=("lab.example",), password=PASSWORD))
    for path in [route.path for route in page.app.routes]:
        assert page.get(path).status_code == 401
        assert page.post(path, auth=("anyone", "wrong")).status_code == 401
    assert page.get("/", headers={"Authorization": "Basic %"}).status_code == 401
    for host, status in {"lab.example": 200, "192.0.2.7:8640": 200, "other.example": 400}.items():
        response = page.get("/", auth=("anyone", PASSWORD), headers={"Host": host})
        assert response.status_code == status


def test_a_foreign_host_is_refused(page):
    for host in ("other.example", "127.0.0.1.other.example", "192.0.2.7", "", "["):
        response = page.get("/api/activity", headers={"Host": host})
        assert response.status_code == 400
        assert page.access.token not in response.text
    for host in ("127.0.0.1:8640", "localhost:8640", "[::1]:8640"):
        assert page.get("/api/activity", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "navigate"},
        {TOKEN_HEADER: ""},
        {TOKEN_HEADER: "a guess"},
    ],
)
def test_every_change_is_protected_against_other_sites(page, lab, headers):
    before = files_under(lab.root)
    read = [route.path for route in page.app.routes if "GET" in getattr(route, "methods", ())]
    for path in changing_paths(page):
        query = {"series": "angles", "name": "new.csv"}
        assert page.post(path, params=query, json=query, headers=headers).status_code == 403
        assert page.get(path, params=query).status_code == 405 or path in read
    assert files_under(lab.root) == before


def test_another_site_may_link_to_the_page_but_not_read_or_frame_it(page):
    foreign = {"Sec-Fetch-Site": "cross-site"}
    assert page.get("/api/activity", headers=foreign).status_code == 403
    response = page.get("/", headers=foreign | {"Sec-Fetch-Mode": "navigate"})
    assert response.status_code == 200
    assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]
    assert "access-control-allow-origin" not in response.headers


def test_no_name_leads_an_upload_elsewhere(page, tmp_path):
    before = files_under(tmp_path)
    names = ["..", ".", "../x.csv", "..\\x.csv", "a/b.csv", str(tmp_path / "x.csv"), "C:x.csv"]
    names += ["", " ", ".hidden", "NUL.csv", "x.csv.", "x\0.csv", "x\n.csv", "x.part", "x" * 300]
    for name in names:
        assert page.upload(name, b"1").status_code == 400, name
        assert page.upload("x.csv", b"1", series=name).status_code == 400, name
    assert files_under(tmp_path) == before


def test_no_name_reads_a_file_elsewhere(page, lab, tmp_path):
    Image.new("RGB", (8, 8)).save(tmp_path / "private.png")
    (tmp_path / "private.csv").write_bytes(bolted_test())
    for up in ("../../../", f"{tmp_path}/", "..\\..\\..\\"):
        for path in ("/files/photo", "/files/logo"):
            query = {"series": "angles", "name": f"{up}private.png"}
            assert page.get(path, params=query).status_code == 404
        assert page.ask("preview", file=f"{up}private.csv").status_code == 404
        assert page.ask("settings", values={"logo": f"{up}private.png"}).status_code == 400
        assert page.get("/files/report", params={"series": up}).status_code == 404
        assert page.correct("A1.csv", {"exclude": "yes"}, series=up).status_code == 404
    assert page.get("/static/%2e%2e/app.py").status_code == 404


def test_no_link_is_followed_out_of_the_workspace(page, lab, tmp_path):
    outside = tmp_path / "outside"
    outside.mkdir()
    Image.new("RGB", (8, 8)).save(outside / "A1.png")
    (outside / "angles.pdf").write_bytes(b"private")
    (outside / "B1.csv").write_bytes(bolted_test())
    for name in ("raw_data/linked", "corrections", "reports"):
        link(lab.root / name, outside)
    link(lab.root / "raw_data/angles/A1.png", outside / "A1.png")
    before = files_under(outside)
    assert page.upload("x.csv", b"1", series="linked").status_code == 400
    assert page.ask("settings", series="linked", values={"title": "x"}).status_code == 400
    assert page.correct("A1.csv", {"exclude": "yes"}).status_code == 400
    for path in ("/files/photo", "/files/logo", "/files/report"):
        assert page.get(path, params={"series": "angles", "name": "A1.png"}).status_code == 404
    assert files_under(outside) == before


def test_nothing_that_was_uploaded_can_run(page):
    picture = io.BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "PNG")
    uploads = {"logo.svg": SCRIPTED_SVG, "A1.png": picture.getvalue() + b"<script>"}
    uploads |= {"A2.jpg": SCRIPTED_SVG, "page.html": b"<script></script>"}
    for name, content in uploads.items():
        assert page.upload(name, content).status_code == 200

    def fetch(route, name):
        return page.get(f"/files/{route}", params={"series": "angles", "name": name})

    assert "sandbox" in fetch("logo", "logo.svg").headers["Content-Security-Policy"]
    assert fetch("logo", "A2.jpg").headers["X-Content-Type-Options"] == "nosniff"
    assert fetch("photo", "A1.png").headers["Content-Type"] == "image/jpeg"
    assert b"<script>" not in fetch("photo", "A1.png").content
    assert fetch("photo", "A2.jpg").status_code == 400
    assert {fetch(route, "page.html").status_code for route in ("photo", "logo")} == {404}


def test_the_page_makes_no_markup_of_text_and_fetches_nothing_from_elsewhere(page):
    policy = page.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'; script-src 'self';" in policy
    assert "require-trusted-types-for 'script'" in policy
    text = b"".join(files_under(PACKAGE / "web/static").values()).decode()
    assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|\beval\(", text)
    assert set(re.findall(r"https?://[^\"']+", text)) == {"http://www.w3.org/2000/svg"}


@pytest.mark.parametrize(("states_its_size", "pieces_read"), [(True, 0), (False, 81)])
def test_an_upload_past_the_limit_is_refused_and_never_held(
    page, lab, monkeypatch, states_its_size, pieces_read
):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 20_000_000)
    before, pieces, sent = files_under(lab.root), [], []
    headers = {"host": "127.0.0.1", TOKEN_HEADER.lower(): page.access.token}
    headers |= {"content-length": "30000000"} if states_its_size else {}
    scope = {"type": "http", "method": "POST", "path": "/api/uploads"}
    scope["query_string"] = b"series=new&name=endless.csv"
    scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]

    async def receive():
        pieces.append(250_000)
        return {"type": "http.request", "body": bytes(pieces[-1]), "more_body": True}

    async def send(message):
        sent.append(message)

    with ThreadPoolExecutor() as thread:  # this one may have Playwright's event loop
        tracemalloc.start()
        thread.submit(asyncio.run, page.app(scope, receive, send)).result()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert sent[0]["status"] == 400
    assert b"too large" in sent[1]["body"]
    assert len(pieces) == pieces_read
    assert peak < limits.MAX_FILE_BYTES / 4
    assert files_under(lab.root) == before
    assert not list(lab.root.glob(".rcfit/**/*"))


def test_a_killed_server_loses_no_correction_and_leaves_no_half_file(lab):
    lab.drop("angles/A1.csv", bolted_test())
    saved, enough = [], threading.Event()

    def keep_saving(server, person):
        with server.client() as client, suppress(httpx.TransportError):
            for count in range(1000):
                body = {"series": "angles", "file": "A1.csv", "by": person, "reason": "A note"}
                note = f"{person} {count}"
                response = client.post("api/corrections", json=body | {"values": {"notes": note}})
                response.raise_for_status()
                saved.append(note)
                if len(saved) > 6:
                    enough.set()

    with holding(Workspace(lab.root)), serving(lab.root) as server, server.client() as client:
        address = urlsplit(server.address)
        assert address.hostname == "127.0.0.1"
        with (
            socket.create_connection(("127.0.0.1", address.port)) as half,
            ThreadPoolExecutor() as pool,
        ):
            half.sendall(
                b"POST /api/uploads?series=angles&name=half.csv HTTP/1.1\r\nHost: 127.0.0.1\r\n"
                b"Content-Length: 900000\r\nX-Rcfit-Token: %b\r\n\r\n%b"
                % (client.headers[TOKEN_HEADER].encode(), HALF * 5000)
            )
            savers = [pool.submit(keep_saving, server, person) for person in ("One", "Two")]
            enough.wait(60)
            time.sleep(0.02)  # into the middle of the next save
            server.process.kill()
        assert [saver.result() for saver in savers] == [None, None]
    assert len(saved) > 6
    with (lab.root / "corrections/angles.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert set(saved) <= {row["value"] for row in rows}
    assert all(row["reason"] == "A note" and len(row["sha256"]) == 64 for row in rows)
    assert list(files_under(lab.root / "raw_data")) == ["angles/A1.csv"]
    copies = [path for path in lab.root.rglob("*") if path.is_file() and HALF in path.read_bytes()]
    assert copies == []
