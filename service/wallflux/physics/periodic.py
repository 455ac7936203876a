"""How an element damps and delays a daily swing, following the method of ISO 13786."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wallflux.physics.arrays import maths_for
from wallflux.physics.elements import check_not_negative

_DAY = 86_400  # s
_FREQUENCY = 2 * math.pi / _DAY


@dataclass(frozen=True, slots=True)
class Slice:
    """A film, cavity or known resistance holds no heat; a solid holds ρ·c·d."""

    resistance: float  # m²·K/W
    capacity: float = 0.0  # J/(m²·K)

    def __post_init__(self) -> None:
        check_not_negative(self, "resistance", "capacity")


@dataclass(frozen=True, slots=True)
class Response:
    decrement_factor: float
    time_shift: float  # hours of delay, within a day
    periodic_transmittance: float  # W/(m²·K), as are the admittances
    inside_admittance: float
    outside_admittance: float
    inside_heat_capacity: float  # J/(m²·K)
    outside_heat_capacity: float


def daily_response(slices: Sequence[Slice], scales: Sequence[Any] = ()) -> Response:
    """Return the response of slices in series, from the outside film to the inside one.

    `scales` multiply their thicknesses. Given arrays, each figure of the response is one.

    >>> concrete = Slice(0.2 / 1.8, 2400 * 1000 * 0.2)
    >>> round(daily_response([Slice(0.04), concrete, Slice(0.13)]).time_shift, 2)
    5.68
    """
    # cosh overflows in a thick layer, so the matrix is kept as exp(depth) times these four.
    z11, z12, z21, z22, depth = 1 + 0j, 0j, 0j, 1 + 0j, 0j
    scales = scales or [1.0] * len(slices)
    maths, resistances = maths_for(scales[0] if scales else 1.0), []
    for each, scale in zip(slices, scales, strict=True):
        resistance, storing = each.resistance * scale, 1j * _FREQUENCY * each.capacity * scale
        own = maths.sqrt(storing * resistance)
        is_thin = abs(own) < 1
        thin, far = maths.where(is_thin, own, 0j), maths.exp(-2 * own)
        cosh = maths.where(is_thin, maths.cosh(thin), (1 + far) / 2)
        sinh = maths.where(is_thin, maths.sinh(thin), (1 - far) / 2)
        ratio = maths.where(own == 0, 1, sinh / maths.where(own == 0, 1, own))
        across, stored = -resistance * ratio, -storing * ratio
        z11, z12 = z11 * cosh + z12 * stored, z11 * across + z12 * cosh
        z21, z22 = z21 * cosh + z22 * stored, z21 * across + z22 * cosh
        depth = depth + (own - thin)
        resistances.append(resistance)
    one = maths.exp(-depth)
    transmittance = abs(one / z12)
    delay = maths.round((depth.imag - maths.angle(-1 / z12)) / _FREQUENCY, 9) % _DAY
    return Response(
        transmittance * maths.fsum(resistances),
        delay / 3600,
        transmittance,
        abs(z11 / z12),
        abs(z22 / z12),
        abs((z11 - one) / z12) / _FREQUENCY,
        abs((z22 - one) / z12) / _FREQUENCY,
    )
