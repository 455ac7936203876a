"""A material that states what its data sheet gives, and takes the rest from its base."""

from collections.abc import Callable

from wallflux import limits
from wallflux.catalogue import credits
from wallflux.catalogue.schemas import DESIGN_TEMPERATURE, curve_of
from wallflux.errors import Json
from wallflux.members import Values
from wallflux.messages import Message
from wallflux.physics.curves import conductivity_at

Find = Callable[[str], Json | None]  # a material's newest revision, with its own figures alone
# These belong to one conductivity, so they are not lent to a material that has another.
_WITH_CONDUCTIVITY = ("conductivity_curve", "nominal_thickness")


def chain_of(material: Values, find: Find) -> list[Json]:
    """Return its bases, the nearest first. An old revision's may lead back to the material."""
    found: dict[str, Json] = {}
    while (base_id := material.get("base_material_id")) and base_id not in found:
        if (base := find(base_id)) is None:
            break
        material = found[base_id] = base
    return list(found.values())


def is_membrane(material: Values) -> bool | None:
    """Return None if its own figures leave that open."""
    if "conductivity" in material or "vapour_resistance_factor" in material:
        return False
    return "vapour_thickness" in material or None


def fault_in_base(material: Values, find: Find) -> Message | None:
    if not (base_id := material.get("base_material_id")):
        return None
    chain = chain_of(material, find)
    ids = [base["id"] for base in chain]
    if (own := material.get("id", "")) in (base_id, *ids):
        circle = [own, *ids[: ids.index(own)], own] if own in ids else [own, own]
        return Message("base.circle", circle=" → ".join(circle))
    if not chain:
        return Message("base.unknown", id=base_id)
    if len(chain) > limits.BASES:
        return Message("base.too_many", most=limits.BASES)
    if {True, False} <= set(map(is_membrane, (material, *chain))):
        return Message("base.other_form", id=base_id)
    return None


def completed(material: Json, find: Find) -> Json:
    """Return the material with the figures that it lacks, their `credits`, and its `bases`."""
    if "base_material_id" not in material:
        return material
    whole, entries, used = material.copy(), credits.listed(material), 0
    chain = chain_of(material, find)
    for depth, base in enumerate(chain, 1):
        if {is_membrane(whole), is_membrane(base)} == {True, False}:
            break
        lent = [name for name in (*credits.FIGURES, "nominal_thickness") if name in base]
        lent = [name for name in lent if name not in whole]
        if "conductivity" not in lent:
            lent = [name for name in lent if name not in _WITH_CONDUCTIVITY]
        for figure in lent:
            whole[figure], used = base[figure], depth
            credit = credits.credit_of(base, figure)
            entries[figure] = credit | {"material_id": base["id"], "revision": base["revision"]}
            own = credits.OWN_MEMBERS.get(figure, {})
            whole |= {name: credit[part] for part, name in own.items() if part in credit}
    if chain:
        whole.setdefault("category", chain[0]["category"])
        if "conductivity" not in material and "vapour_thickness" not in material:
            whole.setdefault("name", chain[0]["name"])
    whole["bases"] = [identity(base) for base in chain[:used]]
    return credits.with_credits(whole, entries)


def own_figures(material: Values) -> Json:
    """Return a completed material without what its bases lent it."""
    lent = {figure for figure, each in credits.listed(material).items() if "material_id" in each}
    kept = (*credits.FIGURES, "base_material_id")
    return {name: material[name] for name in kept if name in material and name not in lent}


def identity(base: Values) -> Json:
    return {name: base[name] for name in ("id", "revision", "retired")}


def stated(sent: Json, find_revision: Callable[[str, int], Json | None]) -> Json:
    """Undo `completed` on a material that was read and sent back, changed or not."""
    own, entries = sent.copy(), credits.listed(sent)
    for figure, credit in credits.listed(sent).items():
        if "material_id" not in credit:
            continue
        base = find_revision(credit["material_id"], credit.get("revision", 0)) or {}
        is_lent = credits.same(base.get(figure), sent.get(figure))
        del entries[figure]
        if is_lent and "base_material_id" not in sent:  # it is its own now, from the same source
            entries[figure] = credits.credit_of(base, figure)
        lent = {
            name: credit.get(part) for part, name in credits.OWN_MEMBERS.get(figure, {}).items()
        }
        if "base_material_id" in sent and (is_lent or figure == "conductivity_curve"):
            lent[figure] = base.get(figure)
        if figure == "conductivity" and "base_material_id" in sent:
            if is_lent and credits.same(*(m.get("conductivity_curve") for m in (base, sent))):
                lent["nominal_thickness"] = base.get("nominal_thickness")
            else:
                lent.pop(figure, None)
        own = {n: v for n, v in own.items() if n not in lent or not credits.same(lent[n], v)}
    return credits.with_credits(own, entries)


def with_estimate(material: Json, find: Find) -> Json:
    """Give a completed material without a curve its `estimate`: the first base's curve, scaled."""
    if "conductivity_curve" in material or "conductivity" not in material:
        return material
    chain = chain_of(material, find)
    for depth, base in enumerate(chain, 1):
        if points := base.get("conductivity_curve"):
            scale = material["conductivity"] / conductivity_at(curve_of(base), DESIGN_TEMPERATURE)
            scaled = [point | {"conductivity": point["conductivity"] * scale} for point in points]
            source = credits.credit_of(base, "conductivity_curve")["source"]
            return material | {
                "estimate": identity(base) | {"source": source, "conductivity_curve": scaled},
                "bases": [identity(each) for each in chain[: max(depth, len(material["bases"]))]],
            }
    return material | {"bases": [identity(each) for each in chain]}  # any may yet gain a curve
