"""Which requests a server answers.

Listening on 127.0.0.1 does not keep other web sites out, because they reach it through the user's own browser. A site
can open a websocket to it, which shows in the request's Origin. It can also point its own name at 127.0.0.1 (DNS
rebinding), which shows only in the request's Host. So both headers are checked.
"""

import ipaddress
import re
import socket
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from urllib.parse import urlsplit

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class HostNames:
    """The names of a server that listens on `address`.

    `admitted` are further names, such as a proxy's, in which * stands for any text. `option` is the command line's
    option for them, which a refusal recommends.
    """

    def __init__(self, address: str, admitted: Iterable[str], option: str) -> None:
        self._option = option
        self._own = {*_LOOPBACK, socket.gethostname().lower(), _canonical(address)}
        # Listening on every address, the server cannot know by which name the students reach it.
        self._answers_any_name = is_every_address(address)
        self._admitted = []
        for text in admitted:
            name, _ = _name_and_port(text)
            if not name:
                raise ValueError(f"{option} takes a host's name, such as stats.example.org; got {text!r}.")
            self._admitted.append(name)

    def refusal(self, headers: Mapping[str, str]) -> str | None:
        """Why a request with these headers is refused and what to do about it, or None if it is to be answered."""
        # Browsers always send Host. The port is not checked, since a forwarded port has another number.
        host, port = _name_and_port(headers.get("Host", "localhost"))
        if not (self._answers_any_name or host in self._own or self._is_admitted(host)):
            return f"This server does not answer to the name {host or 'given'}. {self._advice(host)}"
        if "Origin" not in headers:
            return None
        origin, origin_port = _name_and_port(headers["Origin"])
        is_own_page = origin_port == port and (origin == host or origin in self._own)
        # A proxy may put the server's address in Host, so an admitted Origin need not match it.
        if not (is_own_page or self._is_admitted(origin)):
            return f"This server does not answer pages from {origin or 'elsewhere'}. {self._advice(origin)}"
        return None

    def _is_admitted(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self._admitted)

    def _advice(self, name: str) -> str:
        return (
            "Open the address that it printed when it started. "
            f"If you run it behind a proxy of that name, start it again with {self._option} {name or 'NAME'}"
        )


def is_every_address(address: str) -> bool:
    """Whether this is 0.0.0.0 or ::, in any spelling."""
    return not address.strip("0.:")


def browser_host(address: str) -> str:
    """How a browser on this machine spells the address. It cannot open 0.0.0.0 or ::."""
    if ":" in address:
        return "[::1]" if is_every_address(address) else f"[{_canonical(address)}]"
    return "localhost" if is_every_address(address) else _canonical(address)


def _canonical(name: str) -> str:
    with suppress(ValueError):
        return str(ipaddress.ip_address(name))
    return name.lower()


def _name_and_port(text: str) -> tuple[str, int | None]:
    """Those of a URL, or of a host with or without its port. The name is empty if the text is neither."""
    try:
        parts = urlsplit(text if "://" in text else f"//{text}")
        name = (parts.hostname or "").encode("idna").decode()
        port = parts.port
    except ValueError:
        return "", None
    # A refusal repeats the name, so it may hold nothing but a name's characters. A page with no site sends "null".
    if not re.fullmatch(r"[\w.:*-]+", name) or name == "null":
        return "", None
    return _canonical(name), None if port in (80, 443) else port
