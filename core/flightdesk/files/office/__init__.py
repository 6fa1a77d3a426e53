"""Where an office is kept: a `.flightoffice` file, or a database on a PostgreSQL server.

The modules here load SQLAlchemy, which a single day never needs.
"""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Self
from urllib.parse import unquote, urlsplit

OFFICE_SUFFIX = ".flightoffice"
_SCHEME = re.compile(r"postgres(ql)?://", re.IGNORECASE)
_IN_QUERY = re.compile(r"(?<=[?&])password=([^&]*)&?")


class ServerAddress(str):
    """A server's address, such as postgresql://host/database.

    A password typed into it is moved out of the text to `password`, so that no message, log or list
    can show it.
    """

    password: str | None

    def __new__(cls, text: str, password: str | None = None) -> Self:
        scheme, _, rest = text.strip().partition("://")
        typed = _IN_QUERY.search(rest)
        rest = _IN_QUERY.sub("", rest).rstrip("?&")
        account, at, place = (
            rest.rpartition("@") if ":" in rest.rpartition("@")[0] else ("", "", rest)
        )
        user, _, secret = account.partition(":")
        address = super().__new__(cls, f"{scheme.lower()}://{user}{at * bool(user)}{place}")
        known = password or getattr(text, "password", None)
        address.password = known or unquote(secret or (typed[1] if typed else "")) or None
        return address

    @property
    def name(self) -> str:
        """The database's name."""
        return unquote(urlsplit(self).path.lstrip("/"))


Address = Path | ServerAddress


def address_of(text: str | os.PathLike[str]) -> Address:
    """The path or server address that a user typed. A Path would drop one of a server's slashes."""
    return (
        ServerAddress(text) if isinstance(text, str) and _SCHEME.match(text.strip()) else Path(text)
    )


def is_office(address: str | os.PathLike[str]) -> bool:
    found = address_of(address)
    return isinstance(found, ServerAddress) or found.suffix.lower() == OFFICE_SUFFIX


def is_same_place(one: Address | None, other: Address | None) -> bool:
    if isinstance(one, Path) and isinstance(other, Path):
        return one.exists() and other.exists() and one.samefile(other)
    return one is not None and one == other
