"""The resistances of layers between their films, with cavities and bridges."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import mul

from wallflux.physics import mould
from wallflux.physics.arrays import maths_for
from wallflux.physics.bridging import Section, isothermal_resistances, upper_bound
from wallflux.physics.cavities import cavity_resistance
from wallflux.physics.conduction import series_resistances
from wallflux.physics.corrections import Corrections
from wallflux.physics.elements import Assembly, Cavity, Conductor, Films, Layer, Taper
from wallflux.physics.glazing import gap_resistances
from wallflux.physics.numerical.model import Space
from wallflux.physics.numerical.studs import Bay, bay
from wallflux.physics.shapes import over_ceiling, plan_share, tapered

LEAST_RESISTANCE = 1e-13  # m²·K/W; under a nanometre of any allowed material


@dataclass(frozen=True, slots=True)
class Resistances:
    """An assembly's resistances, in m²·K/W. Lists run outside film, layers, inside film.

    Pick a stage by its name: `of_layers`, then `corrected`, then `total`. Each includes the films.
    """

    total: float  # 1/U: the last stage, with any ground
    unbridged: list[float]  # the ground is part of the outside film
    bridged: list[float] | None = None  # each layer side by side with its bridges
    upper: float | None = None  # the two bounds are of `of_layers`
    lower: float | None = None
    corrections: Corrections | None = None
    without_ground: float | None = None
    numerical: Bay | None = None  # its bounds include the corrections and the ground
    thinnest: float | None = (
        None  # with a taper: `total` at the thinnest point, where the lists are
    )

    @property
    def of_layers(self) -> float:
        """The layers with their bridges: what a section through them would show."""
        return self.corrections.uncorrected_resistance if self.corrections else self.corrected

    @property
    def corrected(self) -> float:
        """With fasteners, voids, rain and any surcharge, and without what lies beyond."""
        return self.total if self.without_ground is None else self.without_ground

    @property
    def at_thinnest(self) -> float:
        """`total` where a tapered layer is thinnest, which is where mould starts."""
        return self.total if self.thinnest is None else self.thinnest


def conductors_of(layers: Sequence[Layer], films: Films) -> list[Conductor]:
    """Return the layers' fills, with each cavity as its resistance and each slope made level."""
    fills = [layer.fill for layer in layers]
    sealed = [fill for fill in fills if isinstance(fill, Cavity) and fill.gas]
    gaps = iter(gap_resistances(sealed, films.direction) if sealed else ())
    conductors = [
        (next(gaps) if fill.gas else cavity_resistance(fill, films.direction))
        if isinstance(fill, Cavity)
        else fill
        for fill in fills
    ]
    return list(map(over_ceiling, conductors, layers))


def closed(assembly: Assembly, first: int, outside: float, inside: float) -> Resistances:
    """Solve the layers from `first` inwards, with their cavities closed."""
    found = _at_thinnest(assembly, first, outside, inside)
    for layer in assembly.layers[first:]:
        if taper := layer.taper:
            return _over_taper(found, partial(_tapered_on_slope, layer=layer, taper=taper))
    return found


def _tapered_on_slope(thinnest: float, layer: Layer, taper: Taper) -> float:
    return plan_share(layer) * tapered(thinnest / plan_share(layer), taper)


def _over_taper(found: Resistances, mean: Callable[[float], float]) -> Resistances:
    return replace(
        found,
        total=mean(found.total),
        thinnest=found.total,
        upper=found.upper and mean(found.upper),
        lower=found.lower and mean(found.lower),
        numerical=moved(found.numerical, lambda u_value: 1 / mean(1 / u_value)),
    )


def moved(bounds: Bay | None, move: Callable[[float], float]) -> Bay | None:
    return bounds and replace(bounds, low=move(bounds.low), high=move(bounds.high))


def series_of(assembly: Assembly, first: int) -> list[Conductor]:
    """Return the films and the layers, of which those before `first` count for nothing."""
    films = assembly.films
    counted = conductors_of(assembly.layers[first:], films)
    return [films.inside if first else films.outside, *[0.0] * first, *counted, films.inside]


def _at_thinnest(assembly: Assembly, first: int, outside: float, inside: float) -> Resistances:
    layers, series = assembly.layers[first:], series_of(assembly, first)
    unbridged = series_resistances(series, outside, inside)
    if assembly.bridging_method == "numerical":
        return _numerical(assembly, first, series, unbridged, outside, inside)
    if not any(layer.bridges for layer in layers):
        return Resistances(math.fsum(unbridged), unbridged)
    return _by_hand(assembly, first, series, unbridged, outside, inside)


def _numerical(
    assembly: Assembly,
    first: int,
    series: list[Conductor],
    unbridged: list[float],
    outside: float,
    inside: float,
) -> Resistances:
    layers, total = assembly.layers[first:], math.fsum(unbridged)
    if total < LEAST_RESISTANCE:
        return Resistances(total, unbridged)
    bridged = [each for each in layers if each.bridges]
    if not any(_resists(each) for each in bridged):  # the layered answer is exact
        surface = inside - (inside - outside) * unbridged[-1] / total
        factor = mould.temperature_factor(total, unbridged[-1])
        exact = Bay(1 / total, 1 / total, len(layers), True, surface, lambda: factor)
        return Resistances(total, unbridged, numerical=exact)
    spaces = Space(outside, unbridged[0]), Space(inside, unbridged[-1])
    found = bay(layers, series[first + 1 : -1], *spaces)
    hand = Resistances(total, unbridged)
    widths = {(each.bridge_group or id(each), each.bridges[0].fraction) for each in bridged}
    if len(dict(widths)) == len(widths) and not any(each.bridges[0].profile for each in bridged):
        hand = _by_hand(assembly, first, series, unbridged, outside, inside)
    return replace(hand, total=2 / (found.low + found.high), numerical=found)


def _resists(layer: Layer) -> bool:
    """Solving can leave a layer no thickness."""
    return any(fill if isinstance(fill, int | float) else fill.thickness for fill in layer.fills)


def sections_of(
    assembly: Assembly, first: int, series: list[Conductor]
) -> tuple[list[Section], list[str | None]]:
    """Return each film and layer of a series with its bridges, and the groups that they are in."""
    sections: list[Section] = [[(1.0, conductor)] for conductor in series]
    groups: list[str | None] = [None] * len(series)
    for index, layer in enumerate(assembly.layers[first:], start=first + 1):
        parts = [(bridge.fraction, over_ceiling(bridge.fill, layer)) for bridge in layer.bridges]
        sections[index] = [(1 - math.fsum(share for share, _ in parts), series[index]), *parts]
        groups[index] = layer.bridge_group
    return sections, groups


def _by_hand(
    assembly: Assembly,
    first: int,
    series: list[Conductor],
    unbridged: list[float],
    outside: float,
    inside: float,
) -> Resistances:
    sections, groups = sections_of(assembly, first, series)
    bridged = isothermal_resistances(sections, outside, inside)
    upper = upper_bound(sections, groups, outside, inside)
    # Rounding, or two curves that cross, can leave the planes' figure a hair above the paths'.
    lower = min(math.fsum(bridged), upper)
    return between_bounds(assembly, unbridged, bridged, upper, lower)


def between_bounds(
    assembly: Assembly, unbridged: list[float], bridged: list[float], upper: float, lower: float
) -> Resistances:
    totals = {"parallel_path": upper, "isothermal_planes": lower}
    total = totals.get(assembly.bridging_method, (upper + lower) / 2)
    return Resistances(total, unbridged, bridged, upper, lower)


def weighted(weights: list[float], cases: list[Resistances]) -> Resistances:
    if len(cases) == 1:
        return cases[0]

    def mean(values: list[float]) -> float:
        found: float = maths_for(values[0]).fsum(map(mul, weights, values))
        return found

    def means(rows: list[list[float]]) -> list[float]:
        return [mean(list(column)) for column in zip(*rows, strict=True)]

    total, unbridged = mean([c.total for c in cases]), means([c.unbridged for c in cases])
    found = Resistances(total, unbridged)
    if any(case.thinnest is not None for case in cases):
        found = replace(found, thinnest=mean([case.at_thinnest for case in cases]))
    if len(bays := [case.numerical for case in cases if case.numerical]) == len(cases):
        mixed = Bay(
            1 / mean([1 / each.low for each in bays]),
            1 / mean([1 / each.high for each in bays]),
            max(each.cells for each in bays),
            all(each.converged for each in bays),
            mean([each.coldest for each in bays]),
            lambda: mean([each.temperature_factor() for each in bays]),
        )
        return replace(found, numerical=mixed)
    if all(case.bridged is None for case in cases):
        return found
    return replace(
        found,
        bridged=means([case.bridged or case.unbridged for case in cases]),
        upper=mean([case.total if case.upper is None else case.upper for case in cases]),
        lower=mean([case.total if case.lower is None else case.lower for case in cases]),
    )
