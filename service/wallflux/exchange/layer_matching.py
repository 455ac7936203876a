"""A file's layer as a request's: by the caller's map, the file's figures, or an exact name."""

from dataclasses import dataclass
from functools import cached_property

from wallflux import units
from wallflux.catalogue.cache import CatalogueView
from wallflux.catalogue.kinds import MATERIAL
from wallflux.catalogue.vocabulary import fold
from wallflux.errors import Json, quoted
from wallflux.exchange import air
from wallflux.exchange.formats.constructions import FileLayer, Note
from wallflux.physics.cavities import (
    STILL,
    UNVENTILATED,
    VAPOUR_THICKNESS,
    WELL_VENTILATED,
    WIDEST,
    cavity_resistance,
)
from wallflux.physics.elements import Cavity, Direction

STILL_AIR = "still_air_replaced"  # a note that the importer completes, once it has the U-values


class Unresolved(Exception):
    def __init__(self, name: str, reason: str) -> None:
        super().__init__(reason)
        self.name, self.reason = name, reason


@dataclass(frozen=True)
class MaterialMap:
    """The caller's choices: for a name in the file, a catalogue id or the members of a layer."""

    given: dict[str, str | Json]

    @cached_property
    def _folded(self) -> dict[str, str | Json]:
        return {fold(name): choice for name, choice in self.given.items()}

    def get(self, name: str) -> Json | None:
        choice = self.given.get(name) or self._folded.get(fold(name))
        return {"material_id": choice} if isinstance(choice, str) else choice


@dataclass(frozen=True)
class LayerMatcher:
    """Nothing is matched by likeness: what is not certain is left for the caller to map."""

    catalogue: CatalogueView
    material_map: MaterialMap
    source: str
    keep_still_air: bool
    direction: Direction = "horizontal"

    def layer(self, found: FileLayer, notes: list[Note]) -> Json:
        """Return the layer as a request has it, or raise Unresolved."""
        layer = self._fill(found, notes)
        if layer.get("cavity", {}).get("vent_area", 0) <= UNVENTILATED:
            layer = self._within_widest(layer, notes)
        if found.bridges:
            layer["bridges"] = [
                self._bridge(bridge, found.thickness, notes) | {"fraction": fraction}
                for fraction, bridge in found.bridges
            ]
        return layer

    def _within_widest(self, layer: Json, notes: list[Note]) -> Json:
        if "cavity" not in layer or layer["thickness"] <= WIDEST:
            return layer
        resistance = self._resistance_of_cavity(layer)
        message = (
            f"is wider than any cavity, so it has the widest one's R, {resistance:.2g} m²·K/W."
        )
        notes.append(("cavity_assumed", f"{quoted(layer['name'])} {message}"))
        kept = {"name": layer["name"], "thickness": layer["thickness"]}
        return kept | {"resistance": resistance, "vapour_thickness": VAPOUR_THICKNESS}

    def _resistance_of_cavity(self, layer: Json) -> float:
        cavity = Cavity(
            min(layer["thickness"], WIDEST),
            outside_emissivity=layer["cavity"].get("outside_emissivity"),
            inside_emissivity=layer["cavity"].get("inside_emissivity"),
        )
        return cavity_resistance(cavity, self.direction)

    def _bridge(self, found: FileLayer, thickness: float | None, notes: list[Note]) -> Json:
        bridge = self._fill(found, notes)
        if "cavity" in bridge:
            if bridge["cavity"].keys() - {"outside_emissivity", "inside_emissivity"}:
                raise Unresolved(found.name, "It shares a layer, so it must be closed, and of air.")
            return {"name": bridge["name"], "resistance": self._resistance_of_cavity(bridge)}
        if bridge.pop("thickness", None) == thickness or "resistance" in bridge:
            return bridge
        if found.thickness and (conductivity := bridge.get("material", {}).get("conductivity")):
            return {"name": bridge["name"], "resistance": found.thickness / conductivity}
        raise Unresolved(found.name, "It shares a layer, but has another thickness.")

    def _fill(self, found: FileLayer, notes: list[Note]) -> Json:
        layer: Json = {"name": found.name or "Unnamed"} | (
            {"thickness": found.thickness} if found.thickness else {}
        )
        if choice := self.material_map.get(found.name):
            return layer | self._fitting(found, choice)
        if found.problem:
            raise Unresolved(found.name, found.problem)
        if air.is_still_air(found) and (found.thickness or 0) > STILL + 1e-9:
            if self.keep_still_air:
                return layer | {"material": self._inline(found)}
            notes.append((STILL_AIR, found.name))
            return layer | {"cavity": {}}
        if found.resistance:
            return layer | {"resistance": found.resistance}
        if found.thickness and found.conductivity:
            return layer | {"material": self._inline(found)}
        return layer | self._without_figures(found, notes)

    def _without_figures(self, found: FileLayer, notes: list[Note]) -> Json:
        name, named = quoted(found.name), self.catalogue.index().named(found.name)
        gases = [each for each in named if each.category == "gas"]
        is_air = any(each.id.partition("-")[0] == "air" for each in gases) or (
            named == gases and air.is_called_air(found.name)
        )
        if found.thickness and found.air == "ventilated":
            how = "a well-ventilated cavity, so the layers before it do not count"
            notes.append(("cavity_assumed", f"{name} is taken as {how}."))
            return {"cavity": {"vent_area": WELL_VENTILATED}}
        if found.thickness and (found.air or is_air):
            notes.append(("cavity_assumed", f"{name} is taken as a closed cavity."))
            return {"cavity": {}}
        if found.thickness == 0 and not (len(named) == 1 and named[0].conductivity is None):
            notes.append(("zero_thickness", f"{name} has a thickness of 0, so no resistance."))
            return {"resistance": 0.0}
        if len(named) == 1 and not found.conductivity:
            notes.append(("matched_by_name", f"{name} is taken as the catalogue's {named[0].id}."))
            return self._fitting(found, {"material_id": named[0].id})
        if not found.thickness:
            raise Unresolved(found.name, "The file gives it no thickness and no resistance.")
        how_many = "several catalogue materials have" if named else "no catalogue material has"
        raise Unresolved(
            found.name,
            f"The file gives it no conductivity, and {how_many} exactly this name. "
            "Map it to a material, or if it is a gap, to a cavity.",
        )

    def _fitting(self, found: FileLayer, choice: Json) -> Json:
        """Return what is to fill a layer, unless it needs a thickness that the file lacks."""
        material = choice.get("material")
        if "material_id" in choice:
            material = self.catalogue.find(MATERIAL, choice["material_id"])
        if not found.thickness and ("cavity" in choice or "conductivity" in (material or ())):
            what = choice.get("material_id") or f"a {next(iter(choice))}"
            raise Unresolved(
                found.name,
                f"The file gives it no thickness, which {what} needs. Map it to a resistance.",
            )
        return choice

    def _inline(self, found: FileLayer) -> Json:
        material: Json = {"conductivity": air.conductivity_of(found), "source": self.source}
        if len(found.curve) > 1:
            material["conductivity_curve"] = [
                {"temperature": t, "conductivity": k} for t, k in found.curve
            ]
        # Tools fill these with placeholders, so one that is out of range is no reason to refuse.
        for quantity, value in (
            (units.DENSITY, found.density),
            (units.SPECIFIC_HEAT, found.specific_heat),
        ):
            if value and quantity.least <= value <= quantity.most:
                material[quantity.name] = value
        return material | ({"category": "gas"} if air.is_gas(found) else {})
