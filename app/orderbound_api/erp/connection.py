"""Talk JSON to an ERP, page through its records, and keep secrets out of every message."""

import ipaddress
import sys
import time
from collections.abc import Callable, Iterator
from email.utils import mktime_tz, parsedate_tz
from typing import Any, TypeAlias

import httpx
from tqdm import tqdm

from orderbound.problems import refusal

Row: TypeAlias = dict[str, Any]

_TIMEOUT = httpx.Timeout(300, connect=20)
_BUSY = {429, 502, 503, 504}
_RETRY_SECONDS = (1, 4, 15)
_MAX_WAIT_SECONDS = 300
_MAX_MESSAGE_LENGTH = 300


class ErpError(OSError):
    """The ERP gave no usable reply, so a write may or may not have happened."""


class RefusedError(ErpError):
    """The ERP understood the call and turned it down, so nothing changed."""


class UnavailableError(ErpError):
    """The ERP stayed busy or out of reach, and nothing changed."""


def checked_address(text: str, *, allow_http: bool) -> str:
    """No message repeats the address, since it may hold a password."""
    try:
        url = httpx.URL(text.strip())
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host:
        raise refusal("url", "invalid_url", "the ERP's address must start with https:// or http:// and name a host")
    if url.userinfo or url.query or url.fragment:
        raise refusal("url", "invalid_url", "the ERP's address must hold no user, password, ? or #; give its base only")
    if url.scheme == "http" and not allow_http and not _is_loopback(url.host):
        message = "over http:// the secret would cross the network unencrypted; use https://, or add --allow-http"
        raise refusal("url", "unencrypted", message)
    return str(url).rstrip("/")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _retry_after(reply: httpx.Response) -> float:
    """The seconds that a busy server asks for. It gives them as a number or as a date, if at all."""
    text = reply.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    moment = parsedate_tz(text)
    return mktime_tz(moment) - time.time() if moment else 0.0


class Connection:
    def __init__(self, name: str, address: str, page_size: int) -> None:
        self.name, self.page_size = name, page_size
        self.secrets: list[str] = []
        # Redirects are not followed, so a secret goes only to the address given. Loopback needs no proxy.
        self.client = httpx.Client(
            base_url=address, timeout=_TIMEOUT, trust_env=not _is_loopback(httpx.URL(address).host)
        )

    def post(self, path: str, body: Row, *, is_write: bool = False) -> httpx.Response:
        """Tries again while the ERP is busy or out of reach, but never repeats a write that may have arrived."""
        waits = list(_RETRY_SECONDS)
        while True:
            try:
                reply = self.client.post(path, json=body)
            except httpx.HTTPError as error:
                failure = f"did not answer: {self.printable(str(error) or type(error).__name__)}"
                may_have_arrived, asked = not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout), 0.0
            else:
                if reply.status_code not in _BUSY:
                    return reply
                failure = f"is busy (status {reply.status_code})"
                may_have_arrived, asked = reply.status_code != 429, _retry_after(reply)
            failure = f"{self.name} at {self.client.base_url} {failure}"
            if is_write and may_have_arrived:
                raise ErpError(failure)
            if asked > _MAX_WAIT_SECONDS:
                raise UnavailableError(f"{failure}; try again in {asked:.0f} seconds, as it asks")
            if not waits:
                raise UnavailableError(f"{failure}; check the address, or try again later")
            seconds = max(waits.pop(0), asked)
            tqdm.write(f"{failure}; trying again in {seconds:.0f} s", sys.stderr)
            time.sleep(seconds)

    def json(self, reply: httpx.Response) -> Any:
        try:
            return reply.json()
        except ValueError:
            raise self.unexpected(reply) from None

    def unexpected(self, reply: httpx.Response) -> ErpError:
        remedy = "check the address, the database and the version"
        if reply.is_redirect:
            remedy = "give the address that it redirects to, and check the database"
        status = f"status {reply.status_code}"
        return ErpError(f"{reply.url} gave {status} and not the reply of {self.name}; {remedy}")

    def printable(self, text: object) -> str:
        """Another program's words, on one line and without secrets."""
        line = str(text)
        for secret in self.secrets:
            line = line.replace(secret, "…")
        line = " ".join("".join(char if char.isprintable() else " " for char in line).split())
        return line[:_MAX_MESSAGE_LENGTH]

    def pages(self, model: str, fetch: Callable[[int, int], list[Row]]) -> Iterator[Row]:
        """`fetch(after, limit)` gives rows in order of id. An offset would skip or repeat rows as others work."""
        after = 0
        with tqdm(desc=f"reading {model}", unit=" records", delay=1, leave=False, disable=None) as progress:
            # A server may cap the size of a page, so only an empty one is the last.
            while rows := fetch(after, self.page_size):
                yield from rows
                after = rows[-1]["id"]
                progress.update(len(rows))
