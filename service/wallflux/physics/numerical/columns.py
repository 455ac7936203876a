"""The layered methods for one assembly at many thicknesses at once, a column for each figure.

Only the search for the flux is written again here. Vents, corrections and the ground are the
formulas of a single calculation, which take arrays.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wallflux.physics.bridging import paths, side_by_side
from wallflux.physics.budget import check_time
from wallflux.physics.cavities import ventilation_cases
from wallflux.physics.conduction import face_temperatures, resistance_between
from wallflux.physics.corrections import corrections
from wallflux.physics.curves import Curve, conductivity_at
from wallflux.physics.elements import Assembly, Conductor, Solid
from wallflux.physics.ground import Beyond
from wallflux.physics.layered import Resistances, between_bounds, sections_of, series_of
from wallflux.physics.steady import Solver, as_placed, solve_cases

Column = NDArray[np.float64]
_TOLERANCE, _MOST_STEPS = 1e-13, 200


@dataclass(frozen=True)
class Columns:
    total: Column  # m²·K/W; NaN where fasteners reach beyond their layer
    temperatures: list[Column]  # °C at each layer face, on the unbridged path
    bound_ratio: Column  # upper over lower; 1 without bridges


def at_scales(
    assembly: Assembly,
    scales: Mapping[int, Column],
    outside: float,
    inside: float,
    ground: Beyond | None = None,
) -> Columns:
    """Solve with these solid layers' thicknesses multiplied by each row of their columns."""
    ones = np.ones_like(next(iter(scales.values())))
    factors = [scales.get(index, ones) for index in range(-1, len(assembly.layers) + 1)]
    solver = Solver(partial(_closed, factors), partial(corrections, scales=scales), 1e-12)
    cases = ventilation_cases(assembly.layers)
    found, solved = solve_cases(assembly, cases, outside, inside, ground, solver)
    faces: Any = face_temperatures(as_placed(found, cases, solved), outside, inside)
    ratio = ones if found.upper is None or found.lower is None else ones * found.upper / found.lower
    total = ones * found.total
    for layer, factor in zip(assembly.layers, factors[1:], strict=False):
        if (ties := layer.fasteners) and ties.point_transmittance is None:
            thickness = factor * (layer.fill.thickness if isinstance(layer.fill, Solid) else np.nan)
            total[~(thickness >= (ties.penetration or 0) * (1 - 1e-12))] = np.nan
    return Columns(total, faces[1:-1], ratio)


def _closed(
    factors: Sequence[Column], assembly: Assembly, first: int, outside: Any, inside: float
) -> Resistances:
    """`layered.closed`, with a column for each figure."""

    def solved(series: Sequence[Conductor]) -> list[Any]:
        return _series(series, factors, outside, inside)

    series = series_of(assembly, first)
    unbridged = solved(series)
    if not any(layer.bridges for layer in assembly.layers[first:]):
        return Resistances(sum(unbridged), unbridged)
    sections, groups = sections_of(assembly, first, series)
    upper = 1 / sum(
        share / sum(unbridged if path == series else solved(path))
        for share, path in paths(sections, groups)
    )
    bridged = solved([side_by_side(section) for section in sections])
    return between_bounds(assembly, unbridged, bridged, upper, np.minimum(sum(bridged), upper))


def _series(
    series: Sequence[Conductor], factors: Sequence[Column], first: Any, last: Any
) -> list[Column]:
    """Return each conductor's resistance. An end may be a column; the two must differ."""
    if np.any(first > last):
        return _series(series[::-1], factors[::-1], last, first)[::-1]
    cold, warm = float(np.min(first)), float(np.max(last))
    span, middle = last - first, (cold + warm) / 2
    scaled = list(zip(series, factors, strict=True))
    guesses = [resistance_between(each, middle, middle) * factor for each, factor in scaled]
    curved = {
        index: (each.thickness * factor, _Integral.of(each.conductivity, cold, warm))
        for index, (each, factor) in enumerate(scaled)
        if isinstance(each, Solid) and isinstance(each.conductivity, Curve)
    }
    if not curved:
        return guesses
    flux = span / np.sum(guesses, axis=0)
    low, high, last_step = np.zeros_like(flux), np.full_like(flux, np.inf), np.inf
    for _ in range(_MOST_STEPS):
        check_time()
        faces, slope = [np.zeros_like(flux) + (first - cold)], np.zeros_like(flux)  # above `cold`
        for index, resistance in enumerate(guesses):
            if index in curved:
                thickness, integral = curved[index]
                face, k_cold, k_warm = integral.warm_face(faces[-1], flux * thickness)
                slope = (slope * k_cold + thickness) / k_warm
            else:
                face, slope = faces[-1] + flux * resistance, slope + resistance
            faces.append(face)
        miss = faces[-1] - (last - cold)
        low, high = np.where(miss > 0, low, flux), np.where(miss > 0, flux, high)
        is_open = (np.abs(miss) > _TOLERANCE * span) & (high - low > 1e-15 * flux)
        if not is_open.any():
            break
        step = -miss / slope
        is_safe = (low < flux + step) & (flux + step < high) & (np.abs(step) < last_step / 2)
        step = np.where(is_safe | np.isinf(high), step, (low + high) / 2 - flux) * is_open
        flux, last_step = flux + step, np.abs(step)
    return [
        (faces[at + 1] - faces[at]) / flux if at in curved else each
        for at, each in enumerate(guesses)
    ]


@dataclass(frozen=True)
class _Integral:
    """∫k dT from the cold end, so that a small span loses no digits. The last k is held."""

    rises: Column  # K above the cold end
    conductivities: Column
    gradients: Column
    integrals: Column

    @classmethod
    def of(cls, curve: Curve, cold: float, warm: float) -> "_Integral":
        corners = [cold, *(each for each in curve.temperatures if cold < each < warm), warm]
        k = np.array([conductivity_at(curve, corner) for corner in corners])
        widths = np.diff(corners)
        integrals = np.cumsum(np.append(0, widths * (k[:-1] + k[1:]) / 2))
        return cls(np.array(corners) - cold, k, np.append(np.diff(k) / widths, 0), integrals)

    def warm_face(self, cold: Column, integral: Column) -> tuple[Column, Column, Column]:
        at = np.searchsorted(self.rises[1:], cold, "right")
        into, k = cold - self.rises[at], self.conductivities[at]
        k_cold = k + self.gradients[at] * into
        reached = self.integrals[at] + into * (k + k_cold) / 2 + integral
        at = np.searchsorted(self.integrals[1:], reached, "right")
        rest, k = reached - self.integrals[at], self.conductivities[at]
        k_warm = np.sqrt(k * k + 2 * self.gradients[at] * rest)
        return self.rises[at] + 2 * rest / (k + k_warm), k_cold, k_warm
