"""A sweep's variants, by number. The last axis varies fastest."""

import math
from collections.abc import Sequence

from wallflux import limits
from wallflux.calculations.assembly.building import is_corrected, with_layer
from wallflux.calculations.assembly.inputs import ResolvedAssembly, ResolvedLayer, ResolvedMaterial
from wallflux.calculations.heat_flow.compute import difference
from wallflux.calculations.sweep.members import Axis, SweepInputs, SweptAxis
from wallflux.physics.budget import allow_more, check_time

LEAST_COLUMN = 32  # fewer thicknesses are quicker one by one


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
    """An ordinary wall keeps within its allowance for any number of variants; a costly one not."""
    allow_more(limits.VARIANT_SECONDS)
    check_time()


def _is_layered(inputs: SweepInputs) -> bool:
    """Return whether only solids vary, with no vents and no ground."""
    layers = inputs["assembly"]["layers"]
    return not (
        any(layer.get("cavity", {}).get("vent_area") for layer in layers)
        or "ground" in inputs
        or any("cavity" in layers[axis["layer"]] for axis in inputs["vary"])
    )


def fits_columns(inputs: SweepInputs) -> bool:
    thicknesses = [axis["values"] for axis in inputs["vary"] if "materials" not in axis]
    return (
        _is_layered(inputs)
        and inputs["assembly"]["bridging_method"] != "numerical"
        and math.prod(map(len, thicknesses)) >= LEAST_COLUMN
        and abs(difference(inputs)) >= 1e-3
    )


def is_plain(inputs: SweepInputs) -> bool:
    """Return whether each variant's resistance is just a sum of constants and quotients d/k."""
    layers = inputs["assembly"]["layers"]
    materials = [layer.get("material", {}) for layer in layers] + swept_materials(inputs)
    has_curves = any("conductivity_curve" in material for material in materials)
    return (
        _is_layered(inputs)
        and not any("bridges" in layer or is_corrected(layer) for layer in layers)
        and "u_surcharge" not in inputs["assembly"]
        and not (has_curves and inputs["conductivity_mode"] == "curve")
    )
