"""The path and the names under which the server may be reached."""

from __future__ import annotations

import ipaddress
import re
from typing import NamedTuple

HOST = re.compile(r"(?P<name>[a-z0-9_.-]+|\[[0-9a-f:.]+\])(:(?P<port>[0-9]{1,5}))?")
USUAL_PORTS = {"http": 80, "https": 443}


class Host(NamedTuple):
    name: str
    port: int | None

    def __str__(self) -> str:
        return self.name if self.port is None else f"{self.name}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.name.strip("[]")).is_loopback
        except ValueError:
            return self.name == "localhost"


def host_in(text: str) -> Host | None:
    """None unless the text is NAME or NAME:PORT."""
    found = HOST.fullmatch(text.lower())
    if not found:
        return None
    port = int(found["port"]) if found["port"] else None
    return Host(found["name"], port) if port is None or 0 < port < 65536 else None


def public_host(text: str) -> Host:
    if host := host_in(text):
        return host
    raise ValueError(
        f"--public-host must be a name such as stats.example.edu or stats.example.edu:8443, not {text!r}. "
        "Leave out https://, and give a path to --base-url."
    )


def base_url(text: str) -> str:
    """With a slash at each end."""
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[A-Za-z0-9_.~@%-]+", part) and part.strip(".") for part in parts):
        raise ValueError(
            f"--base-url must be a path such as /course/stats/, of letters, digits and - _ . ~ @ %, not {text!r}. "
            "Give a host's name to --public-host."
        )
    return "/".join(["", *parts, ""])


def is_our_host(header: str, public: Host | None) -> bool:
    """A public host that has no port stands for any, and a proxy may leave the port out."""
    host = host_in(header)
    if host is None:
        return False
    if host.is_loopback:
        return True
    return (
        public is not None
        and host.name == public.name
        and (host.port is None or public.port in (None, host.port))
    )


def is_our_origin(header: str, host_header: str, public: Host | None) -> bool:
    """Either scheme will do, since https may end at a proxy. That may also put its own target in the Host header."""
    scheme, _, rest = header.partition("://")
    origin = host_in(rest)
    if origin is None or scheme not in USUAL_PORTS:
        return False
    if public is None or origin.name != public.name:
        return origin == host_in(host_header)
    if public.port is None:
        return origin in (public, host_in(host_header))
    return (origin.port or USUAL_PORTS[scheme]) == public.port
