"""Turning a validated request into inputs: every reference replaced by the values it names.

Inputs are plain JSON in SI. They are stored with the record, and are all that computing needs.
"""

from collections.abc import Collection, Sequence
from typing import Any, cast

import orjson

from wallflux import limits
from wallflux.access.roles import Caller
from wallflux.audit import queries
from wallflux.calculations.assembly.inputs import (
    Identity,
    ResolvedAssembly,
    ResolvedFilm,
    ResolvedLayer,
    ResolvedMaterial,
)
from wallflux.calculations.budgets import StorageBudget, check_values, curve_points
from wallflux.catalogue import bases, revisions
from wallflux.catalogue.assembly_schemas import InlineAssemblySchema
from wallflux.catalogue.cache import CatalogueView
from wallflux.catalogue.kinds import AIR_FILM, ASSEMBLY, MATERIAL
from wallflux.catalogue.revisions import Kind
from wallflux.errors import Fault, Json, Refusal, all_invalid, invalid
from wallflux.lanes import heavy_work
from wallflux.members import Values
from wallflux.messages import Message
from wallflux.physics.budget import check_time
from wallflux.spelling import nearest, nearest_hint

# (layer index, "thickness" or "material"): what a request may leave for solving or sweeping.
LeftOpen = Collection[tuple[int, str]]
_MOST_FAULTS = 10
_MANY_RECORDS = 50
# All but references go to the engine as they are, so a new option cannot be lost here.
_AS_WRITTEN = [
    name
    for name in InlineAssemblySchema().fields
    if name not in ("name", "layers", "air_film", "air_film_id", "air_film_revision")
]


class Resolver:
    """Resolves one request's references, and counts how large they make it."""

    def __init__(self, catalogue: CatalogueView, caller: Caller) -> None:
        self._catalogue, self.caller = catalogue, caller
        self._saved: dict[tuple[str, int | None], Json] = {}
        self._values, self._storage = 0, StorageBudget()
        self.records: dict[str, Json] = {}  # read so far, or about to be stored in the same commit
        self.is_estimating = False  # whether materials come with their estimated k(T)

    def expect(self, material_ids: Sequence[str]) -> None:
        """Read many materials at once, ahead of their use."""
        self._catalogue.read_ahead(MATERIAL, material_ids)

    def material(self, material_id: str, revision: int | None, pointer: str) -> ResolvedMaterial:
        found = self._counted(self._estimated(self._find(MATERIAL, material_id, revision, pointer)))
        self._storage.charge_json(found)
        return cast(ResolvedMaterial, found)

    def referred_to(self, record_id: str, pointer: str) -> Json:
        """Return the whole of an intact record that the caller may see, to take a figure from."""
        if record_id not in self.records:
            check_time()
            with self._catalogue.database.read() as connection:
                try:
                    record = queries.fetch(connection, record_id, self.caller.confined_to)
                except Refusal as refusal:
                    raise invalid(pointer, refusal.detail) from None
                heavy_work(
                    len(record.document) > queries.LARGE_RECORD or len(self.records) > _MANY_RECORDS
                )
                if not queries.is_intact(connection, record):
                    raise invalid(pointer, Message("record.altered", id=record_id), "not_intact")
            self.records[record_id] = orjson.loads(record.as_json())
        return self.records[record_id]

    def filed_as(self, record_id: str) -> Json:
        """Return the owner, project, hash and other columns of a record that the caller may see."""
        with self._catalogue.database.read() as connection:
            return queries.summary(connection, record_id, self.caller.confined_to)

    def assembly(
        self, request: Json, pointer: str, left_open: LeftOpen = (), member: str = "assembly"
    ) -> ResolvedAssembly:
        """Resolve the request's inline `member`, or the saved assembly that it names."""
        if member in request:
            return self.written(request[member], f"{pointer}/{member}", left_open)
        pointer = f"{pointer}/{member}_id"
        saved = self._saved_assembly(
            request[f"{member}_id"], request.get(f"{member}_revision"), pointer
        )
        identity: Identity = copied(saved, "id", "revision", "retired")
        try:
            return {**identity, **self.written(saved, "", left_open)}
        except Refusal as refusal:
            if refusal.code == "limit_exceeded":  # the whole request's, not this assembly's
                raise
            first = refusal.faults[0]
            place = Message("in_saved_assembly", pointer=first.pointer or "/")
            raise invalid(pointer, first.detail.within(place), refusal.code) from None

    def written(self, assembly: Json, pointer: str, left_open: LeftOpen = ()) -> ResolvedAssembly:
        check_time()
        layers, faults = [], list[Fault]()
        for index, layer in enumerate(assembly["layers"]):
            try:
                open_parts = [part for at, part in left_open if at == index]
                layers.append(self._layer(layer, f"{pointer}/layers/{index}", open_parts))
            except Refusal as refusal:
                faults += refusal.faults
                if refusal.code == "limit_exceeded" or len(faults) == _MOST_FAULTS:
                    raise all_invalid(faults, refusal.code) from None
        if faults:
            raise all_invalid(faults)
        resolved: ResolvedAssembly = {
            "name": assembly.get("name"),
            "layers": layers,
            "air_film": self.air_film(assembly, pointer),
            "bridging_method": assembly["bridging_method"],
        }
        resolved.update(copied(assembly, *_AS_WRITTEN))
        if assembly["bridging_method"] == "numerical":
            resolved["method_revision"] = 2
        self._storage.charge_json(resolved | {"layers": []})
        return resolved

    def with_solid(self, part: Json, pointer: str) -> Any:
        """Return a part with its material, which must have a conductivity."""
        part = self._filled(part, pointer)
        if "vapour_thickness" in part.get("material", ()):
            raise invalid(pointer, Message("material.membrane_here"))
        return part

    def air_film(self, assembly: Json, pointer: str) -> ResolvedFilm:
        if "air_film" in assembly:
            return self.film_resistances(
                assembly["air_film"], f"{pointer}/air_film/equivalent_material_id"
            )
        pointer = f"{pointer}/air_film_id"
        film = self._find(
            AIR_FILM, assembly["air_film_id"], assembly.get("air_film_revision"), pointer
        )
        return self.film_resistances(film, pointer)

    def film_resistances(self, film: Json, pointer: str) -> ResolvedFilm:
        """Return a film of any form with its two resistances."""
        if "outside_resistance" in film:
            return cast(ResolvedFilm, film)
        if "outside_coefficient" in film:
            outside, inside = 1 / film["outside_coefficient"], 1 / film["inside_coefficient"]
        else:
            material = self.material(film["equivalent_material_id"], None, pointer)
            if "conductivity" not in material:
                raise invalid(pointer, Message("material.film_of_membrane"))
            both = film["equivalent_thickness"] / material["conductivity"]
            outside, inside = both * film["outside_share"], both * (1 - film["outside_share"])
            film = film | {"equivalent_material": material}
        return cast(
            ResolvedFilm, film | {"outside_resistance": outside, "inside_resistance": inside}
        )

    def _layer(self, layer: Json, pointer: str, open_parts: Collection[str]) -> ResolvedLayer:
        layer = self._filled(layer, pointer)
        if not ("material" in layer or "resistance" in layer or "cavity" in layer):
            if "material" not in open_parts:
                raise invalid(pointer, Message("layer.empty"))
            solid = True
        else:
            solid = "conductivity" in layer.get("material", ())
        if "taper" in layer and not solid:
            raise invalid(f"{pointer}/taper", Message("layer.taper_needs_solid"))
        if "fasteners" in layer:
            layer["fasteners"] = self.with_solid(layer["fasteners"], f"{pointer}/fasteners")
        if "bridges" in layer:
            layer["bridges"] = [
                self.with_solid(bridge, f"{pointer}/bridges/{index}")
                for index, bridge in enumerate(layer["bridges"])
            ]
            solid = solid or any("material" in bridge for bridge in layer["bridges"])
        if (
            (solid or "cavity" in layer)
            and "thickness" not in layer
            and "thickness" not in open_parts
        ):
            raise invalid(f"{pointer}/thickness", Message("layer.needs_thickness"))
        self._storage.charge_json(layer)
        return cast(ResolvedLayer, layer)

    def _filled(self, part: Json, pointer: str) -> Json:
        part = part.copy()
        if "material_id" in part:
            material_id, revision = part.pop("material_id"), part.pop("material_revision", None)
            part["material"] = self._find(MATERIAL, material_id, revision, f"{pointer}/material_id")
        elif "base_material_id" in part.get("material", ()):
            part["material"] = self._based(part["material"], f"{pointer}/material/base_material_id")
        if "material" in part:
            part["material"] = self._estimated(part["material"])
        self._counted(part.get("material", part))
        return part

    def _estimated(self, material: Json) -> Json:
        if not (self.is_estimating and "bases" in material):
            return material
        return bases.with_estimate(material, self._catalogue.base)

    def _based(self, material: Json, pointer: str) -> Json:
        self._find(MATERIAL, material["base_material_id"], None, pointer)
        if fault := bases.fault_in_base(material, self._catalogue.base):
            raise invalid(pointer, fault)
        return bases.completed(material, self._catalogue.base)

    def _counted(self, material: Json) -> Json:
        self._values += 5 + curve_points(cast(ResolvedMaterial, material))
        check_values(self._values)
        return material

    def _find(self, kind: Kind, thing_id: str, revision: int | None, pointer: str) -> Json:
        if thing := self._catalogue.find(kind, thing_id, revision):
            if "bases" in thing and not thing.keys() & {"conductivity", "vapour_thickness"}:
                raise invalid(pointer, Message("base.lends_nothing", id=thing_id))
            return thing
        if newest := self._catalogue.find(kind, thing_id):
            raise _no_revision(kind, newest, pointer)
        if kind is MATERIAL:
            close = self._catalogue.index().nearest_ids(thing_id)
        else:
            with self._catalogue.database.read() as connection:
                films = revisions.page(connection, kind, False, "", limits.PAGE, None)
            close = nearest(thing_id, [film["id"] for film in films])
        route = "/v1/materials?q=" if kind is MATERIAL else "/v1/air-films"
        hint = nearest_hint(close, route)
        raise invalid(pointer, Message("material.unknown", noun=kind.noun, id=thing_id, hint=hint))

    def _saved_assembly(self, assembly_id: str, revision: int | None, pointer: str) -> Json:
        if (assembly_id, revision) not in self._saved:
            check_time()
            owner = self.caller.confined_to
            with self._catalogue.database.read() as connection:
                saved = revisions.find(connection, ASSEMBLY, assembly_id, revision, owner)
                if saved is None:
                    if newest := revisions.find(connection, ASSEMBLY, assembly_id, None, owner):
                        raise _no_revision(ASSEMBLY, newest, pointer)
                    raise invalid(
                        pointer,
                        Message("material.unknown", noun="assembly", id=assembly_id, hint=""),
                    )
            self._saved[assembly_id, revision] = saved
        return self._saved[assembly_id, revision]


def _no_revision(kind: Kind, newest: Json, id_pointer: str) -> Refusal:
    detail = Message(
        "material.no_revision", noun=kind.noun, id=newest["id"], newest=newest["revision"]
    )
    return invalid(id_pointer.removesuffix("_id") + "_revision", detail)


def check_layer_index(holder: Values, index: int, pointer: str) -> None:
    if "assembly" in holder and index >= (count := len(holder["assembly"]["layers"])):
        raise invalid(pointer, Message("layer.no_such", index=index, last=count - 1))


def copied(request: Json, *names: str) -> Any:
    """Return the validated members of these names, which are inputs as they stand."""
    return {name: request[name] for name in names if name in request}
