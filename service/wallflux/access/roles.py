"""Callers and their roles."""

from dataclasses import dataclass
from ipaddress import ip_address

ROLES = ("client", "auditor", "admin")

# Who may use a route.
PUBLIC = None
READERS = frozenset(ROLES)
AUTHORS = frozenset({"client", "admin"})
OVERSEERS = frozenset({"auditor", "admin"})
ADMINS = frozenset({"admin"})


@dataclass(frozen=True, slots=True)
class Caller:
    name: str  # owns the assemblies and records that it makes
    role: str
    key_number: int | None = None

    @property
    def confined_to(self) -> str | None:
        """The only owner whose assemblies and records this caller may see, if there is one."""
        return None if self.role in OVERSEERS else self.name


LOCAL = Caller("local", "client")


def is_loopback(name: str) -> bool:
    try:
        return name in ("localhost", "127.0.0.1") or ip_address(name).is_loopback
    except ValueError:
        return False
