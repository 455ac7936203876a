"""Every warning and error: an id with typed values, worded last for whoever reads it.

The sentences are in the TOML files here, by id. What stands before a dot is a warning's code.

    {area}            a value. A figure, made by `AREA.of(12)`, comes with its unit
    {cold!n:.1f}      a figure's number alone; after the colon a format, or a count of digits
    {widest!e}        in its everyday unit for programs too: 300 mm, and not 0.3 m
    {name!r}          a user's own text, quoted and shortened. A list is joined with commas
    {layer!l}         "layer 2 ('Brick')" within a sentence. People count from 1, programs from 0
    {film}            made by `named(film)`: its id for programs, and its name for people
    `wall_thickness`  the name of a member, which people get in words
    [[a|b]]           a for programs, and b (if any) for people

Records keep a warning's id and values. If either no longer fits, its stored sentence is shown.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any, Self

from wallflux.units import BY_NAME, IN_PERMS, figure

Json = dict[str, Any]

_ALTERNATIVES = re.compile(r"\[\[(.*?)(?:\|(.*?))?\]\]")
_PLACE = re.compile(r"`([^`]*)`|( ?)\{(\w+)(?:!([nerl]))?(?::([^}]*))?\}")
_LONGEST_VALUE = 500


@dataclass(frozen=True)
class Wording:
    system: str = "si"
    for_people: bool = False


FOR_PROGRAMS = Wording()


class Message(str):
    """A sentence, in SI and for programs, that still knows its id and its values."""

    id: str
    values: Json

    def __new__(cls, message_id: str, /, **values: Any) -> Self:
        message = super().__new__(cls, _sentence(message_id, values, FOR_PROGRAMS))
        message.id, message.values = message_id, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], Json]:
        return (self.id,), self.values

    @property
    def code(self) -> str:
        return self.id.partition(".")[0]

    def within(self, context: "Message") -> "Message":
        """Return it behind a lead such as "January:". Its own values stay where they are."""
        if inner := self.values.get("context"):
            context = inner.within(context)
        return Message(self.id, **self.values | {"context": context})

    def worded(self, wording: Wording) -> str:
        return _sentence(self.id, self.values, wording)

    def as_json(self, system: str = "si") -> Json:
        values = {name: _to_json(value, system) for name, value in self.values.items()}
        return {"message_id": self.id, "values": values}


def message_of(holder: Mapping[str, Any]) -> Message:
    """Return the message of a warning in SI. One that is no longer known stays as it was."""
    with suppress(LookupError, TypeError, ValueError):
        return _from_json(holder)
    return Message("as_stored", text=holder["message"])


def message_in(error: Exception) -> Message:
    """Return the message that an error was raised with."""
    return as_message(error.args[0] if error.args else "")


def as_message(text: object) -> Message:
    """Return a message, of a library's own sentence if need be."""
    return text if isinstance(text, Message) else Message("as_stored", text=str(text))


def reworded(warning: Mapping[str, Any], wording: Wording) -> Json:
    if wording == FOR_PROGRAMS or (message := message_of(warning)).id == "as_stored":
        return dict(warning)
    return {**warning, "message": message.worded(wording)} | message.as_json(wording.system)


def quoted(value: object, longest: int = 60) -> str:
    """Return a user's value for a message: short, on one line, with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= longest else text[:longest] + "…")


def named(thing: Mapping[str, Any]) -> Json:
    """Return a thing from the catalogue as a value of a message."""
    return {"id": thing["id"], "name": thing.get("name") or thing["id"]}


@cache
def templates() -> dict[str, str]:
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return dict(pair for file in files for pair in _flat(tomllib.loads(file.read_text("utf-8"))))


def _flat(table: Json, prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, entry in table.items():
        if isinstance(entry, dict):
            yield from _flat(entry, f"{prefix}{name}.")
        else:
            yield prefix + name, entry


@cache
def template(message_id: str, for_people: bool) -> str:
    return _ALTERNATIVES.sub(lambda both: both[1 + for_people] or "", templates()[message_id])


def _sentence(message_id: str, values: Json, wording: Wording) -> str:
    text = _PLACE.sub(partial(_filled, values, wording), template(message_id, wording.for_people))
    return f"{values['context'].worded(wording)} {text}" if "context" in values else text


def _filled(values: Json, wording: Wording, place: re.Match[str]) -> str:
    member, space, name, how, spec = place.groups()
    if member is not None:
        text = _PLACE.sub(partial(_filled, values, wording), member)
        return re.sub(r"\w+", _in_words, text) if wording.for_people else text
    text = _shown(values[name], how, spec or "", wording)
    return text and space + text


def _in_words(member: re.Match[str]) -> str:
    plain = member[0].removesuffix("_id").replace("_", " ")
    return templates().get(f"words.{member[0]}", plain)


def _shown(value: Any, how: str | None, spec: str, wording: Wording) -> str:
    if isinstance(value, Message):
        return value.worded(wording)
    if isinstance(value, list | tuple):
        return ", ".join(_shown(each, how, spec, wording) for each in value)
    if isinstance(value, dict) and "layer" in value:
        number = value["layer"] + wording.for_people
        name = value.get("name_ip") if wording == Wording("ip", for_people=True) else None
        return f"{'layer' if how == 'l' else 'Layer'} {number} ({quoted(name or value['name'])})"
    if isinstance(value, dict) and "id" in value:
        return quoted(value["name"]) if wording.for_people else str(value["id"])
    if isinstance(value, dict):
        quantity, system = BY_NAME[value["quantity"]], wording.system
        is_everyday = wording.for_people or how == "e"
        unit, size = quantity.read_in(system) if is_everyday else (quantity.unit(system), 1)
        number = quantity.converted(value["value"], system) * size
        if wording == Wording("ip", for_people=True) and quantity.name in IN_PERMS and number:
            unit, one = IN_PERMS[quantity.name]
            number = one / number
        text = _number(number, spec or ("" if unit == quantity.si else "4"), wording)
        return text if how == "n" else f"{text} {unit}".rstrip()
    if how == "r":
        return quoted(value)
    is_figure = isinstance(value, float) or spec == "g"
    return _number(value, spec, wording) if is_figure else format(value, spec)


def _number(value: float, spec: str, wording: Wording) -> str:
    if not spec.isdigit():
        text = format(value, spec or "g")
    else:
        text = figure(value, int(spec)) if abs(value) < 1e9 else f"{value:.{spec}g}"
    # Past these bounds, which no limit reaches, the zeros would fill the line.
    is_spelled_out = wording.for_people and "e" in text and 1e-13 < abs(value) < 1e16
    return f"{Decimal(text):,f}" if is_spelled_out else text


def _to_json(value: Any, system: str) -> Any:
    if isinstance(value, Message):
        return value.as_json(system)
    if isinstance(value, list | tuple):
        return [_to_json(each, system) for each in value]
    if isinstance(value, dict) and "quantity" in value:
        quantity = BY_NAME[value["quantity"]]
        number = quantity.converted(value["value"], system)
        return {"value": number, "quantity": quantity.name, "unit": quantity.unit(system)}
    if isinstance(value, dict | float) or (isinstance(value, int) and abs(value) < 2**63):
        return value
    return str(value)[:_LONGEST_VALUE].encode(errors="replace").decode()


def _from_json(holder: Mapping[str, Any]) -> Message:
    def restored(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(restored, value))
        return _from_json(value) if isinstance(value, dict) and "message_id" in value else value

    return Message(holder["message_id"], **{n: restored(v) for n, v in holder["values"].items()})
