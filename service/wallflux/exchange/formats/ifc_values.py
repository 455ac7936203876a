"""Putting U-values and records in the place of the markers that `ifc_properties` left."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from wallflux.exchange.formats import step

_MEASURE = "IFCTHERMALTRANSMITTANCEMEASURE"


@dataclass(frozen=True)
class Marked:
    data: bytes
    u_value_unit: float  # the file's, in W/(m²·K)


def marker(nonce: str, number: int, name: str) -> str:
    return f"{nonce}:{number}:{name}"


def filled(file: Marked, nonce: str, values: Sequence[tuple[float, str, str]]) -> bytes:
    """`values` are each construction's U in SI, and its record's id and hash."""

    def value(found: re.Match[bytes]) -> bytes:
        u_value, record_id, digest = values[int(found[1])]
        return {
            b"ThermalTransmittance": f"{_MEASURE}({step.real(u_value / file.u_value_unit)})",
            b"RecordId": f"IFCIDENTIFIER('{record_id}')",
            b"Hash": f"IFCIDENTIFIER('{digest}')",
        }[found[2]].encode()

    return re.sub(rf"IFCLABEL\('{nonce}:([0-9]+):(\w+)'\)".encode(), value, file.data)
