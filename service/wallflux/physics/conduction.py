"""Conduction through layers in series, with k(T) integrated exactly.

R = d/k for each layer, and the same flux crosses them all (Incropera et al., Fundamentals of
Heat and Mass Transfer, chapter 3). With curves, a trial flux is marched from the cold side, and
Newton's method finds the one that arrives at the warm side's temperature.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

from wallflux.physics.arrays import maths_for
from wallflux.physics.budget import check_time
from wallflux.physics.curves import Curve, mean_conductivity, warm_face
from wallflux.physics.elements import Conductor, Solid

_TOLERANCE = 1e-13
_MOST_STEPS = 200


def resistance_between(conductor: Conductor, cold: float, warm: float) -> float:
    """Return a conductor's resistance, in m²·K/W, with its faces at these temperatures in °C."""
    if not isinstance(conductor, Solid):
        return conductor
    k = conductor.conductivity
    return conductor.thickness / (mean_conductivity(k, cold, warm) if isinstance(k, Curve) else k)


def series_resistances(series: Sequence[Conductor], first: float, last: float) -> list[float]:
    """Return each conductor's resistance, with the ends of the series at these temperatures.

    >>> foam = Solid(0.05, Curve.through([(0, 0.03), (40, 0.05)]))
    >>> round(40 / sum(series_resistances([foam, foam], 0, 40)), 9)
    16.0
    """
    if first > last:
        return series_resistances(series[::-1], last, first)[::-1]
    middle = (first + last) / 2
    resistances = [resistance_between(conductor, middle, middle) for conductor in series]
    curved = [
        (index, conductor.thickness, conductor.conductivity)
        for index, conductor in enumerate(series)
        if isinstance(conductor, Solid) and isinstance(conductor.conductivity, Curve)
    ]
    if curved and first < last and any(resistances):
        check_time()
        faces = _curved_faces(resistances, {i: (d, k) for i, d, k in curved}, first, last)
        for index, thickness, curve in curved:
            resistances[index] = thickness / mean_conductivity(curve, *faces[index : index + 2])
    return resistances


def _curved_faces(
    resistances: list[float], curved: dict[int, tuple[float, Curve]], cold: float, warm: float
) -> list[float]:
    """Return the face temperatures. The resistances of curved layers are only a first guess."""
    flux = (warm - cold) / sum(resistances)
    low, high, last_step = 0.0, math.inf, math.inf
    tolerance = _TOLERANCE * max(abs(cold), abs(warm), 1e-200)
    for _ in range(_MOST_STEPS):
        face, slope, faces = cold, 0.0, [cold]  # slope is d(face)/d(flux)
        for index, resistance in enumerate(resistances):
            if index in curved:
                thickness, curve = curved[index]
                face, k_cold, k_warm = warm_face(curve, face, flux * thickness)
                slope = (slope * k_cold + thickness) / k_warm
            else:
                face += flux * resistance
                slope += resistance
            faces.append(face)
        miss = face - warm
        low, high = (low, flux) if miss > 0 else (flux, high)
        if abs(miss) <= tolerance or high - low <= 1e-15 * flux:
            break
        step = -miss / slope
        # A curve that rises and falls can make Newton's method cycle: halve the bracket then.
        if high < math.inf and not (low < flux + step < high and abs(step) < last_step / 2):
            step = (low + high) / 2 - flux
        flux, last_step = flux + step, abs(step)
    return faces


def face_temperatures(resistances: Sequence[float], first: float, last: float) -> list[float]:
    """Return the temperature, in °C, before, between and after resistances in series.

    >>> face_temperatures([1, 3], 0, 20)
    [0.0, 5.0, 20.0]
    """
    passed = list(accumulate(resistances, initial=0.0))
    total, end, maths = passed[-1], float(last), maths_for(passed[-1])
    if not maths.any(total):
        return [end] * len(passed)
    return [maths.where(r == total, end, first + (last - first) * r / total) for r in passed]
