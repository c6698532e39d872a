"""Who may ask, and from where. docs/review-page.md gives the rules."""

import asyncio
import base64
import binascii
import ipaddress
import secrets
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pipeline.core.problems import Problem, Refusal
from pipeline.web.answers import refused

PASSWORD_VARIABLE = "RCFIT_PASSWORD"
TOKEN_HEADER = "X-Rcfit-Token"
_PERSON = "rcfit.person"  # a key of the request's scope
_SHORTEST_PASSWORD = 8
_WRONG_PASSWORD_PAUSE = 1.0  # seconds, one guess at a time
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; font-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache, private",
}


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_this_machine(host: str) -> bool:
    """Whether only this computer can be reached under this name or address."""
    address = _address(host)
    return address.is_loopback if address else host.casefold() == "localhost"


@dataclass(frozen=True)
class Access:
    """Where the server listens, and the further `names` by which it is reached.

    A sign-in proxy at one of the addresses `proxies` names the person in `user_header`.
    Raises Refusal if others could reach the server and there is no password.
    """

    host: str = "127.0.0.1"
    names: tuple[str, ...] = ()
    password: str = field(default="", repr=False)
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)
    user_header: str = ""
    proxies: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if bool(self.user_header) != bool(self.proxies) or not all(map(_address, self.proxies)):
            raise Refusal(
                "A person's name is taken from a header only if a known proxy sent it.",
                "Give both --user-header and --proxy, which is an IP address such as 127.0.0.1.",
            )
        if self.is_shared and len(self.password) < _SHORTEST_PASSWORD:
            raise Refusal(
                "Other computers could reach this address, so it needs a password.",
                f"Put one of {_SHORTEST_PASSWORD} characters or more in the environment variable "
                f"{PASSWORD_VARIABLE}, and put TLS in front of the server.",
            )

    @property
    def is_shared(self) -> bool:
        """Whether it is meant for other computers too."""
        return bool(self.names or self.proxies) or not is_this_machine(self.host)

    def is_proxy(self, client: str) -> bool:
        """Whether a connection from this address is the sign-in proxy's."""
        return _address(client) in map(_address, self.proxies)

    def answers_to(self, host_header: str) -> bool:
        """A foreign name may be one that a web site has pointed at us. An address cannot be."""
        try:
            name = urlsplit(f"//{host_header}").hostname or ""
        except ValueError:
            return False
        is_known = name in map(str.casefold, (self.host, *self.names))
        return is_known or is_this_machine(name) or bool(self.is_shared and _address(name))


class Guard:
    """Middleware that every request passes, and that gives every answer its protective headers."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access
        self._guessing = asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass the request on, or refuse it without reading its body."""

        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = await self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send_protected)

    async def _refusal(self, scope: Scope) -> Response | None:
        headers, is_change = Headers(scope=scope), scope["method"] not in ("GET", "HEAD")
        if not self._access.answers_to(headers.get("host", "")):
            remedy = "Use the address that rcfit printed, or start it with --name."
            return refused(Problem("rcfit does not answer to this name.", remedy), 400)
        if _is_cross_site(headers, is_change, scope["path"]):
            return refused(Problem("The request came from another site.", "Use rcfit's page."), 403)
        if self._access.password and not await self._has_password(headers):
            response = refused(Problem("The password is needed.", "Any user name will do."), 401)
            response.headers["WWW-Authenticate"] = 'Basic realm="rcfit", charset="UTF-8"'
            return response
        if not self._note_person(scope, headers):
            remedy = "Sign in again. If that fails, the proxy's set-up needs a look."
            return refused(Problem("The sign-in proxy did not say who you are.", remedy), 403)
        if is_change and not _is_same(headers.get(TOKEN_HEADER, ""), self._access.token):
            return refused(Problem("This page is from an earlier start.", "Load it again."), 403)
        return None

    def _note_person(self, scope: Scope, headers: Headers) -> bool:
        """Keep the name that the proxy gives, for `person_of`. False if it should and does not.

        A second header of that name would be one that the browser sent and the proxy let through.
        """
        client = scope.get("client")
        if not (client and self._access.is_proxy(client[0])):
            return True
        names = headers.getlist(self._access.user_header)
        scope[_PERSON] = _decoded(names[0]).strip() if len(names) == 1 else ""
        return bool(scope[_PERSON])

    async def _has_password(self, headers: Headers) -> bool:
        scheme, _, encoded = headers.get("authorization", "").partition(" ")
        if scheme.casefold() != "basic":
            return False
        try:
            given = base64.b64decode(encoded).decode().partition(":")[2]
        except (binascii.Error, ValueError):
            given = ""
        async with self._guessing:
            is_right = _is_same(given, self._access.password)
            if not is_right:
                await asyncio.sleep(_WRONG_PASSWORD_PAUSE)
        return is_right


def person_of(scope: Scope) -> str:
    """Who the sign-in proxy says is asking. Empty for a request that did not come through it."""
    return str(scope.get(_PERSON, ""))


def _decoded(header: str) -> str:
    """Headers are read as Latin-1, but most proxies send a name in UTF-8."""
    try:
        return header.encode("latin-1").decode()
    except UnicodeDecodeError:
        return header


def _is_same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))


def _is_cross_site(headers: Headers, is_change: bool, path: str) -> bool:
    """Another site may link to the page or to a report, and do nothing else."""
    origin = headers.get("origin")
    if origin is not None and origin.partition("://")[2].casefold() != headers["host"].casefold():
        return True
    is_link = headers.get("sec-fetch-mode") == "navigate" and not path.startswith("/api/")
    is_foreign = headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
    return is_foreign and (is_change or not is_link)
