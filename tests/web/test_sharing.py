"""When the person's name is taken from a sign-in proxy's header."""

import pytest

from pipeline.core.problems import Refusal
from pipeline.web.guard import Access

PASSWORD, HEADER = "a password for a test", "X-Forwarded-User"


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
