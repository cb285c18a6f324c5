"""Who may ask. A page from elsewhere can point its own name at this machine, so names are checked."""

import re
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address

_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?")


def _address(host: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


@dataclass(frozen=True)
class Hosts:
    names: frozenset[str] = frozenset()
    any_address: bool = False  # unlike a name, a number cannot be pointed here by someone else

    @classmethod
    def of(cls, listening_on: str, allowed: Iterable[str]) -> "Hosts":
        shared = not is_loopback(listening_on)
        names = [*allowed, *([listening_on, socket.gethostname()] if shared else [])]
        return cls(frozenset(name.lower() for name in names), shared)

    def accepts(self, header: str) -> bool:
        found = _HEADER.fullmatch(header.lower())
        if not found:
            return False
        host = found[1] or found[2]
        return is_loopback(host) or host in self.names or (self.any_address and _address(host) is not None)
