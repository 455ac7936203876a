"""A sweep's variants, by number: solved one by one, or added up where the layers are plain."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import product, repeat
from operator import truediv

from wallflux import limits
from wallflux.calculations.assembly.inputs import ResolvedAssembly, ResolvedLayer, ResolvedMaterial
from wallflux.calculations.assembly.to_physics import (
    LocatedAssembly,
    build,
    build_layer,
    with_layer,
)
from wallflux.calculations.assembly.warnings import about_state, distinct
from wallflux.calculations.heat_flow import envelope
from wallflux.calculations.sweep.members import Axis, SweepInputs, SweptAxis
from wallflux.errors import Json, within
from wallflux.messages import Message
from wallflux.physics.budget import allow_more, check_time
from wallflux.physics.conduction import resistance_between
from wallflux.physics.layered import conductors_of


def by_addition(inputs: SweepInputs, located: LocatedAssembly, warnings: list[Json]) -> list[float]:
    """Add whole columns, with the very operations of a single calculation."""
    built = build(variant(inputs, 0), inputs["conductivity_mode"])
    columns: list[Iterable[float]] = [repeat(built.films.outside), repeat(built.films.inside)]
    varied = {axis["layer"] for axis in inputs["vary"]}
    for index, conductor in enumerate(conductors_of(built.layers, built.films)):
        if index in varied:
            columns.append(
                map(truediv, _thicknesses(inputs, index), _conductivities(inputs, index))
            )
        else:
            columns.append(repeat(resistance_between(conductor, 0, 0)))
    totals = _sums(columns, variant_count(inputs))
    # If any variant is refused or strains a cavity, it is the one that resists least.
    warnings += about_variant(inputs, located, totals.index(min(totals)))
    return totals


def total_thicknesses(inputs: SweepInputs) -> list[float]:
    layers = range(len(inputs["assembly"]["layers"]))
    return _sums([_thicknesses(inputs, index) for index in layers], variant_count(inputs))


def _sums(columns: Sequence[Iterable[float]], count: int) -> list[float]:
    return list(map(math.fsum, zip(repeat(0.0, count), *columns, strict=False)))


def _thicknesses(inputs: SweepInputs, layer: int) -> Iterable[float]:
    column = _column(inputs, layer, "thickness", lambda axis: axis["values"])
    return column or repeat(inputs["assembly"]["layers"][layer].get("thickness", 0.0))


def _conductivities(inputs: SweepInputs, layer: int) -> Iterable[float]:
    column = _column(
        inputs, layer, "material_id", lambda axis: [m["conductivity"] for m in axis["materials"]]
    )
    return column or repeat(inputs["assembly"]["layers"][layer]["material"]["conductivity"])


def _column(
    inputs: SweepInputs, layer: int, varied: str, values_of: Callable[[Axis], list[float]]
) -> list[float]:
    """Return an axis's value in every variant, or nothing if there is no such axis."""
    sizes = [len(axis["values"]) for axis in inputs["vary"]]
    for at, axis in enumerate(inputs["vary"]):
        if (axis["layer"], axis["property"]) == (layer, varied):
            slower, faster = math.prod(sizes[:at]), math.prod(sizes[at + 1 :])
            return [value for value in values_of(axis) for _ in range(faster)] * slower
    return []


def one_by_one(inputs: SweepInputs, located: LocatedAssembly, warnings: list[Json]) -> list[float]:
    axes, mode = inputs["vary"], inputs["conductivity_mode"]
    base, totals = build(variant(inputs, 0), mode), []
    layers, built_layers = located.assembly["layers"].copy(), list(base.layers)
    current = LocatedAssembly(located.assembly | {"layers": layers}, located.at)
    varied = {axis["layer"] for axis in axes}
    temperatures = inputs["outside_temperature"], inputs["inside_temperature"]
    ground = envelope.beyond(inputs)
    tally = Tally()
    for choices in product(*(range(len(axis["values"])) for axis in axes)):
        next_variant()
        for axis, choice in zip(axes, choices, strict=True):
            layers[axis["layer"]] = layers[axis["layer"]] | change(axis, choice)
        for index in varied:
            built_layers[index] = build_layer(layers[index], mode)
        built = replace(base, layers=tuple(built_layers))
        state = current.state(built, *temperatures, ground)
        totals.append(state.resistances.total)
        tally.add(about_state(current, built, state))
    warnings += tally.warnings(len(totals))
    return totals


def about_variant(inputs: SweepInputs, located: LocatedAssembly, number: int) -> Iterable[Json]:
    """Solve one variant, for its warnings."""
    one = LocatedAssembly(variant(inputs, number), located.at)
    built = build(one.assembly, inputs["conductivity_mode"])
    air = inputs["outside_temperature"], inputs["inside_temperature"]
    state = one.state(built, *air, envelope.beyond(inputs))
    return about_state(one, built, state)


class Tally:
    """How many variants gave each warning, and the words of the first."""

    def __init__(self) -> None:
        self._first: dict[tuple[str, str], Json] = {}
        self._counts = Counter[tuple[str, str]]()

    def add(self, warnings: Iterable[Json], count: int = 1) -> None:
        for each in distinct(warnings):
            self._first.setdefault((each["code"], each["pointer"]), each)
            self._counts[each["code"], each["pointer"]] += count

    def warnings(self, variants: int) -> Iterable[Json]:
        for key, each in self._first.items():
            yield within(each, Message("in_variants", count=self._counts[key], variants=variants))


def swept_materials(inputs: SweepInputs) -> list[ResolvedMaterial]:
    return [material for axis in inputs["vary"] for material in axis.get("materials", ())]


def variant_count(inputs: SweepInputs) -> int:
    return math.prod(len(axis["values"]) for axis in inputs["vary"])


def choices_of(axes: Sequence[SweptAxis], number: int) -> list[int]:
    """Return the index that a variant has on each axis."""
    choices = []
    for axis in reversed(axes):
        number, choice = divmod(number, len(axis["values"]))
        choices.append(choice)
    return choices[::-1]


def variant(inputs: SweepInputs, number: int) -> ResolvedAssembly:
    """Return the assembly of one variant."""
    assembly: ResolvedAssembly = inputs["assembly"]
    for axis, choice in zip(inputs["vary"], choices_of(inputs["vary"], number), strict=True):
        assembly = with_layer(assembly, axis["layer"], change(axis, choice))
    return assembly


def change(axis: Axis, choice: int) -> ResolvedLayer:
    return (
        {"material": axis["materials"][choice]}
        if "materials" in axis
        else {"thickness": axis["values"][choice]}
    )


def next_variant() -> None:
    """Add one ordinary variant's time to the budget, so that only expensive ones run out."""
    allow_more(limits.VARIANT_SECONDS)
    check_time()
