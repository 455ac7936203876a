"""What lies beyond an element: the ground, by the steady method of ISO 13370, or an unheated space.

Lengths are in m, resistances in m²·K/W and conductivities in W/(m·K). A resistance may be
an array.
"""

import math
from dataclasses import dataclass, fields

from wallflux.messages import Message
from wallflux.physics.arrays import maths_for
from wallflux.physics.elements import PhysicsError, check_not_negative, check_positive, nonsense

__all__ = ["BasementWall", "EdgeInsulation", "Slab", "Suspended", "UnheatedSpace", "with_ground"]

SOILS = {"clay": 1.5, "sand": 2.0, "rock": 3.5}
SHIELDING = {"sheltered": 0.02, "average": 0.05, "exposed": 0.10}
_FLOOR_FILMS = 0.21


@dataclass(frozen=True, slots=True)
class EdgeInsulation:
    thickness: float
    conductivity: float
    extent: float  # its depth or its width
    vertical: bool

    def __post_init__(self) -> None:
        check_positive(self, "thickness", "conductivity", "extent")


@dataclass(frozen=True, slots=True)
class Floor:
    soil: float  # its conductivity
    wall_thickness: float
    dimension: float  # B: twice the area over the exposed perimeter

    def __post_init__(self) -> None:
        check_positive(self, "soil", "dimension")
        check_not_negative(self, *(each.name for each in fields(self) if each.type is float))


@dataclass(frozen=True, slots=True)
class Slab(Floor):
    depth: float = 0.0  # of a basement's floor
    edge: EdgeInsulation | None = None


@dataclass(frozen=True, slots=True)
class Suspended(Floor):
    height: float  # of the floor above the ground outside
    wall_u_value: float  # W/(m²·K), around the void
    vent_area: float  # m² per m of perimeter
    wind_speed: float  # m/s, at 10 m
    shielding: float


@dataclass(frozen=True, slots=True)
class BasementWall:
    soil: float
    wall_thickness: float
    depth: float
    floor_resistance: float  # of the basement's floor, without films

    def __post_init__(self) -> None:
        check_positive(self, "soil", "depth")
        check_not_negative(self, "wall_thickness", "floor_resistance")


@dataclass(frozen=True, slots=True)
class UnheatedSpace:
    """A garage, porch or store beyond an element, following the method of ISO 6946."""

    area: float  # m², of the element between it and the room
    conductance: float  # W/K, of all that parts it from the outside air
    air_flow: float  # m³ an hour

    def __post_init__(self) -> None:
        check_positive(self, "area", "conductance")
        check_not_negative(self, "air_flow")

    @property
    def resistance(self) -> float:
        return self.area / (self.conductance + 0.33 * self.air_flow)


Ground = Slab | Suspended | BasementWall
Beyond = Ground | UnheatedSpace  # what may stand between an element and the outside air


def equivalent_thickness(ground: Ground, resistance: float) -> float:
    """Return the thickness of soil that stands for an element of this R, films included."""
    if not maths_for(resistance).all(resistance >= 0):
        raise nonsense("A resistance", "0 or more", resistance)
    if isinstance(ground, BasementWall):
        return ground.soil * resistance
    own = _FLOOR_FILMS if isinstance(ground, Suspended) else resistance  # the void's bare floor
    return ground.wall_thickness + ground.soil * own


def with_ground(ground: Beyond, resistance: float) -> float:
    """Return 1/U of an element and the ground together, given its own R with films.

    >>> round(1 / with_ground(Slab(soil=1.5, wall_thickness=0.3, dimension=11), 0.18), 2)
    0.35
    """
    if isinstance(ground, UnheatedSpace):
        return resistance + ground.resistance
    thickness = equivalent_thickness(ground, resistance)
    if isinstance(ground, Slab):
        return 1 / _slab(ground, thickness + ground.depth / 2)
    if isinstance(ground, Suspended):
        walls = 2 * ground.height * ground.wall_u_value
        vents = 1450 * ground.vent_area * ground.wind_speed * ground.shielding
        return resistance + 1 / (_spreading(ground, thickness) + (walls + vents) / ground.dimension)
    maths = maths_for(thickness)
    if not maths.any(thickness):
        return 0.0
    soil, depth = ground.soil, ground.depth
    of_floor = ground.wall_thickness + soil * (_FLOOR_FILMS + ground.floor_resistance)
    least = maths.minimum(thickness, of_floor)
    shape: float = (1 + 0.5 * least / (least + depth)) * maths.log1p(depth / thickness)
    return math.pi * depth / (2 * soil * shape)


def _spreading(floor: Floor, thickness: float) -> float:
    arc = math.pi * floor.dimension
    spread: float = maths_for(thickness).log1p(arc / thickness)
    return 2 * floor.soil / (arc + thickness) * spread


def _slab(slab: Slab, thickness: float) -> float:
    maths, insulated = maths_for(thickness), slab.soil / (0.457 * slab.dimension + thickness)
    u_value: float = maths.where(thickness < slab.dimension, _spreading(slab, thickness), insulated)
    if not (edge := slab.edge):
        return u_value
    added = edge.thickness * (slab.soil / edge.conductivity - 1)
    if added <= 0:
        raise PhysicsError(Message("physics.edge_conducts"))
    path = edge.extent * (2 if edge.vertical else 1)
    saved: float = maths.log1p(path / thickness) - maths.log1p(path / (thickness + added))
    u_value -= 2 * slab.soil / math.pi * saved / slab.dimension
    if maths.any(u_value <= 0):
        raise PhysicsError(Message("physics.edge_too_large"))
    return u_value
