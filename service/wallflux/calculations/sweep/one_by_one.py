"""A sweep solved variant by variant, which serves any assembly."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import product

from wallflux.calculations.assembly import cautions
from wallflux.calculations.assembly.building import LocatedAssembly, build, build_layer
from wallflux.calculations.heat_flow import envelope
from wallflux.calculations.sweep.members import SweepInputs
from wallflux.calculations.sweep.variants import change, next_variant, variant
from wallflux.errors import Json


def one_by_one(inputs: SweepInputs, located: LocatedAssembly, warnings: list[Json]) -> list[float]:
    axes, mode = inputs["vary"], inputs["conductivity_mode"]
    base, totals = build(variant(inputs, 0), mode), []
    layers, built_layers = located.assembly["layers"].copy(), list(base.layers)
    current = LocatedAssembly(located.assembly | {"layers": layers}, located.at)
    varied = {axis["layer"] for axis in axes}
    temperatures = inputs["outside_temperature"], inputs["inside_temperature"]
    ground = envelope.ground_of(inputs)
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
        tally.add(cautions.about_state(current, built, state))
    warnings += tally.warnings(len(totals))
    return totals


def about_variant(inputs: SweepInputs, located: LocatedAssembly, number: int) -> Iterable[Json]:
    """Solve one variant that is not against the ground, for its warnings."""
    one = LocatedAssembly(variant(inputs, number), located.at)
    built = build(one.assembly, inputs["conductivity_mode"])
    state = one.state(built, inputs["outside_temperature"], inputs["inside_temperature"])
    return cautions.about_state(one, built, state)


class Tally:
    """How many variants gave each warning, and the words of the first."""

    def __init__(self) -> None:
        self._first: dict[tuple[str, str], Json] = {}
        self._counts = Counter[tuple[str, str]]()

    def add(self, warnings: Iterable[Json], count: int = 1) -> None:
        for each in cautions.distinct(warnings):
            self._first.setdefault((each["code"], each["pointer"]), each)
            self._counts[each["code"], each["pointer"]] += count

    def warnings(self, variants: int) -> Iterable[Json]:
        for key, each in self._first.items():
            share = f"In {self._counts[key]:,} of {variants:,} variants. The first: "
            yield each | {"message": share + each["message"]}
