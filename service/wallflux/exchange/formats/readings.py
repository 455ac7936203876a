"""A file's constructions as compact JSON, which an import takes in place of the file.

Trying another mapping then costs neither the upload nor the reading of a large model.
"""

import re
from dataclasses import replace
from typing import Any, NamedTuple, get_args

import orjson

from wallflux.exchange.formats.constructions import (
    FIGURES,
    Construction,
    FileLayer,
    Use,
    clean,
    positive,
)
from wallflux.user_files import parse_json, unreadable

MARK = b'{"wallflux_reading":1,'


class Reading(NamedTuple):
    format: str
    sha256: str  # of the file
    constructions: list[Construction]


def written(reading: Reading) -> str:
    file_format, digest, constructions = reading
    listed = [replace(each, elements=()) for each in constructions]
    return orjson.dumps(
        {"wallflux_reading": 1, "format": file_format, "sha256": digest, "constructions": listed}
    ).decode()


def read(data: bytes) -> Reading:
    """It comes from a client, so each value is checked as a file's would be."""
    document = parse_json(data)
    try:
        if not re.fullmatch(
            "[a-z]{1,9} [0-9a-f]{64}", f"{document['format']} {document['sha256']}"
        ):
            raise ValueError
        return Reading(
            document["format"],
            document["sha256"],
            list(map(_construction, document["constructions"])),
        )
    except (LookupError, TypeError, ValueError):
        raise unreadable(
            "This is not a reading as an import gave it. Send the model file."
        ) from None


def _text(value: Any) -> str | None:
    return None if value is None else "".join(filter(str.isprintable, str(value)[:500]))


def _construction(given: Any) -> Construction:
    if not set(given["uses"]) <= set(get_args(Use)):
        raise ValueError
    return Construction(
        clean(given["name"], "Unnamed"),
        _text(given["source_id"]),
        tuple(map(_layer, given["layers"])),
        tuple(given["uses"]),
        positive(given["stated_u_value"]),
        _text(given["skipped"]),
        tuple((clean(code), _text(message) or "") for code, message in given["notes"]),
    )


def _layer(given: Any) -> FileLayer:
    figures: dict[str, Any] = {name: positive(given[name]) for name in (*FIGURES, "resistance")}
    return FileLayer(
        clean(given["name"]),
        curve=tuple((float(t), float(k)) for t, k in given["curve"]),
        air=given["air"] if given["air"] in ("closed", "ventilated") else None,
        bridges=tuple((float(share), _layer(part)) for share, part in given["bridges"]),
        problem=_text(given["problem"]),
        **figures | ({"thickness": 0.0} if given["thickness"] == 0 else {}),
    )
