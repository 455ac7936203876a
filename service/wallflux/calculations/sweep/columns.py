"""A sweep's thicknesses all at once, for each combination of its materials. It loads NumPy."""

from collections.abc import Iterator
from itertools import product
from typing import cast

import numpy as np
from numpy.typing import NDArray

from wallflux.calculations.assembly.inputs import ResolvedAssembly
from wallflux.calculations.assembly.to_physics import LocatedAssembly, build, with_layer
from wallflux.calculations.assembly.warnings import CURVE_MARGIN
from wallflux.calculations.heat_flow.checks import summer_slices
from wallflux.calculations.heat_flow.envelope import beyond
from wallflux.calculations.sweep.members import SweepInputs, SweptDynamic
from wallflux.calculations.sweep.variants import (
    Tally,
    about_variant,
    next_variant,
    variant,
    variant_count,
)
from wallflux.errors import Json
from wallflux.members import members
from wallflux.physics import Assembly, Cavity, Curve, PhysicsError, Solid
from wallflux.physics.bridging import MOST_BOUND_RATIO
from wallflux.physics.cavities import MOST_TEMPERATURE_DROP
from wallflux.physics.numerical.columns import Column, Columns, at_scales
from wallflux.physics.periodic import daily_response

_AT_ONCE = 4096  # variants, which keeps the columns small


def in_columns(inputs: SweepInputs, located: LocatedAssembly, warnings: list[Json]) -> list[float]:
    """Return the resistances; or nothing, if some variant is for a single calculation to judge."""
    if not (found := _solved(inputs)):
        return []
    (totals, alike), tally = found, Tally()
    for number, count in sorted(alike.items()):
        next_variant()
        tally.add(about_variant(inputs, located, number), count)
    warnings += tally.warnings(len(totals))
    return totals


def summers_in_columns(inputs: SweepInputs, located: LocatedAssembly) -> SweptDynamic:
    columns = {name: np.empty(variant_count(inputs)) for name in members(SweptDynamic)}
    for numbers, of_a_metre, scales in _groups(inputs):
        slices, _ = summer_slices(LocatedAssembly(of_a_metre, located.at))
        count, ones = len(of_a_metre["layers"]), np.ones(len(numbers))
        counted = [scales.get(index, ones) for index in range(count + 2 - len(slices), count)]
        response = daily_response(slices, [ones, *counted, ones])
        for name, column in columns.items():
            column[numbers] = getattr(response, name)
    return cast(SweptDynamic, {name: column.tolist() for name, column in columns.items()})


def _groups(
    inputs: SweepInputs,
) -> Iterator[tuple[NDArray[np.int_], ResolvedAssembly, dict[int, Column]]]:
    """Yield the numbers of variants with the same materials, their assembly, and their thicknesses.

    In that assembly, each layer whose thickness varies is a metre thick.
    """
    axes = inputs["vary"]
    sizes = [len(axis["values"]) for axis in axes]
    numbers = np.arange(np.prod(sizes)).reshape(sizes)
    values = {at: np.array(a["values"]) for at, a in enumerate(axes) if "materials" not in a}
    picks = [
        [slice(None)] if at in values else [slice(n, n + 1) for n in range(size)]
        for at, size in enumerate(sizes)
    ]
    for pick in product(*picks):
        chosen = numbers[pick].ravel()
        of_a_metre = variant(inputs, int(chosen[0]))
        for at in values:
            of_a_metre = with_layer(of_a_metre, axes[at]["layer"], {"thickness": 1.0})
        for some in np.split(chosen, range(_AT_ONCE, len(chosen), _AT_ONCE)):
            next_variant()
            choices = np.unravel_index(some, sizes)
            yield some, of_a_metre, {axes[at]["layer"]: v[choices[at]] for at, v in values.items()}


def _solved(inputs: SweepInputs) -> tuple[list[float], dict[int, int]] | None:
    """Return the resistances, and of variants that warn alike, the first's number and the count."""
    air, ground = (inputs["outside_temperature"], inputs["inside_temperature"]), beyond(inputs)
    totals, alike = np.empty(variant_count(inputs)), dict[int, int]()
    for numbers, of_a_metre, scales in _groups(inputs):
        built = build(of_a_metre, inputs["conductivity_mode"])
        try:
            with np.errstate(all="ignore"):
                found = at_scales(built, scales, *air, ground)
        except PhysicsError:
            return None
        if not (np.isfinite(found.bound_ratio) & (found.total > 1e-6)).all():
            return None
        totals[numbers] = found.total
        flags = np.packbits(np.column_stack(list(_out_of_range(built, found))), axis=1)
        patterns = flags.view(f"V{flags.shape[1]}").ravel()
        _, firsts, counts = np.unique(patterns, return_index=True, return_counts=True)
        alike |= dict(zip(numbers[firsts].tolist(), counts.tolist(), strict=True))
    return totals.tolist(), alike


def _out_of_range(built: Assembly, found: Columns) -> Iterator[NDArray[np.bool_]]:
    """Yield each test of `warnings.about_state` whose outcome depends on a thickness."""
    yield found.bound_ratio > MOST_BOUND_RATIO
    for index, layer in enumerate(built.layers):
        faces = found.temperatures[index : index + 2]
        cold, warm = np.minimum(*faces), np.maximum(*faces)
        if isinstance(layer.fill, Cavity):
            yield warm - cold > MOST_TEMPERATURE_DROP
        for fill in layer.fills:
            if isinstance(fill, Solid) and isinstance(fill.conductivity, Curve):
                known = fill.conductivity.temperatures
                yield (cold < known[0] - CURVE_MARGIN) | (warm > known[-1] + CURVE_MARGIN)
