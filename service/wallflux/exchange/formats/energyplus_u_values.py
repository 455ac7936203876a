"""The U-values of the EnergyPlus constructions that are not opaque layers."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import cast, get_args

from wallflux.errors import Json
from wallflux.exchange.formats.constructions import clean
from wallflux.exchange.formats.energyplus import LAYERED, key, layer_names
from wallflux.exchange.formats.energyplus_model import Model, number, size
from wallflux.exchange.formats.surfaces import MALFORMED
from wallflux.physics.elements import Cavity, Gas, PhysicsError
from wallflux.physics.glazing import UNCOATED, gap_resistances

_FRAME_FILMS = 0.04 + 0.13  # ISO 10077-1
_MOST_LAYERS = 8  # of a window, in EnergyPlus


@dataclass(frozen=True)
class BuildUp:
    name: str
    source_id: str | None = None
    u_value: float | None = None
    includes_ground: bool = False
    is_calculated: bool = False  # by EN 673


def build_ups(model: Model) -> dict[str, BuildUp]:
    """Return every construction by its key. One whose figures cannot be used has no U."""
    glazing = {
        name: fields | {"class": kind.partition(":")[2]}
        for kind, named in model.objects.items()
        if kind.startswith("windowmaterial:")
        for name, fields in named.items()
    }
    found = {}
    for kind, named in model.objects.items():
        if kind.partition(":")[0] == "construction":
            for name, fields in named.items():
                title = clean(fields["name"], "Unnamed")
                found[name] = BuildUp(title)
                with suppress(PhysicsError, *MALFORMED):
                    found[name] = _build_up(kind, title, fields, glazing)
    return found


def _build_up(kind: str, name: str, fields: Json, glazing: Mapping[str, Json]) -> BuildUp:
    if kind == "construction:ffactorgroundfloor":
        perimeter = max(number(fields["perimeterexposed"]), 0)
        u_value = size(fields["f_factor"]) * perimeter / size(fields["area"])
        return BuildUp(name, u_value=u_value, includes_ground=True)
    if kind == "construction:cfactorundergroundwall":
        resistance = 1 / size(fields["c_factor"]) + _soil(size(fields["height"]))
        return BuildUp(name, u_value=1 / resistance, includes_ground=True)
    if kind not in LAYERED:
        return BuildUp(name)
    names = [key(each) for each in layer_names(fields)]
    if not any(each in glazing for each in names):
        return BuildUp(name, source_id=name)
    layers = [glazing[each] for each in names]
    if [each["class"] for each in layers] == ["simpleglazingsystem"]:
        return BuildUp(name, u_value=size(layers[0]["u_factor"]))
    calculated = _centre_of_glass(layers)
    return BuildUp(name, u_value=calculated, is_calculated=calculated is not None)


def _soil(height: float) -> float:
    """Return the resistance that EnergyPlus gives the soil beside a wall of this height."""
    if height <= 0.25:
        return 0.12
    return 0.92 if height >= 2.5 else 0.0607 + 0.3479 * height


def _centre_of_glass(layers: list[Json]) -> float | None:
    """Return U by EN 673, upright, if the layers are only panes with a known gas between them."""
    panes, gases = layers[::2], layers[1::2]
    classes = [each["class"] for each in layers]
    if len(layers) > _MOST_LAYERS or classes != ["glazing", "gas"] * len(gases) + ["glazing"]:
        return None
    if any(number(each.get("infrared_transmittance_at_normal_incidence")) for each in panes):
        return None
    if any(key(each["gas_type"]) not in get_args(Gas) for each in gases):
        return None
    gaps = [
        Cavity(
            size(gas["thickness"]),
            _emissivity(outer, "back"),
            _emissivity(inner, "front"),
            gas=cast(Gas, key(gas["gas_type"])),
            fill=1,
        )
        for outer, gas, inner in zip(panes, gases, panes[1:], strict=False)
    ]
    glass = sum(size(each["thickness"]) / size(each.get("conductivity"), 0.9) for each in panes)
    films = 1 / 25 + 1 / (3.6 + 4.1 * _emissivity(panes[-1], "back") / UNCOATED)
    return 1 / (films + glass + sum(gap_resistances(gaps, "horizontal")))


def _emissivity(pane: Json, side: str) -> float:
    return size(pane.get(f"{side}_side_infrared_hemispherical_emissivity"), 0.84)


def with_frame(u_value: float | None, frame: Json, share: float) -> float | None:
    """Return a window's U, when a frame takes this share of its area."""
    conductance = number(frame.get("frame_conductance"))
    if u_value is None or conductance <= 0:
        return u_value
    return (1 - share) * u_value + share / (1 / conductance + _FRAME_FILMS)
