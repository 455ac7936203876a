"""The steady state of a whole assembly: films, layers, bridges, corrections and the ground."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from wallflux.messages import Message
from wallflux.physics import mould
from wallflux.physics.arrays import maths_for
from wallflux.physics.budget import check_time
from wallflux.physics.cavities import ventilation_cases
from wallflux.physics.conduction import face_temperatures
from wallflux.physics.corrections import Corrections, corrections, has_corrections
from wallflux.physics.elements import (
    Assembly,
    Conductor,
    Films,
    Layer,
    PhysicsError,
    Solid,
    nonsense,
)
from wallflux.physics.ground import Beyond, Suspended, with_ground
from wallflux.physics.layered import LEAST_RESISTANCE as LEAST_RESISTANCE
from wallflux.physics.layered import Resistances as Resistances
from wallflux.physics.layered import closed, conductors_of, moved, weighted
from wallflux.units import THICKNESS


@dataclass(frozen=True, slots=True)
class SteadyState:
    heat_flux: float  # W/m², positive outwards
    resistances: Resistances
    temperatures: list[float]  # °C at each layer face, on the unbridged path
    first_layer: int  # those before it are outside a well-ventilated cavity, or are that cavity

    @property
    def coldest_inside_surface(self) -> float:
        """At a bridge, which only the numerical method finds; else between them."""
        numerical = self.resistances.numerical
        return numerical.coldest if numerical else self.temperatures[-1]

    def temperature_factor(self) -> float:
        """Return that surface's factor, with the mould check's own inside film."""
        found = self.resistances
        layered = mould.temperature_factor(found.at_thinnest, found.unbridged[-1])
        # The numerical model knows its bridges, and the layered figure the corrections to U.
        return min(found.numerical.temperature_factor(), layered) if found.numerical else layered


@dataclass(frozen=True, slots=True)
class Solver:
    """The two steps that differ between one assembly and many thicknesses at once."""

    closed: Callable[[Assembly, int, float, float], Resistances] = closed
    corrections: Callable[[Assembly, float, list[float]], Corrections] = corrections
    tolerance: float = 1e-15  # of the ground's iteration


_SINGLY = Solver()


def steady_state(
    assembly: Assembly, outside: float, inside: float, ground: Beyond | None = None
) -> SteadyState:
    """Return flux, resistances and face temperatures between two air temperatures in °C."""
    if not math.isfinite(outside + inside) or min(outside, inside) < -273.15:
        raise nonsense("A temperature", "finite, and over absolute zero", (outside, inside))
    _check_fasteners(assembly)
    cases = ventilation_cases(assembly.layers)
    resistances, solved = solve_cases(assembly, cases, outside, inside, ground)
    if min(resistances.total, sum(resistances.unbridged)) < LEAST_RESISTANCE or (
        resistances.lower is not None and resistances.lower < LEAST_RESISTANCE
    ):
        raise PhysicsError(Message("physics.no_resistance"))
    return SteadyState(
        heat_flux=(inside - outside) / resistances.total,
        resistances=resistances,
        temperatures=face_temperatures(as_placed(resistances, cases, solved), outside, inside)[
            1:-1
        ],
        first_layer=cases[-1][1],
    )


def as_placed(
    resistances: Resistances, cases: list[tuple[float, int]], solved: list[Resistances]
) -> list[float]:
    """Return the resistances, with a ventilated cavity's film on its inner face."""
    placed = resistances.unbridged.copy()
    for (weight, first), case in zip(cases, solved, strict=True):
        if first:
            film = weight * case.unbridged[0]
            placed[0] = maths_for(film).maximum(placed[0] - film, 0.0)
            placed[first] = placed[first] + film
    return placed


def assembly_resistances(
    assembly: Assembly, outside: float, inside: float, ground: Beyond | None = None
) -> Resistances:
    """Return the resistances alone. Unlike `steady_state`, this allows a total of zero."""
    return solve_cases(assembly, ventilation_cases(assembly.layers), outside, inside, ground)[0]


def conductor_of(layer: Layer, films: Films) -> Conductor:
    return conductors_of([layer], films)[0]


def _check_fasteners(assembly: Assembly) -> None:
    for index, layer in enumerate(assembly.layers):
        if not layer.fasteners or layer.fasteners.point_transmittance is not None:
            continue
        if not isinstance(layer.fill, Solid):
            raise PhysicsError(Message("physics.ties_need_solid"), index)
        reach, thickness = layer.fasteners.penetration or 0.0, layer.fill.thickness
        if 0 < thickness < reach * (1 - 1e-12):
            deep, thick = THICKNESS.of(reach), THICKNESS.of(thickness)
            raise PhysicsError(
                Message("physics.ties_too_deep", penetration=deep, thickness=thick), index
            )


def solve_cases(
    assembly: Assembly,
    cases: list[tuple[float, int]],
    outside: float,
    inside: float,
    ground: Beyond | None,
    solver: Solver = _SINGLY,
) -> tuple[Resistances, list[Resistances]]:
    """Return the assembly's resistances, and those of each case of ventilation."""
    if ground:
        if first := cases[0][1]:
            raise PhysicsError(Message("physics.vented_in_ground"), first - 1)
        in_ground = _in_ground(assembly, outside, inside, ground, solver)
        return in_ground, [in_ground]
    solved = []
    for _, first in cases:
        if first:
            check_time()
        solved.append(solver.closed(assembly, first, outside, inside))
    return _corrected(assembly, weighted([weight for weight, _ in cases], solved), solver), solved


def _corrected(assembly: Assembly, found: Resistances, solver: Solver) -> Resistances:
    if not has_corrections(assembly):
        return found
    added = solver.corrections(assembly, found.total, found.unbridged)
    numerical = moved(found.numerical, lambda u_value: u_value + added.added)
    thinnest = found.thinnest and replace(added, uncorrected_resistance=found.thinnest).resistance
    return replace(
        found, total=added.resistance, corrections=added, numerical=numerical, thinnest=thinnest
    )


def _in_ground(
    assembly: Assembly, outside: float, inside: float, ground: Beyond, solver: Solver
) -> Resistances:
    if isinstance(ground, Suspended):
        assembly = replace(assembly, films=replace(assembly.films, outside=assembly.films.inside))
    beneath, total = outside, 0.0
    for _ in range(50):  # the ground warms the layers, which k(T) then follows
        own = _corrected(assembly, solver.closed(assembly, 0, beneath, inside), solver)
        last, total = total, with_ground(ground, own.total)
        tolerance = 1e-4 if own.numerical else solver.tolerance
        if maths_for(total).all(abs(total - last) <= tolerance * total):
            break
        beneath = inside - (inside - outside) * own.total / total
    unbridged = [own.unbridged[0] + total - own.total, *own.unbridged[1:]]
    if numerical := moved(own.numerical, lambda u_value: 1 / with_ground(ground, 1 / u_value)):
        alone, share = numerical.temperature_factor, own.total / total
        numerical = replace(numerical, temperature_factor=lambda: 1 - (1 - alone()) * share)
    return replace(
        own,
        total=total,
        unbridged=unbridged,
        without_ground=own.total,
        numerical=numerical,
        thinnest=own.thinnest and own.thinnest + total - own.total,
    )
