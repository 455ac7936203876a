"""What has changed, of all that a record used without pinning it: why it is outdated."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import starmap
from typing import Annotated, Any, NotRequired, TypedDict, cast

import orjson

from wallflux.audit import queries
from wallflux.audit.states import successors
from wallflux.calculations.assembly.to_physics import is_corrected
from wallflux.calculations.documents import identities
from wallflux.calculations.heat_flow.members import HeatFlowInputs
from wallflux.calculations.heat_flow.verdict import as_judged, shipped_requirements
from wallflux.calculations.kinds import RECORD_KINDS
from wallflux.catalogue import bases, credits, revisions
from wallflux.catalogue.cache import CatalogueView
from wallflux.catalogue.kinds import AIR_FILM, ASSEMBLY, MATERIAL
from wallflux.errors import Json
from wallflux.members import Values, Whole
from wallflux.records import figures_used
from wallflux.records.figures_used import Use, named

# What a record that was tampered with may raise, wherever it is read.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError)
_ASSEMBLIES = ("assembly", "same_as")


class Change(TypedDict):
    type: Annotated[str, "material, air_film, assembly, calculation or method."]
    id: Annotated[str, "A material's is that of the base, if the figure was lent."]
    figures: Annotated[list[str], "Those that were used and now differ; or a calculation's state."]
    revision_used: NotRequired[Whole]
    revision_now: NotRequired[Whole]


@dataclass
class _Pins:
    """What a request, with its saved assemblies, names only with a revision. Read on first use."""

    document: Values
    saved: Callable[[str, int | None], Json | None]

    @cached_property
    def ids(self) -> set[tuple[str, str]]:
        used = (each for _, each in named(self.document["inputs"], _ASSEMBLIES) if "id" in each)
        written = [self.document["request"], *(self.saved(a["id"], a["revision"]) for a in used)]
        found = set(_catalogue_ids(written))
        return {key for key, is_pinned in found if is_pinned and (key, False) not in found}


class Changes:
    """Judges records against the catalogue at one version. Make one for each request."""

    def __init__(self, catalogue: CatalogueView) -> None:
        self.catalogue = catalogue
        self._is_revised = cache(self._has_newer)
        self.saved, self._of_record = cache(self._saved), cache(self._of_stored)

    def of(self, document: Values, with_baseline: bool = True) -> list[Change]:
        found = list(self._all(document))
        for path, reference in _references_in(document):
            if with_baseline or path[0] != "baseline":
                found += self._of_reference(reference["id"], document["id"])
        return [change for at, change in enumerate(found) if change not in found[:at]]

    @contextmanager
    def excusing_if_altered(self, record_id: str) -> Iterator[None]:
        """Go on past a record that is too damaged to read. On an intact one, an error is a bug."""
        try:
            yield
        except MALFORMED:
            with self.catalogue.database.read() as connection:
                if queries.is_intact(connection, queries.fetch(connection, record_id, None)):
                    raise

    def _all(self, document: Values) -> Iterator[Change]:
        inputs = document["inputs"]
        # Working out which figures were used is slow, and usually no material has been revised.
        materials = identities(RECORD_KINDS[document["kind"]].materials(inputs))
        is_revised = any(starmap(self._is_revised, materials))
        pins = _Pins(document, self.saved)
        for design in figures_used.designs(inputs):
            for use in figures_used.uses(design) if is_revised else ():
                if self._revised_among(use.material):
                    yield from self._of_material(use, pins)
            for _, assembly in named(design, _ASSEMBLIES):
                yield from self._of_assembly(assembly, design, pins)
            yield from _corrected_methods(document["kind"], design)

    def _of_reference(self, record_id: str, referring_id: str) -> list[Change]:
        ids, state, within = self._of_record(record_id)
        if referring_id in ids:  # it replaced its own baseline, which is thus as it should be
            return []
        state = "superseded" if len(ids) > 1 else state
        if state in ("superseded", "withdrawn"):
            return [{"type": "calculation", "id": record_id, "figures": [state]}]
        outdated: Change = {"type": "calculation", "id": record_id, "figures": ["outdated"]}
        return [outdated, *within] if within else []

    def _of_stored(self, record_id: str) -> tuple[list[str], str, list[Change]]:
        with self.catalogue.database.read() as connection:
            ids, state = successors(connection, record_id)
            document = queries.fetch(connection, record_id, None).document
        with self.excusing_if_altered(record_id):
            return ids, state, self.of(orjson.loads(document), with_baseline=False)
        return ids, state, []

    def _has_newer(self, material_id: str, revision: int) -> bool:
        newest = self.catalogue.base(material_id)
        return newest is not None and newest["revision"] != revision

    def _revised_among(self, material: Values) -> list[str]:
        """Return the ids of those that have a newer revision: itself, and then its bases."""
        used = (each for each in (material, *material.get("bases", ())) if "id" in each)
        return [each["id"] for each in used if self._is_revised(each["id"], each["revision"])]

    def _of_material(self, use: Use, pins: _Pins) -> Iterator[Change]:
        used: Json = dict(use.material)
        if "id" in used:
            pinned = used["revision"] if ("material", used["id"]) in pins.ids else None
            now = self.catalogue.find(MATERIAL, used["id"], pinned) or used
        else:
            now = bases.completed(bases.own_figures(used), self.catalogue.base)
        if "estimate" in use.figures and "bases" in now:
            now = bases.with_estimate(now, self.catalogue.base)
        revised = self._revised_among(used)
        by_id: dict[str, list[str]] = {}
        for figure in figures_used.differing(used, now, use.figures):
            by_id.setdefault(_giver(figure, used, now, revised), []).append(figure)
        then = {each.get("id"): each.get("revision") for each in (*used.get("bases", ()), used)}
        for material_id, figures in by_id.items():
            change: Change = {"type": "material", "id": material_id, "figures": figures}
            if (revision := then.get(material_id)) and (newest := self.catalogue.base(material_id)):
                change |= {"revision_used": revision, "revision_now": newest["revision"]}
            yield change

    def _of_assembly(self, assembly: Values, design: Values, pins: _Pins) -> Iterator[Change]:
        film = assembly["air_film"]
        if "id" in film:
            now = self.catalogue.find(AIR_FILM, film["id"])
            if now and now["revision"] != film["revision"]:
                then = self.catalogue.find(AIR_FILM, film["id"], film["revision"]) or now
                # The direction matters to a cavity, and to a year, in which the sky cools a roof.
                has_cavity = any("cavity" in layer for layer in assembly["layers"])
                if not (has_cavity or design.keys() & {"year", "months"}):
                    now = now | {"direction": then["direction"]}
                yield from _revised("air_film", then, now, figures_used.of_film, pins)
        now = self.saved(assembly["id"], None) if "id" in assembly else None
        if now and now["revision"] != assembly["revision"]:
            then = self.saved(assembly["id"], assembly["revision"]) or now
            yield from _revised("assembly", then, now, figures_used.of_assembly, pins)

    def _saved(self, assembly_id: str, revision: int | None) -> Json | None:
        with self.catalogue.database.read() as connection:
            return revisions.find(connection, ASSEMBLY, assembly_id, revision)


def _references_in(document: Values) -> list[tuple[tuple[str, ...], Json]]:
    """Return the records that a building took figures from, each with the members that hold it."""
    return list(named(document["inputs"], ("record",))) if document["kind"] == "building" else []


def _catalogue_ids(part: Any) -> Iterator[tuple[tuple[str, str], bool]]:
    if isinstance(part, dict):
        for name in ("material", "air_film", *_ASSEMBLIES):
            if thing_id := part.get(f"{name}_id"):
                key = "assembly" if name in _ASSEMBLIES else name, thing_id.lower()
                yield key, part.get(f"{name}_revision") is not None
        part = list(part.values())
    for each in part if isinstance(part, list) else ():
        yield from _catalogue_ids(each)


def _giver(figure: str, used: Values, now: Values, revised: list[str]) -> str:
    """Return which of the revised materials changed this figure: one that gave it, or gives it."""
    if figure == "estimate":
        givers = [each.get("estimate", {}).get("id") for each in (now, used)]
    else:
        givers = [
            credits.credit_of(m, figure).get("material_id", m.get("id"))
            for m in (now, used)
            if figure in m
        ]
    return next((each for each in revised if each in givers), revised[0])


def _revised(
    kind: str, then: Values, now: Values, figures_of: Callable[[Values], Json], pins: _Pins
) -> Iterator[Change]:
    old, new = figures_of(then), figures_of(now)
    figures = [name for name in old | new if old.get(name) != new.get(name)]
    if figures and (kind, then["id"]) not in pins.ids:
        revised = {"revision_used": then["revision"], "revision_now": now["revision"]}
        yield cast(Change, {"type": kind, "id": then["id"], "figures": figures} | revised)


def _corrected_methods(kind: str, design: Json) -> Iterator[Change]:
    """Release 0.3.0 made both corrections. `recall` knows what such records contain."""
    for limit in (design.get("requirement"), design.get("target", {}).get("requirement")):
        if limit and "applies_to" not in limit:
            now = shipped_requirements().get(limit.get("id"), limit | {"applies_to": "element"})
            swept = (m for axis in design.get("vary", ()) for m in axis.get("materials", ()))
            if as_judged(cast(HeatFlowInputs, design), now, swept) is not design:
                yield {"type": "method", "id": "judged_u_value", "figures": ["compliance"]}
    assembly = design.get("assembly", {})
    is_old = assembly.get("bridging_method") == "numerical" and "method_revision" not in assembly
    layers = assembly["layers"] if is_old and kind != "sweep" else ()
    has_corrections = assembly.get("u_surcharge") or any(map(is_corrected, layers))
    if has_corrections and any("bridges" in layer for layer in layers):
        yield {"type": "method", "id": "mould_factor", "figures": ["temperature_factor"]}
