"""Refusals and warnings: what Wallflux declines to do, or has to say, and where in the request."""

from collections.abc import Sequence
from dataclasses import dataclass

from wallflux.messages import Json as Json
from wallflux.messages import Message, message_of
from wallflux.messages import quoted as quoted


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong, at a JSON Pointer into the request or at a cell of a table."""

    pointer: str
    detail: Message
    row: int | None = None
    column: str | None = None


class Refusal(Exception):
    """A request that is not carried out, as both HTTP and the command line report it."""

    cause: str | None = None  # for the log and the command line, and not for HTTP clients
    headings: Sequence[Json] = ()  # of a table that is refused

    def __init__(self, status: int, code: str, detail: Message, faults: Sequence[Fault] = ()):
        super().__init__(status, code, detail, faults)
        self.status, self.code, self.detail, self.faults = status, code, detail, faults

    def __str__(self) -> str:
        return self.detail


def invalid(pointer: str, detail: Message, code: str = "invalid_request") -> Refusal:
    return Refusal(422, code, detail, [Fault(pointer, detail)])


def all_invalid(faults: Sequence[Fault], code: str = "invalid_request") -> Refusal:
    first, more = faults[0].detail, len(faults) - 1
    detail = Message("more_faults", first=first, more=more) if more else first
    return Refusal(422, code, detail, faults)


def over_limit(pointer: str, detail: Message) -> Refusal:
    return invalid(pointer, detail, "limit_exceeded")


def not_found(detail: Message) -> Refusal:
    return Refusal(404, "not_found", detail)


def warning(message: Message, pointer: str = "") -> Json:
    return {"code": message.code, "message": str(message), "pointer": pointer} | message.as_json()


def within(given: Json, context: Message) -> Json:
    """Return a warning behind a lead that says what it is about."""
    return warning(message_of(given).within(context), given["pointer"])
