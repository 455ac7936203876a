"""The layered methods for one assembly at many thicknesses at once, a column for each figure.

This is `conduction.py`, `bridging.py` and `corrections.py` over arrays. It covers neither
ventilated cavities nor the ground.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wallflux.physics.bridging import paths, side_by_side
from wallflux.physics.budget import check_time
from wallflux.physics.conduction import resistance_between
from wallflux.physics.corrections import AIR_VOIDS, conductance_of
from wallflux.physics.curves import Curve, conductivity_at
from wallflux.physics.elements import Assembly, Conductor, Solid
from wallflux.physics.layered import conductors_of, sections_of

Column = NDArray[np.float64]
_TOLERANCE, _MOST_STEPS = 1e-13, 200


@dataclass(frozen=True)
class Columns:
    total: Column  # m²·K/W; NaN where fasteners reach beyond their layer
    temperatures: list[Column]  # °C at each layer face, on the unbridged path
    bound_ratio: Column  # upper over lower; 1 without bridges


def at_scales(
    assembly: Assembly, scales: Mapping[int, Column], outside: float, inside: float
) -> Columns:
    """Solve with these solid layers' thicknesses multiplied by each row of their columns."""
    films, ones = assembly.films, np.ones_like(next(iter(scales.values())))
    series = [films.outside, *conductors_of(assembly.layers, films), films.inside]
    factors = [scales.get(index - 1, ones) for index in range(len(series))]
    total, faces = _series(series, factors, outside, inside)
    added = _corrections(assembly, factors[1:-1], faces)
    if not any(layer.bridges for layer in assembly.layers):
        return Columns(total / (1 + added * total), faces[1:-1], ones)
    sections, groups = sections_of(assembly, 0, series)
    conductance = np.zeros_like(ones)
    for share, path in paths(sections, groups):
        resistance = total if path == series else _series(path, factors, outside, inside)[0]
        conductance += share / resistance
    upper, planes = 1 / conductance, [side_by_side(section) for section in sections]
    lower = np.minimum(_series(planes, factors, outside, inside)[0], upper)
    totals = {"parallel_path": upper, "isothermal_planes": lower}
    total = totals.get(assembly.bridging_method, (upper + lower) / 2)
    return Columns(total / (1 + added * total), faces[1:-1], upper / lower)


def _corrections(assembly: Assembly, factors: Sequence[Column], faces: list[Column]) -> Column:
    """Return what is added to U. A layer's share of the temperature drop is its share of R."""
    added = np.full_like(faces[0], assembly.surcharge)
    for at, (layer, factor) in enumerate(zip(assembly.layers, factors, strict=True), start=1):
        weight = ((faces[at + 1] - faces[at]) / (faces[-1] - faces[0])) ** 2
        added += (AIR_VOIDS[layer.air_voids] + layer.rain) * weight
        if ties := layer.fasteners:
            if ties.point_transmittance is not None:
                added += ties.per_m2 * ties.point_transmittance
                continue
            thickness = factor * (layer.fill.thickness if isinstance(layer.fill, Solid) else np.nan)
            reach = ties.penetration / thickness if ties.penetration else 1.0
            reach_squared = np.where(reach > 1 + 1e-13, np.nan, reach**2)
            added += conductance_of(ties) / thickness * reach_squared * weight
    return added


def _series(
    series: Sequence[Conductor], factors: Sequence[Column], first: float, last: float
) -> tuple[Column, list[Column]]:
    """Return the resistance and the face temperatures. The two ends must differ."""
    if first > last:
        total, faces = _series(series[::-1], factors[::-1], last, first)
        return total, faces[::-1]
    span, middle = last - first, (first + last) / 2
    scaled = list(zip(series, factors, strict=True))
    guesses = [resistance_between(each, middle, middle) * factor for each, factor in scaled]
    curved = {
        index: (each.thickness * factor, _Integral.of(each.conductivity, first, last))
        for index, (each, factor) in enumerate(scaled)
        if isinstance(each, Solid) and isinstance(each.conductivity, Curve)
    }
    flux = span / np.sum(guesses, axis=0)
    low, high, last_step = np.zeros_like(flux), np.full_like(flux, np.inf), np.inf
    for _ in range(_MOST_STEPS):
        check_time()
        faces, slope = [np.zeros_like(flux)], np.zeros_like(flux)  # faces are above `first`
        for index, resistance in enumerate(guesses):
            if index in curved:
                thickness, integral = curved[index]
                face, k_cold, k_warm = integral.warm_face(faces[-1], flux * thickness)
                slope = (slope * k_cold + thickness) / k_warm
            else:
                face, slope = faces[-1] + flux * resistance, slope + resistance
            faces.append(face)
        miss = faces[-1] - span
        low, high = np.where(miss > 0, low, flux), np.where(miss > 0, flux, high)
        is_open = (np.abs(miss) > _TOLERANCE * span) & (high - low > 1e-15 * flux)
        if not is_open.any():
            break
        step = -miss / slope
        is_safe = (low < flux + step) & (flux + step < high) & (np.abs(step) < last_step / 2)
        step = np.where(is_safe | np.isinf(high), step, (low + high) / 2 - flux) * is_open
        flux, last_step = flux + step, np.abs(step)
    return span / flux, [first + face for face in faces]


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
