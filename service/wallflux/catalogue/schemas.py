"""What a material and an air film must look like."""

import re
import unicodedata
from hashlib import sha256
from itertools import pairwise

from wallflux import limits, units
from wallflux.catalogue.credits import FIGURES, listed
from wallflux.catalogue.derived import once_if_cached
from wallflux.errors import Json
from wallflux.fields import (
    Choice,
    Count,
    Flag,
    Id,
    Items,
    Measure,
    Name,
    Schema,
    Share,
    needs,
    one_of,
    refuse,
)
from wallflux.members import Values
from wallflux.messages import Message
from wallflux.physics.curves import Curve, conductivity_at

DESIGN_TEMPERATURE = 10.0  # °C
SLUG = re.compile(r"[a-z0-9]+(?:[-_.][a-z0-9]+)*")
ROUTE_WORDS = ("import", "export")
_FILM_FORMS = (
    ("outside_resistance", "inside_resistance"),
    ("outside_coefficient", "inside_coefficient"),
    ("equivalent_material_id", "equivalent_thickness"),
)


def slug(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.casefold())
    words = re.findall("[a-z0-9]+", re.sub("[\u0300-\u036f]", "", plain))
    if not words and any(letter.isalnum() for letter in name):  # another script
        return f"m-{name_mark(name)}"
    return "-".join(words)[:100].rstrip("-")


def name_key(name: str) -> str:
    """Return what two writings of one name share. Accents count, as they tell words apart."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def name_mark(name: str) -> str:
    """Return ten digits that stand for a name. Stored ids hold them, so they must never change."""
    return sha256(name_key(name).encode()).hexdigest()[:10]


class Revised(Schema):
    read_only = frozenset({"revision", "created_at", "created_by", "changed", "warnings", "units"})

    retired = Flag("Retired things leave the lists, but can still be read and used.")


class Identified(Revised):
    id = Id("A permanent lower-case slug. Left out, it is made from the name.", 100, example="oak")

    def check(self, data: Json) -> None:
        if "id" not in data and not slug(data.get("name", "")):
            raise refuse("id", Message("material.needs_id"))
        data.setdefault("id", slug(data.get("name", "")))
        data.setdefault("name", data["id"])
        data.setdefault("retired", False)
        if not SLUG.fullmatch(data["id"]) or data["id"] in ROUTE_WORDS:
            raise refuse("id", Message("material.bad_id"))


class CurvePointSchema(Schema):
    temperature = Measure(units.TEMPERATURE, "", required=True)
    conductivity = Measure(units.CONDUCTIVITY, "", required=True)


class InlineMaterialSchema(Schema):
    """A material's properties. It needs a conductivity, a curve, a vapour thickness or a base."""

    name = Name(example="Mineral wool batt")
    category = Name("Such as insulation, masonry, wood or membrane.", 60)
    base_material_id = Id("The figures that it lacks are this material's.", 100)
    conductivity = Measure(units.CONDUCTIVITY, "The design value; by default the curve's at 10 °C.")
    conductivity_curve = Items(
        CurvePointSchema, "k(T): linear between points, level beyond.", 0, limits.CURVE_POINTS
    )
    density = Measure(units.DENSITY, "")
    specific_heat = Measure(units.SPECIFIC_HEAT, "")
    vapour_resistance_factor = Measure(
        units.VAPOUR_FACTOR, "μ: vapour resistance over still air's."
    )
    vapour_thickness = Measure(units.VAPOUR_THICKNESS, "sd of a membrane, which has no k.")
    nominal_thickness = Measure(units.THICKNESS, "If its figures hold at one thickness only.")
    basis = Name("tabulated, declared, measured, correlation, estimated or textbook.", 60)
    source = Name("Where the figures come from.", 500)
    note = Name("", 2000)

    def check(self, data: Json) -> None:
        if points := data.pop("conductivity_curve", None):
            data["conductivity_curve"] = _checked_curve(points)
            data.setdefault("conductivity", conductivity_at(curve_of(data), DESIGN_TEMPERATURE))
        if "vapour_thickness" in data:
            if "conductivity" in data or "vapour_resistance_factor" in data:
                raise refuse("vapour_thickness", Message("material.membrane_or_solid"))
        elif "conductivity" not in data and "base_material_id" not in data:
            raise refuse("conductivity", Message("material.needs_figure"))
        for name in ("category", "basis"):
            if name in data:
                data[name] = data[name].lower()


def _checked_curve(points: list[Json]) -> list[Json]:
    if len(points) == 1:
        raise refuse("conductivity_curve", Message("material.one_point"))
    points.sort(key=lambda point: point["temperature"])
    for colder, warmer in pairwise(point["temperature"] for point in points):
        if warmer - colder < 1e-9:
            raise refuse(
                "conductivity_curve",
                Message("material.point_twice", temperature=units.TEMPERATURE.of(colder)),
            )
    return points


@once_if_cached
def curve_of(material: Values) -> Curve:
    points = material["conductivity_curve"]
    return Curve(
        tuple([point["temperature"] for point in points]),
        tuple([point["conductivity"] for point in points]),
    )


class SecondSourceSchema(Schema):
    """Another source's figures for a like material, to compare. No calculation uses them."""

    source = Name("", 500, required=True, example="DIN 4108-4")
    source_seen_through = Name("Where it was read, if second-hand.", 500)
    conductivity = Measure(units.CONDUCTIVITY, "")
    density = Measure(units.DENSITY, "")
    vapour_resistance_factor = Measure(units.VAPOUR_FACTOR, "")
    note = Name("What kind of figures they are.", 500)


class StatedCreditSchema(Schema):
    """The source of one figure, where that is not the material's `source`."""

    figure = Choice("", *FIGURES, required=True)
    source = Name("", 500, required=True, example="EN ISO 10456")
    source_seen_through = Name("Where it was read, if second-hand.", 500)
    basis = Name("", 60)
    material_id = Id("The base that the figure is taken from. The server sets it.")
    revision = Count("Of that base.", 1)


class MaterialSchema(InlineMaterialSchema, Identified):
    """A catalogue material."""

    read_only = Revised.read_only | {"name_ip", "bases", "estimated_from"}

    aliases = Items(Name(required=True), "Other exact names, as in model files.", 0, 50)
    source = Name("Where the figures come from.", 500, required=True, example="Acme data sheet")
    source_seen_through = Name("Where the source was read, if second-hand.", 500)
    vapour_source = Name("Where the vapour figure comes from, if not from source.", 500)
    vapour_source_seen_through = Name("Where that was read, if second-hand.", 500)
    vapour_basis = Name("Such as dry cup, wet cup or nearest class.", 60)
    specific_heat_source = Name("Where the specific heat comes from, if not from source.", 500)
    credits = Items(StatedCreditSchema, "Figures that have another source.", 0, len(FIGURES))
    second_sources = Items(SecondSourceSchema, "", 0, 10)
    typical_for = Id("The everyday family that it is the first choice for.", 60, example="brick")

    def check(self, data: Json) -> None:
        InlineMaterialSchema.check(self, data)
        Identified.check(self, data)
        needs(data, "vapour_source_seen_through", "vapour_source")
        if "typical_for" in data and not SLUG.fullmatch(data["typical_for"]):
            raise refuse("typical_for", Message("material.bad_family"))
        if not data.get("second_sources"):
            data.pop("second_sources", None)
        if len(listed(data)) < len(data.get("credits", ())):
            raise refuse("credits", Message("material.credited_twice"))
        if "base_material_id" not in data:
            data.setdefault("category", "other")
        data["aliases"] = sorted(set(data.get("aliases", ())))


class InlineAirFilmSchema(Schema):
    """Both faces' films: two resistances, two coefficients, or an equivalent thickness."""

    name = Name()
    source = Name("Where the figures come from.", 500)
    direction = Choice("Of the heat flow; cavities depend on it.", "horizontal", "up", "down")
    outside_resistance = Measure(units.RESISTANCE, "")
    inside_resistance = Measure(units.RESISTANCE, "")
    outside_coefficient = Measure(units.U_VALUE, "")
    inside_coefficient = Measure(units.U_VALUE, "")
    equivalent_material_id = Id("Both films together resist like a layer of this material.")
    equivalent_thickness = Measure(units.THICKNESS, "The thickness of that layer.")
    outside_share = Share("The outside film's share of that layer; 0.5 by default.")

    def check(self, data: Json) -> None:
        for first, second in _FILM_FORMS:
            needs(data, first, second)
            needs(data, second, first)
        if one_of(data, *(first for first, _ in _FILM_FORMS)) == "equivalent_material_id":
            data.setdefault("outside_share", 0.5)
        needs(data, "outside_share", "equivalent_material_id")
        data.setdefault("direction", "horizontal")


class AirFilmSchema(InlineAirFilmSchema, Identified):
    """A catalogue air film."""

    source = Name("Where the figures come from.", 500, required=True, example="Site survey")

    def check(self, data: Json) -> None:
        InlineAirFilmSchema.check(self, data)
        Identified.check(self, data)
