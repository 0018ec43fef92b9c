"""Who may talk to the service: the host names that it answers to, and its token."""

import ipaddress
import re
import secrets
import shlex
from dataclasses import dataclass, field

from mac_neo.errors import InputError

TOKEN_VARIABLE = "MAC_NEO_TOKEN"
SHORTEST_TOKEN = 16
LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")

_LONGEST_AUTHORITY = 260  # the longest name in DNS, and a port
_AUTHORITY = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+?)\.?)(?::[0-9]{1,5})?")


@dataclass(frozen=True)
class Access:
    host: str = "127.0.0.1"  # the address to listen on
    allowed_hosts: tuple[str, ...] = ()  # further names by which clients reach it
    token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        remedy = f"Set {TOKEN_VARIABLE} to {SHORTEST_TOKEN} or more random letters and digits."
        if self.token is None and not _is_loopback(self.host):
            raise InputError(f"Other machines could reach {self.host!r}, so it needs a token. {remedy}")
        if self.token is not None and not re.fullmatch(f"[!-~]{{{SHORTEST_TOKEN},}}", self.token):
            raise InputError(f"The token is too short, or is not printable ASCII without spaces. {remedy}")
        for name in self.allowed_hosts:
            if not _name_in(name):
                raise InputError(f"{name!r} is not a host name. Give one such as mac.example.org.")

    def knows_host(self, header: str, arrived_at: str | None) -> bool:
        """Any port will do: tunnels and containers change it. A page that rebinds its own name will not."""
        name = _name_in(header)
        own = (*LOOPBACK_NAMES, self.host.lower(), arrived_at, *map(_name_in, self.allowed_hosts))
        return name is not None and name in own

    def knows_origin(self, origin: str, host: str) -> bool:
        """Only the service's own pages, which a proxy may show under an allowed name."""
        return authority_of(origin) in [own.lower() for own in (host, *self.allowed_hosts)]

    def admits(self, authorization: str) -> bool:
        scheme, _, given = authorization.partition(" ")
        return self.token is None or (
            scheme.lower() == "bearer" and secrets.compare_digest(given.strip().encode(), self.token.encode())
        )


def authority_of(origin: str) -> str | None:
    """The host and port of a page that was served over HTTP."""
    scheme, _, authority = origin.lower().partition("://")
    return authority if scheme in ("http", "https") else None


def flag_admitting(authority: str | None) -> str | None:
    """As it can be pasted into a shell. None if no flag would."""
    if authority and len(authority) <= _LONGEST_AUTHORITY and _name_in(authority):
        return f"--allow-host {shlex.quote(authority)}"
    return None


def _name_in(authority: str) -> str | None:
    found = _AUTHORITY.fullmatch(authority.lower())
    return (found[1] or found[2]) if found else None


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
