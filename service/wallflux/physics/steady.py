"""The steady state of a whole assembly: films, layers, cavities and bridges together."""

import math
from dataclasses import dataclass

from wallflux.physics.bridging import Section, isothermal_resistances, upper_bound
from wallflux.physics.cavities import cavity_resistance, ventilation_cases
from wallflux.physics.conduction import face_temperatures, series_resistances
from wallflux.physics.elements import Assembly, Cavity, Conductor, Films, Layer, PhysicsError

LEAST_RESISTANCE = 1e-13  # m²·K/W; under a nanometre of any allowed material


@dataclass(frozen=True, slots=True)
class Resistances:
    """An assembly's resistances, in m²·K/W. Lists run outside film, layers, inside film."""

    total: float
    unbridged: list[float]
    bridged: list[float] | None = None  # each layer side by side with its bridges
    upper: float | None = None
    lower: float | None = None


@dataclass(frozen=True, slots=True)
class SteadyState:
    heat_flux: float  # W/m², positive outwards
    resistances: Resistances
    temperatures: list[float]  # °C at each layer face, on the unbridged path
    first_layer: int  # those before it are outside a well-ventilated cavity, or are that cavity


def steady_state(assembly: Assembly, outside: float, inside: float) -> SteadyState:
    """Return flux, resistances and face temperatures between two air temperatures in °C."""
    cases = ventilation_cases(assembly.layers)
    solved = [_closed(assembly, first, outside, inside) for _, first in cases]
    resistances = _weighted([weight for weight, _ in cases], solved)
    if min(resistances.total, sum(resistances.unbridged)) < LEAST_RESISTANCE or (
        resistances.lower is not None and resistances.lower < LEAST_RESISTANCE
    ):
        raise PhysicsError("Nothing resists the heat flow: add a resistance or an air film.")
    placed = resistances.unbridged
    for (weight, first), case in zip(cases, solved, strict=True):
        if first:  # a ventilated cavity's film is on its inner face, not on the cladding
            placed = placed.copy()
            placed[0] = max(placed[0] - weight * case.unbridged[0], 0.0)
            placed[first] += weight * case.unbridged[0]
    return SteadyState(
        heat_flux=(inside - outside) / resistances.total,
        resistances=resistances,
        temperatures=face_temperatures(placed, outside, inside)[1:-1],
        first_layer=cases[-1][1],
    )


def assembly_resistances(assembly: Assembly, outside: float, inside: float) -> Resistances:
    """Return the resistances alone. Unlike `steady_state`, this allows a total of zero."""
    cases = ventilation_cases(assembly.layers)
    solved = [_closed(assembly, first, outside, inside) for _, first in cases]
    return _weighted([weight for weight, _ in cases], solved)


def conductor_of(layer: Layer, films: Films) -> Conductor:
    fill = layer.fill
    return cavity_resistance(fill, films.direction) if isinstance(fill, Cavity) else fill


def _closed(assembly: Assembly, first: int, outside: float, inside: float) -> Resistances:
    """Solve the layers from `first` inwards, with their cavities closed."""
    films, layers = assembly.films, assembly.layers[first:]
    series = [
        films.inside if first else films.outside,
        *[0.0] * first,
        *[conductor_of(layer, films) for layer in layers],
        films.inside,
    ]
    unbridged = series_resistances(series, outside, inside)
    if not any(layer.bridges for layer in layers):
        return Resistances(math.fsum(unbridged), unbridged)
    sections: list[Section] = [[(1.0, conductor)] for conductor in series]
    groups: list[str | None] = [None] * len(series)
    for index, layer in enumerate(layers, start=first + 1):
        parts = [(bridge.fraction, bridge.fill) for bridge in layer.bridges]
        sections[index] = [(1 - math.fsum(share for share, _ in parts), series[index]), *parts]
        groups[index] = layer.bridge_group
    bridged = isothermal_resistances(sections, outside, inside)
    upper = upper_bound(sections, groups, outside, inside)
    # Rounding, or two curves that cross, can leave the planes' figure a hair above the paths'.
    lower = min(math.fsum(bridged), upper)
    totals = {"iso6946": (upper + lower) / 2, "parallel_path": upper, "isothermal_planes": lower}
    return Resistances(totals[assembly.bridging_method], unbridged, bridged, upper, lower)


def _weighted(weights: list[float], cases: list[Resistances]) -> Resistances:
    if len(cases) == 1:
        return cases[0]

    def mean(values: list[float]) -> float:
        return math.fsum(weight * value for weight, value in zip(weights, values, strict=True))

    def means(rows: list[list[float]]) -> list[float]:
        return [mean(list(column)) for column in zip(*rows, strict=True)]

    total, unbridged = mean([c.total for c in cases]), means([c.unbridged for c in cases])
    if all(case.bridged is None for case in cases):
        return Resistances(total, unbridged)
    return Resistances(
        total,
        unbridged,
        bridged=means([case.bridged or case.unbridged for case in cases]),
        upper=mean([case.total if case.upper is None else case.upper for case in cases]),
        lower=mean([case.total if case.lower is None else case.lower for case in cases]),
    )
