"""What holds for the whole of a file that IfcOpenShell has opened: its units and its damage."""

import math
import re
from typing import Any

from ifcopenshell.util.unit import prefixes

from wallflux.exchange.formats.constructions import positive
from wallflux.exchange.formats.ifc_text import STRING
from wallflux.messages import Message
from wallflux.user_files import unreadable

Entity = Any
ENVELOPE = ("IfcWall", "IfcSlab", "IfcRoof")
_RELEVANT_ENTITY = re.compile(
    r"#([0-9]+)\s*=\s*(IFC(?:MATERIAL|RELASSOCIATESMATERIAL|PROJECT\b|\w*UNIT)\w*)\s*"
    rf"\(((?:{STRING}|[^';=]++)*+)(;?)"
)


class Units:
    """The units that the project assigns, by their kind."""

    def __init__(self, file: Any) -> None:
        self._sizes = {
            unit.UnitType: _scale(unit)
            for project in file.by_type("IfcProject")
            if project.UnitsInContext
            for unit in project.UnitsInContext.Units
            if not unit.is_a("IfcMonetaryUnit")
        }

    def size(self, kind: str) -> float:
        return self._sizes.get(kind, 1.0)

    def in_si(self, value: Any, kind: str, own_unit: Entity = None) -> float | None:
        number = positive(getattr(value, "wrappedValue", value))
        return number and number * (_scale(own_unit) if own_unit else self.size(kind))


def _scale(unit: Entity) -> float:
    """Return a unit's size in SI. Degrees are differences here, so offsets do not matter."""
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_scale(part.Unit) ** part.Exponent for part in unit.Elements)
    if unit.is_a("IfcConversionBasedUnit"):
        if "fahrenheit" in unit.Name.lower():  # writers disagree on which way its factor goes
            return 5 / 9
        factor = unit.ConversionFactor
        return float(factor.ValueComponent.wrappedValue * _scale(factor.UnitComponent))
    power = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}.get(unit.Name, 1)
    size: float = prefixes.get(getattr(unit, "Prefix", None) or "", 1.0) ** power
    return size / 1000 if unit.Name == "GRAM" else size


def lost_references(file: Any, text: str) -> dict[int, int]:
    """Return how many missing entities each material, project or unit entity refers to.

    IfcOpenShell quietly leaves out what is missing, and stops at a line that it cannot read.
    """

    def is_missing(number: str) -> bool:
        try:
            return not file.by_id(int(number))
        except RuntimeError:
            return True

    lost = {}
    for number, kind, attributes, closed in _RELEVANT_ENTITY.findall(text):
        references = re.findall("#([0-9]+)", re.sub("'[^']*'", "", attributes))
        lost[int(number)] = sum(map(is_missing, references))
        if not closed or is_missing(number) or (lost[int(number)] and "UNIT" in kind):
            raise unreadable(Message("model.ifc.damaged", number=number, entity=kind))
    return lost
