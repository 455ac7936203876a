"""Strict marshmallow fields, and the loading of a schema into values or a refusal.

The stock fields read "1_0" as 10, cut 1.9 to 1 and admit NUL, so each kind of value has a field
here. `json_schema` is what a field adds to its OpenAPI description.
"""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cached_property
from typing import Any, ClassVar

import marshmallow
from marshmallow import ValidationError, fields
from marshmallow.schema import SchemaMeta

from wallflux import limits, units
from wallflux.errors import Fault, Json, Refusal, all_invalid, quoted
from wallflux.user_files import parse_json

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def _options(description: str, example: object = None, **options: Any) -> Json:
    metadata: Json = {"description": description} if description else {}
    if example is not None:
        metadata["examples"] = [example]
    optional = not options.get("required") and "load_default" not in options
    return {"metadata": metadata, "allow_none": optional} | options


class Text(fields.String):
    def __init__(self, description: str = "", longest: int = 200, **options: Any) -> None:
        super().__init__(**_options(description, **options))
        self.longest = longest
        self.json_schema = {"maxLength": longest}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if not isinstance(value, str):
            raise ValidationError("Must be text, in quotes.")
        if len(value) > self.longest:
            raise ValidationError(f"At most {self.longest:,} characters are allowed.")
        if _CONTROL.search(value):
            raise ValidationError("Remove the control character or broken Unicode.")
        return value


class Name(Text):
    """Text that is not blank, without the spaces around it."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if text := super()._deserialize(value).strip().replace("\r\n", "\n").replace("\r", "\n"):
            return text
        raise ValidationError("Must not be blank.")


class Id(Text):
    """A reference. Ids are lower case, and letter case in a reference does not matter."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        return super()._deserialize(value).lower()


def json_object(value: Any, most: int, of_what: str) -> Json:
    """Return a JSON object, which a query or a form holds as text."""
    try:
        pairs = parse_json(value.encode(errors="replace")) if isinstance(value, str) else value
    except Refusal as refusal:
        raise ValidationError(refusal.detail) from None
    if not isinstance(pairs, dict) or len(pairs) > most:
        raise ValidationError(f"Must be a JSON object of at most {most:,} {of_what}.")
    return pairs


class Choice(fields.String):
    def __init__(self, description: str, *choices: str, **options: Any) -> None:
        super().__init__(**_options(description, **options))
        self.choices = choices
        self.json_schema = {"enum": [*choices, None] if self.allow_none else list(choices)}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if isinstance(value, str) and value.lower() in self.choices:
            return value.lower()
        raise ValidationError(f"Must be one of: {', '.join(self.choices)}.")


class Flag(fields.Boolean):
    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(**_options(description, **options))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if isinstance(value, bool):
            return value
        if isinstance(value, str) and value.lower() in ("true", "false", "1", "0"):
            return value.lower() in ("true", "1")
        raise ValidationError("Must be true or false.")


class Count(fields.Integer):
    def __init__(self, description: str, least: int, most: int = 10**9, **options: Any) -> None:
        super().__init__(**_options(description, **options))
        self.least, self.most = least, most
        self.json_schema = {"minimum": least, "maximum": most}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        if isinstance(value, str) and re.fullmatch("[0-9]{1,10}", value):
            value = int(value)
        if type(value) in (int, float) and self.least <= value <= self.most and value % 1 == 0:
            return int(value)
        raise ValidationError(f"Must be a whole number from {self.least} to {self.most}.")


class Number(fields.Float):
    def __init__(self, description: str, least: float, most: float, **options: Any) -> None:
        super().__init__(**_options(description, **options))
        self.least, self.most = least, most
        self.json_schema = {"minimum": least, "maximum": most}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        if type(value) in (int, float) and self.least <= value <= self.most:
            return float(value)
        raise ValidationError(f"Must be a plain number from {self.least:g} to {self.most:g}.")


class Measure(fields.Field[float]):
    """A number in the SI unit, or a string with a unit."""

    def __init__(self, quantity: units.Quantity, description: str, **options: Any) -> None:
        hint = f"A {_number_in(quantity)}, or a string with a unit."
        super().__init__(**_options(f"{description} {hint}".strip(), quantity.example, **options))
        self.quantity = quantity
        self.json_schema = {
            "type": ["number", "string", *(["null"] if self.allow_none else [])],
            "minimum": quantity.least,
            "maximum": quantity.most,
        }

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        quantity = self.quantity
        try:
            if type(value) is str:
                number = units.parse_quantity(value, quantity)
            elif type(value) in (int, float) and math.isfinite(units.bounded_float(value)):
                number = float(value)
            else:
                raise ValueError(
                    f"Give a finite {_number_in(quantity)}, or text like {quantity.example!r}."
                )
        except ValueError as error:
            raise ValidationError(str(error)) from None
        if not quantity.least <= number <= quantity.most:
            raise ValidationError(_out_of_range(quantity, number))
        if quantity is units.RESISTANCE and 0 < number < 1e-9:
            raise ValidationError("Give 0, or at least 1e-9 m²·K/W.")
        return number + 0.0  # -0.0 becomes 0.0


def _number_in(quantity: units.Quantity) -> str:
    return f"number in {quantity.si}" if quantity.si else "number"


def _out_of_range(quantity: units.Quantity, number: float) -> str:
    unit = f" {quantity.si}".rstrip()
    given = f"{number:g}{unit}"
    if number > quantity.most:
        detail = f"{given} is over the limit of {quantity.most:g}{unit}."
        if quantity is units.THICKNESS:
            detail += f' Bare numbers are metres; for millimetres write "{number:g} mm".'
        return detail
    if number <= 0 < quantity.least:
        return f"Must be above zero, not {given}."
    return f"{given} is under the limit of {quantity.least:g}{unit}."


class Anything(fields.Raw):
    """A number or a text whose meaning depends on another member, so that `check` loads it."""

    json_schema: ClassVar[Json] = {"type": ["number", "string"]}


class Nested(fields.Nested):
    def __init__(self, schema: Any, description: str = "", **options: Any) -> None:
        super().__init__(schema, **_options(description, **options))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return self.schema.load(value)


class Items(fields.List[Any]):
    """A list whose length is checked before any of its items."""

    def __init__(self, item: Any, description: str, least: int, most: int, **options: Any) -> None:
        inner = item if isinstance(item, fields.Field) else Nested(item, required=True)
        super().__init__(inner, **_options(description, **options))
        self.least, self.most = least, most
        self.json_schema = {"minItems": least, "maxItems": most}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        if not isinstance(value, list):
            raise ValidationError("Must be a list, in square brackets.")
        if not self.least <= len(value) <= self.most:
            span = "exactly" if self.least == self.most else f"from {self.least} to"
            raise ValidationError(f"Give {span} {self.most:,} items, not {len(value):,}.")
        loaded, errors = [], {}
        for index, item in enumerate(value):
            try:
                loaded.append(self.inner._deserialize(item, None, None))
            except ValidationError as error:
                errors[index] = error.messages
                if len(errors) == limits.ERRORS_SHOWN:
                    break
        if errors:
            raise ValidationError(errors)
        return loaded


def _passed_over(field: Any) -> bool:
    """Return whether a field, or what it lists, has an option that `Schema.load` would ignore."""
    options = ("validators", "pre_load", "post_load", "data_key", "attribute")
    return any(getattr(field, option, None) for option in options) or (
        isinstance(field, fields.List) and _passed_over(field.inner)
    )


class _NoHooks(SchemaMeta):
    # Not `__init_subclass__`: that runs before marshmallow has gathered the fields and hooks.
    def __init__(cls, name: str, bases: tuple[type, ...], attrs: Json) -> None:
        super().__init__(name, bases, attrs)  # type: ignore[no-untyped-call]
        found = [hook[0] for hooks in cls.resolve_hooks().values() for hook in hooks]
        found += [member for member, field in cls._declared_fields.items() if _passed_over(field)]
        if found:
            raise TypeError(
                f"{name}.{found[0]}: marshmallow's validators, hooks, data_key and attribute "
                "are not applied here. Use `check` instead."
            )


class Schema(marshmallow.Schema, metaclass=_NoHooks):
    """A schema in which null means absent, and `check` holds the rules between fields.

    Loading visits only the members that were sent: a layer has ten fields and usually two
    members. Fields check themselves, and declaring a marshmallow validator or hook is an error.
    Members in `read_only` are passed over, so what was fetched can be sent back.
    """

    read_only: ClassVar[frozenset[str]] = frozenset()

    def check(self, data: Json) -> None:
        """Raise ValidationError if the loaded members do not fit together."""

    @cached_property
    def _expected(self) -> list[tuple[str, Any]]:
        return [
            (name, field)
            for name, field in self.load_fields.items()
            if field.required or field.load_default is not marshmallow.missing
        ]

    def load(self, data: Any, **_: Any) -> Json:
        if not isinstance(data, dict):
            raise ValidationError("Must be a JSON object, in curly brackets.")
        loaded, errors = {}, dict[str, Any]()
        for name, value in data.items():
            if field := self.load_fields.get(name):
                try:
                    if value is not None:
                        loaded[name] = field._deserialize(value, name, data)
                    elif not field.allow_none:
                        errors[name] = ["Must not be null."]
                except ValidationError as error:
                    errors[name] = error.messages
            elif name not in self.read_only and len(errors) < limits.ERRORS_SHOWN:
                errors[name[:60]] = [self._unknown(name[:60], is_first=not errors)]
        for name, field in self._expected:
            if name not in data:
                if field.required:
                    errors[name] = [f"{name} is required."]
                else:
                    loaded[name] = field.load_default
        if errors:
            raise ValidationError(errors)
        self.check(loaded)
        return loaded

    def _unknown(self, name: str, is_first: bool) -> str:
        close = get_close_matches(name.lower(), self.load_fields, n=1)
        known = ", ".join(self.load_fields) or "none"
        hint = f" Did you mean {close[0]}?" if close else f" The fields are: {known}." * is_first
        return f"Unknown field {quoted(name)}.{hint}"


def refuse(name: str, detail: str) -> ValidationError:
    """Return the error for one member of the object being checked."""
    return ValidationError({name: [detail]})


def one_of(data: Json, *names: str, required: bool = True) -> str | None:
    """Return which one of the alternative members was given."""
    given = [name for name in names if name in data]
    if len(given) > 1:
        raise refuse(given[1], f"Give only one of {' and '.join(given)}.")
    if required and not given:
        raise ValidationError(f"Give one of: {', '.join(names)}.")
    return given[0] if given else None


def needs(data: Json, name: str, other: str) -> None:
    if name in data and other not in data:
        raise refuse(name, f"{name} goes with {other}: add {other}, or remove {name}.")


def faults_in(messages: Any, pointer: str = "") -> Iterator[Fault]:
    if isinstance(messages, dict):
        for step, nested in messages.items():
            escaped = str(step).replace("~", "~0").replace("/", "~1")
            yield from faults_in(nested, f"{pointer}/{escaped.encode(errors='replace').decode()}")
    else:
        yield from (Fault(pointer, message) for message in messages)


def load(schema: Schema, data: Any, pointer: str = "") -> Json:
    """Return validated values in SI, or raise a refusal that lists what is wrong."""
    try:
        return schema.load(data)
    except ValidationError as error:
        raise all_invalid(list(faults_in(error.messages, pointer))) from None
