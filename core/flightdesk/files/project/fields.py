"""Typed reading of JSON that may be damaged, or edited by hand."""

import json
import reprlib
from dataclasses import dataclass
from typing import Any, TypeVar

from flightdesk.model.errors import InputError

T = TypeVar("T")
_KINDS = {str: "text", int: "a whole number", bool: "true or false", list: "a list"}


@dataclass(frozen=True)
class Fields:
    """A JSON object. A field that is null counts as left out."""

    values: dict[str, Any]

    @classmethod
    def parse(cls, text: str | bytes) -> "Fields":
        try:
            return cls(checked(json.loads(text), dict, "The content"))
        except json.JSONDecodeError as error:
            raise InputError(f"It is not whole JSON (line {error.lineno}).") from error
        except (ValueError, RecursionError) as error:
            raise InputError("It is not a JSON object.") from error

    def has(self, name: str) -> bool:
        return self.values.get(name) is not None

    def need(self, name: str, kind: type[T]) -> T:
        if not self.has(name):
            raise InputError(f"The field {name!r} is missing.")
        return checked(self.values[name], kind, f"The field {name!r}")

    def maybe(self, name: str, kind: type[T]) -> T | None:
        return self.need(name, kind) if self.has(name) else None

    def pair(self, name: str) -> tuple[int, int] | None:
        numbers = self.each(name, int)
        if len(numbers) not in (0, 2):
            raise InputError(f"The field {name!r} must hold two numbers.")
        return (numbers[0], numbers[1]) if numbers else None

    def get(self, name: str, default: T) -> T:
        return self.need(name, type(default)) if self.has(name) else default

    def each(self, name: str, kind: type[T]) -> tuple[T, ...]:
        items: list[object] = self.get(name, [])
        return tuple(checked(item, kind, f"Each item of {name!r}") for item in items)

    def part(self, name: str) -> "Fields":
        return Fields(self.get(name, {}))

    def parts(self, name: str) -> list["Fields"]:
        return [Fields(item) for item in self.each(name, dict)]


def checked(value: object, kind: type[T], what: str) -> T:
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        wanted = _KINDS.get(kind, "an object")
        raise InputError(f"{what} must be {wanted}, not {reprlib.repr(value)}.")
    return value


def converted_list(fields: Fields, name: str, kind: type[tuple[T, ...]]) -> tuple[T, ...]:
    items: list[object] = fields.get(name, [])
    return converted(name, items, kind) if items else ()


def converted(name: str, value: object, kind: type[T]) -> T:
    import msgspec  # imported late: a plain day does not need it

    try:
        return msgspec.convert(value, kind)
    except msgspec.ValidationError as error:
        raise InputError(f"The field {name!r} cannot be read: {error}.") from error
