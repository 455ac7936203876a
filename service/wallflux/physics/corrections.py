"""What fasteners, air voids and rain add to a U-value, following the method of ISO 6946."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from wallflux.physics.arrays import maths_for
from wallflux.physics.elements import Assembly, Fasteners, Layer, Solid
from wallflux.physics.shapes import plan_share

LEAST_FASTENER_CONDUCTIVITY = 1.0  # W/(m·K); a plastic tie adds nothing
NEGLIGIBLE = 0.03  # of U, under which the standard lets the corrections be left out
AIR_VOIDS = (0.0, 0.01, 0.04)  # W/(m²·K), by level


@dataclass(frozen=True, slots=True)
class Corrections:
    """Each is added to U, in W/(m²·K)."""

    uncorrected_resistance: float  # m²·K/W
    fasteners: float
    air_voids: float
    rain: float
    surcharge: float

    @property
    def added(self) -> float:
        return self.fasteners + self.air_voids + self.rain + self.surcharge

    @property
    def resistance(self) -> float:
        """1/(U + ΔU), which is zero if nothing resists."""
        return self.uncorrected_resistance / (1 + self.added * self.uncorrected_resistance)


def has_corrections(assembly: Assembly) -> bool:
    return bool(assembly.surcharge) or any(
        layer.fasteners or layer.air_voids or layer.rain for layer in assembly.layers
    )


def corrections(
    assembly: Assembly,
    total: float,
    unbridged: Sequence[float],
    scales: Mapping[int, Any] | None = None,
) -> Corrections:
    """Return the corrections, given R with bridges, and each film's and layer's between them.

    The resistances may be arrays, for layers whose thicknesses are multiplied by `scales`.

    >>> from wallflux.physics import Films
    >>> voids = Assembly((Layer(2.0, air_voids=2), Layer(2.0)), Films(0, 0))
    >>> corrections(voids, 4.0, [0, 2.0, 2.0, 0]).air_voids
    0.01
    """
    maths, scales = maths_for(total), scales or {}
    whole = maths.fsum(unbridged)
    whole = maths.where(whole == 0, math.inf, whole)
    weighted = [
        (each, (unbridged[at] / whole) ** 2 / plan_share(each))
        for at, each in enumerate(assembly.layers, 1)
    ]
    return Corrections(
        total,
        maths.fsum([_of_fasteners(*each, scales.get(at, 1.0)) for at, each in enumerate(weighted)]),
        maths.fsum([AIR_VOIDS[layer.air_voids] * weight for layer, weight in weighted]),
        maths.fsum([layer.rain * weight for layer, weight in weighted]),
        assembly.surcharge,
    )


def _of_fasteners(layer: Layer, weight: float, scale: float) -> float:
    if not (ties := layer.fasteners):
        return 0.0
    if ties.point_transmittance is not None:
        return ties.per_m2 * ties.point_transmittance / plan_share(layer)
    if not (isinstance(layer.fill, Solid) and layer.fill.thickness):
        return 0.0
    thickness = layer.fill.thickness * scale
    reach: float = maths_for(thickness).minimum((ties.penetration or thickness) / thickness, 1.0)
    return conductance_of(ties) / thickness * reach**2 * weight


def conductance_of(ties: Fasteners) -> float:
    """Return what fasteners by their section add through a metre of insulation, in W/(m·K)."""
    if ties.conductivity < LEAST_FASTENER_CONDUCTIVITY:
        return 0.0
    return 0.8 * ties.conductivity * ties.cross_section * ties.per_m2
