"""How an IFC file's elements use a construction, and the U-value that they state for it."""

from collections import defaultdict
from typing import NamedTuple

from ifcopenshell.util.element import get_aggregate, get_predefined_type, get_psets

from wallflux.exchange.formats.constructions import Use
from wallflux.exchange.formats.ifc_file import Entity, Units

_COVERINGS: dict[str | None, Use] = {"ROOFING": "roof", "FLOORING": "floor", "CEILING": "partition"}


class Usage(NamedTuple):
    user: Entity  # an element or a type
    use: Use | None
    u_value: float | None


def usage_of(user: Entity, units: Units) -> Usage:
    common = {}
    for name, properties in get_psets(user, psets_only=True).items():
        if str(name).endswith("Common"):
            common.update(properties)
    use = surface_of(user)
    is_inside = use == "wall" and common.get("IsExternal") is False
    u_value = units.in_si(common.get("ThermalTransmittance"), "THERMALTRANSMITTANCEUNIT")
    return Usage(user, "partition" if is_inside else use, u_value)


def surface_of(element: Entity) -> Use | None:
    kind = element.is_a()
    if kind.startswith("IfcSlab"):
        whole: Entity = get_aggregate(element)
        slab = "ROOF" if whole and whole.is_a("IfcRoof") else get_predefined_type(element)
        said = slab, element.PredefinedType  # ArchiCAD gives every slab's type as FLOOR
        return "roof" if "ROOF" in said else "ground floor" if "BASESLAB" in said else "floor"
    if kind.startswith("IfcCovering"):
        return _COVERINGS.get(get_predefined_type(element), "wall")
    return "wall" if kind.startswith("IfcWall") else "roof" if kind.startswith("IfcRoof") else None


def by_film(usages: list[Usage]) -> list[list[Usage]]:
    """Separate the elements of one set that need different films, and so differ in U."""
    groups = defaultdict[str, list[Usage]](list)
    for each in usages:
        if each.use and each.user.is_a("IfcObject"):
            groups[each.use.split()[-1]].append(each)
    return list(groups.values()) if len(groups) > 1 else [usages]


def uses_of(usages: list[Usage]) -> tuple[Use, ...]:
    """Return the elements' uses. A type says less, so it counts only if there are no elements."""
    elements = [each for each in usages if each.user.is_a("IfcObject")]
    return tuple(each.use for each in elements or usages if each.use)


def stated_u_value(usages: list[Usage]) -> float | None:
    """Return the U-value, if all that state one agree."""
    stated = {each.u_value for each in usages} - {None}
    return stated.pop() if len(stated) == 1 else None
