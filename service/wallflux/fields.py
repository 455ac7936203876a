"""Strict marshmallow fields, and the loading of a schema into values or a refusal.

The stock fields read "1_0" as 10, cut 1.9 to 1 and admit NUL, so each kind of value has a field
here. `json_schema` is what a field adds to its OpenAPI description.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property
from typing import Any, ClassVar

import marshmallow
from marshmallow import ValidationError, fields
from marshmallow.schema import SchemaMeta

from wallflux import limits, measures, units
from wallflux.errors import Fault, Json, Refusal, all_invalid
from wallflux.messages import Message, as_message, message_in
from wallflux.user_files import parse_json

Range = tuple[float, float]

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
            raise ValidationError(Message("not_text"))
        if len(value) > self.longest:
            raise ValidationError(Message("text_too_long", longest=self.longest))
        if _CONTROL.search(value):
            raise ValidationError(Message("control_character"))
        return value


class Name(Text):
    """Text that is not blank, without the spaces around it."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if text := super()._deserialize(value).strip().replace("\r\n", "\n").replace("\r", "\n"):
            return text
        raise ValidationError(Message("blank"))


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
        raise ValidationError(Message("not_a_map", most=most, of_what=of_what))
    return pairs


class Choice(fields.String):
    def __init__(self, description: str, *choices: str, **options: Any) -> None:
        super().__init__(**_options(description, **options))
        self.choices = choices
        self.json_schema = {"enum": [*choices, None] if self.allow_none else list(choices)}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if isinstance(value, str) and value.lower() in self.choices:
            return value.lower()
        raise ValidationError(Message("not_a_choice", choices=self.choices))


class Flag(fields.Boolean):
    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(**_options(description, **options))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if isinstance(value, bool):
            return value
        if isinstance(value, str) and value.lower() in ("true", "false", "1", "0"):
            return value.lower() in ("true", "1")
        raise ValidationError(Message("not_a_flag"))


class Count(fields.Integer):
    def __init__(self, description: str, least: int, most: int = 10**9, **options: Any) -> None:
        super().__init__(**_options(description, **options))
        self.least, self.most = least, most
        self.json_schema = {"minimum": least, "maximum": most}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        if isinstance(value, str) and re.fullmatch("[0-9]{1,16}", value):
            value = int(value)
        if type(value) in (int, float) and self.least <= value <= self.most and value % 1 == 0:
            return int(value)
        raise ValidationError(Message("not_a_count", least=self.least, most=self.most))


class Number(fields.Float):
    quantity = units.RATIO

    def __init__(self, description: str, least: float, most: float, **options: Any) -> None:
        self.plausible: Range | None = options.pop("plausible", None)
        super().__init__(**_options(description, **options))
        self.least, self.most = least, most
        self.json_schema = {"minimum": least, "maximum": most}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        if type(value) in (int, float) and self.least <= value <= self.most:
            return float(value)
        raise ValidationError(Message("not_a_number.plain", least=self.least, most=self.most))


class Share(Number):
    """A part of a whole. People give it in per cent."""

    def __init__(self, description: str, least: float = 0, **options: Any) -> None:
        super().__init__(description, least, 1, **options)

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        try:
            return super()._deserialize(value)
        except ValidationError:
            raise ValidationError(Message("not_a_number.share", least=self.least, most=1)) from None


class Measure(fields.Field[float]):
    """A number in the SI unit, or a string with a unit.

    Outside its quantity's range it is refused. Outside `plausible` it warns of a slipped unit.
    """

    def __init__(self, quantity: units.Quantity, description: str, **options: Any) -> None:
        self.plausible: Range | None = options.pop("plausible", None)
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
                number = measures.parse_quantity(value, quantity)
            elif type(value) in (int, float) and math.isfinite(measures.bounded_float(value)):
                number = float(value)
            else:
                said = {"number": _number_in(quantity), "example": quantity.example}
                raise ValueError(Message("not_a_number.measure", **said))
        except ValueError as error:
            raise ValidationError(message_in(error)) from None
        if not quantity.least <= number <= quantity.most:
            raise ValidationError(_out_of_range(quantity, number))
        if quantity is units.RESISTANCE and 0 < number < 1e-9:
            raise ValidationError(Message("out_of_range.tiny", least=quantity.of(1e-9)))
        return number + 0.0  # -0.0 becomes 0.0


def _number_in(quantity: units.Quantity) -> str:
    return f"number in {quantity.si}" if quantity.si else "number"


def _out_of_range(quantity: units.Quantity, number: float) -> Message:
    given, least, most = map(quantity.of, (number, quantity.least, quantity.most))
    if number > quantity.most and quantity is units.THICKNESS:
        return Message("out_of_range.too_thick", given=given, most=most)
    if quantity is units.VAPOUR_THICKNESS and number < 0:
        return Message("out_of_range.negative", given=given, least=least)
    if quantity.name in units.IN_PERMS and number > 0:
        side, limit = ("over", most) if number > quantity.most else ("under", least)
        return Message("out_of_range.vapour", given=given, side=side, limit=limit)
    if number > quantity.most:
        return Message("out_of_range.over", given=given, most=most)
    if number <= 0 < quantity.least:
        return Message("out_of_range.not_positive", given=given)
    return Message("out_of_range.under", given=given, least=least)


def _unusual(member: str, value: float, field: Measure | Number) -> Message:
    given, least, most = map(field.quantity.of, (value, *(field.plausible or ())))
    if field.quantity is units.TEMPERATURE:
        return Message("implausible_value.temperature", temperature=given)
    return Message("implausible_value.member", member=member, given=given, least=least, most=most)


class Anything(fields.Raw):
    """A number or a text whose meaning depends on another member, so that `check` loads it."""

    json_schema: ClassVar[Json] = {"type": ["number", "string"]}


class Nested(fields.Nested):
    def __init__(self, schema: Any, description: str = "", **options: Any) -> None:
        if options.keys() & {"many", "unknown"}:
            raise TypeError("Use Items for many, and set unknown on the nested schema itself.")
        super().__init__(schema, **_options(description, **options))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return self.schema.load_one(value)  # type: ignore[attr-defined]


class Items(fields.List[Any]):
    """A list whose length is checked before any of its items."""

    def __init__(self, item: Any, description: str, least: int, most: int, **options: Any) -> None:
        inner = item if isinstance(item, fields.Field) else Nested(item, required=True)
        super().__init__(inner, **_options(description, **options))
        self.least, self.most = least, most
        self.json_schema = {"minItems": least, "maxItems": most}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        if not isinstance(value, list):
            raise ValidationError(Message("not_a_list"))
        if not self.least <= len(value) <= self.most:
            said = {"most": self.most, "count": len(value)}
            if self.least == self.most:
                raise ValidationError(Message("item_count.exact", **said))
            raise ValidationError(Message("item_count.range", least=self.least, **said))
        return _each(lambda item: self.inner._deserialize(item, None, None), value)


def _each(load_item: Callable[[Any], Any], items: list[Any]) -> list[Any]:
    loaded, errors = [], {}
    for index, item in enumerate(items):
        try:
            loaded.append(load_item(item))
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
    is_judged_apart: ClassVar = False  # whether `implausible` stops at it

    def check(self, data: Json) -> None:
        """Raise ValidationError if the loaded members do not fit together."""

    @cached_property
    def _expected(self) -> list[tuple[str, Any]]:
        return [
            (name, field)
            for name, field in self.load_fields.items()
            if field.required or field.load_default is not marshmallow.missing
        ]

    @cached_property
    def _ranged(self) -> Json:
        """The fields that have a plausible range, and the schemas that hold some, by name."""
        found: Json = {}
        for name, field in self.load_fields.items():
            inner: Any = field.inner if isinstance(field, Items) else field
            if getattr(inner, "plausible", None):
                found[name] = inner
            elif isinstance(inner, Nested):
                schema: Any = inner.schema
                if schema._ranged and not schema.is_judged_apart:
                    found[name] = schema
        return found

    def implausible(self, loaded: Mapping[str, Any]) -> Iterator[tuple[str, Message]]:
        """Yield the path of each figure that is outside its plausible range. Zero is no slip."""
        for name in filter(self._ranged.__contains__, loaded):
            given, ranged = loaded[name], self._ranged[name]
            for index, value in enumerate(given) if type(given) is list else [(None, given)]:
                if isinstance(ranged, Schema):
                    found = list(ranged.implausible(value))
                elif value and not ranged.plausible[0] <= value <= ranged.plausible[1]:
                    found = [("", _unusual(name, value, ranged))]
                else:
                    continue
                step = f"/{name}" if index is None else f"/{name}/{index}"
                yield from ((step + path, message) for path, message in found)

    def load(self, data: Any, *, many: Any = None, partial: Any = None, unknown: Any = None) -> Any:
        if partial or self.partial:
            raise TypeError("partial is not supported: `check` needs every required member.")
        try:
            if not (self.many if many is None else many):
                return self.load_one(data, unknown)
            if not isinstance(data, list):
                raise ValidationError(Message("not_a_list"))
            return _each(lambda item: self.load_one(item, unknown), data)
        except ValidationError as error:
            found = error.messages
            by_name = found if isinstance(found, dict) else {"_schema": found}
            raise ValidationError(by_name, data=data) from None

    def validate(self, data: Any, *, many: Any = None, partial: Any = None) -> Json:
        try:
            self.load(data, many=many, partial=partial)
        except ValidationError as error:
            return error.messages_dict
        return {}

    def load_one(self, data: Any, unknown: str | None = None) -> Json:
        if not isinstance(data, dict):
            raise ValidationError(Message("not_an_object"))
        loaded, errors = {}, dict[str, Any]()
        for name, value in data.items():
            if field := self.load_fields.get(name):
                try:
                    if value is not None:
                        loaded[name] = field._deserialize(value, name, data)
                    elif not field.allow_none:
                        errors[name] = [Message("not_null")]
                except ValidationError as error:
                    errors[name] = error.messages
            elif name in self.read_only or (unknown or self.unknown) == marshmallow.EXCLUDE:
                continue
            elif (unknown or self.unknown) == marshmallow.INCLUDE:
                loaded[name] = value
            elif len(errors) < limits.ERRORS_SHOWN:
                errors[name[:60]] = [self._unknown(name[:60], is_first=not errors)]
        for name, field in self._expected:
            if name not in data:
                if field.required:
                    errors[name] = [Message("required", member=name)]
                else:
                    loaded[name] = field.load_default
        if errors:
            raise ValidationError(errors)
        self.check(loaded)
        return loaded

    def _unknown(self, name: str, is_first: bool) -> Message:
        if close := get_close_matches(name.lower(), self.load_fields, n=1):
            return Message("unknown_member.near", name=name, nearest=close[0])
        if is_first:
            return Message("unknown_member.listed", name=name, known=[*self.load_fields] or "none")
        return Message("unknown_member.plain", name=name)


def refuse(name: str, detail: Message) -> ValidationError:
    """Return the error for one member of the object being checked."""
    return ValidationError({name: [detail]})


def one_of(data: Json, *names: str, required: bool = True) -> str | None:
    """Return which one of the alternative members was given."""
    given = list(filter(data.__contains__, names))
    if len(given) > 1:
        raise refuse(given[1], Message("only_one", first=given[0], second=given[1]))
    if required and not given:
        raise ValidationError(Message("one_of", members=names))
    return given[0] if given else None


def needs(data: Json, name: str, other: str) -> None:
    if name in data and other not in data:
        raise refuse(name, Message("goes_with", member=name, other=other))


def faults_in(messages: Any, pointer: str = "") -> Iterator[Fault]:
    if isinstance(messages, dict):
        for step, nested in messages.items():
            escaped = str(step).replace("~", "~0").replace("/", "~1")
            yield from faults_in(nested, f"{pointer}/{escaped.encode(errors='replace').decode()}")
    else:
        yield from (Fault(pointer, as_message(message)) for message in messages)


def load(schema: Schema, data: Any, pointer: str = "") -> Json:
    """Return validated values in SI, or raise a refusal that lists what is wrong."""
    try:
        return schema.load_one(data)
    except ValidationError as error:
        raise all_invalid(list(faults_in(error.messages, pointer))) from None
