"""What an element is made of. Thicknesses are in m and resistances in m²·K/W."""

import math
import sys
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, get_args

from wallflux.messages import Message
from wallflux.physics.curves import Curve

Direction = Literal["horizontal", "up", "down"]
Gas = Literal["air", "argon", "krypton", "xenon"]
BridgingMethod = Literal["iso6946", "parallel_path", "isothermal_planes", "numerical"]
_DIRECTIONS, _METHODS = get_args(Direction), get_args(BridgingMethod)


class PhysicsError(ValueError):
    """The method has no answer for this element. `layer` is the index at fault, if one is."""

    def __init__(self, message: str, layer: int | None = None) -> None:
        super().__init__(message)
        self.layer = layer


def nonsense(name: str, allowed: str, value: object) -> PhysicsError:
    return PhysicsError(Message("physics.nonsense", name=name, allowed=allowed, value=repr(value)))


def _check(allowed: str, least: float, most: float, part: object, *names: str) -> None:
    for name in names:
        value = getattr(part, name)
        if isinstance(value, (float, int)) and not least <= value <= most:
            raise nonsense(f"{type(part).__name__}.{name}", allowed, value)


check_positive = partial(_check, "finite and above zero", math.ulp(0), sys.float_info.max)
check_not_negative = partial(_check, "finite and not negative", 0, sys.float_info.max)
_check_share = partial(_check, "from 0 to 1", 0, 1)


def _check_choice(part: object, name: str, choices: tuple[Any, ...]) -> None:
    if (value := getattr(part, name)) not in choices:
        raise nonsense(f"{type(part).__name__}.{name}", f"one of {choices}", value)


@dataclass(frozen=True, slots=True)
class Solid:
    thickness: float
    conductivity: float | Curve  # W/(m·K)

    def __post_init__(self) -> None:
        check_not_negative(self, "thickness")
        check_positive(self, "conductivity")


Conductor = Solid | float
"""What heat passes through in series: a solid, or a known resistance."""


@dataclass(frozen=True, slots=True)
class Cavity:
    thickness: float
    outside_emissivity: float | None = None
    inside_emissivity: float | None = None
    vent_area: float = 0.0  # mm² per m of wall, or per m² of roof or floor
    gas: Gas | None = None  # makes it a sealed glazing gap
    fill: float = 0.9  # that gas's share by volume; the rest is air

    def __post_init__(self) -> None:
        check_not_negative(self, "thickness", "vent_area")
        _check_share(self, "outside_emissivity", "inside_emissivity", "fill")
        check_positive(self, "outside_emissivity", "inside_emissivity")
        _check_choice(self, "gas", (None, *get_args(Gas)))


@dataclass(frozen=True, slots=True)
class Fasteners:
    """Ties or screws, by the point transmittance of one, or by its section and conductivity."""

    per_m2: float
    point_transmittance: float | None = None  # W/K
    cross_section: float = 0.0  # m²
    conductivity: float = 0.0  # W/(m·K)
    penetration: float | None = None  # m; by default the whole layer

    def __post_init__(self) -> None:
        check_not_negative(self, "per_m2", "point_transmittance", "cross_section")
        check_not_negative(self, "conductivity", "penetration")
        if self.point_transmittance is None:
            check_positive(self, "cross_section", "conductivity")


@dataclass(frozen=True, slots=True)
class Channel:
    """A steel C-profile, whose web is as deep as its layer."""

    flange: float
    gauge: float
    lip: float = 0.0

    def __post_init__(self) -> None:
        check_positive(self, "flange", "gauge")
        check_not_negative(self, "lip")


@dataclass(frozen=True, slots=True)
class Bridge:
    """A stud or joist that takes a fraction of a layer's area, through its whole thickness."""

    fraction: float
    fill: Conductor
    spacing: float | None = None  # between centres, which the numerical method needs
    profile: Channel | None = None  # without one, it is fraction × spacing wide

    def __post_init__(self) -> None:
        _check_share(self, "fraction")
        check_not_negative(self, "fill")
        check_positive(self, "spacing")


@dataclass(frozen=True, slots=True)
class Taper:
    """What a layer gains over its thinnest point, as resistances at its design conductivity."""

    rise: float  # at the thickest edge or corner
    middle_rise: float | None = None  # at a triangle's third corner; None for a rectangle

    def __post_init__(self) -> None:
        check_not_negative(self, "rise")
        _check("from 0 to the rise", 0, self.rise, self, "middle_rise")


@dataclass(frozen=True, slots=True)
class Layer:
    fill: Conductor | Cavity
    bridges: tuple[Bridge, ...] = ()
    bridge_group: str | None = None  # layers of one group have their bridges in line
    fasteners: Fasteners | None = None
    air_voids: int = 0  # ISO 6946's level: 0, 1 or 2
    rain: float = 0.0  # on an inverted roof: precipitation × drainage factor, in W/(m²·K)
    depth: float = 0.0  # the thickness of a known resistance, through which heat then spreads
    taper: Taper | None = None
    pitch: float = 0.0  # degrees, of a slope over a flat ceiling whose area is the element's

    def __post_init__(self) -> None:
        check_not_negative(self, "fill", "rain", "depth")
        _check_choice(self, "air_voids", (0, 1, 2))
        _check("from 0 to 89 degrees", 0, 89, self, "pitch")
        if self.taper and self.bridges:
            raise PhysicsError(Message("layer.tapered_bridges"))
        if self.bridges and (shares := math.fsum(each.fraction for each in self.bridges)) > 1:
            raise nonsense("The sum of the bridges' fractions", "at most 1", shares)

    @property
    def fills(self) -> list[Conductor | Cavity]:
        """Its own fill, then its bridges'."""
        return [self.fill, *(bridge.fill for bridge in self.bridges)]


@dataclass(frozen=True, slots=True)
class Films:
    outside: float
    inside: float
    direction: Direction = "horizontal"  # of the heat flow

    def __post_init__(self) -> None:
        check_not_negative(self, "outside", "inside")
        _check_choice(self, "direction", _DIRECTIONS)


@dataclass(frozen=True, slots=True)
class Assembly:
    layers: tuple[Layer, ...]  # outside first
    films: Films
    bridging_method: BridgingMethod = "iso6946"
    surcharge: float = 0.0  # W/(m²·K), added to U

    def __post_init__(self) -> None:
        check_not_negative(self, "surcharge")
        _check_choice(self, "bridging_method", _METHODS)
        if len([layer for layer in self.layers if layer.taper]) > 1:
            raise PhysicsError(Message("layer.two_tapers"))
        if self.bridging_method == "numerical" and any(layer.pitch for layer in self.layers):
            raise PhysicsError(Message("layer.numerical_pitch"))
