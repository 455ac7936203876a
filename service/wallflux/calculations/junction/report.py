"""A junction as tables and a figure."""

from collections.abc import Hashable, Iterable, Iterator

from wallflux.calculations.assembly import section
from wallflux.calculations.assembly.report import assembly_methods, build_up
from wallflux.calculations.assembly.to_physics import part_name
from wallflux.calculations.junction.compute import assemblies, bounds_of, inside_of, model_of
from wallflux.calculations.junction.members import (
    FlankResult,
    JunctionInputs,
    JunctionResult,
    ProbeResult,
    ResolvedBlock,
    ResolvedSpace,
    SpaceResult,
)
from wallflux.display.hatching import shaded
from wallflux.display.svg import Drawing
from wallflux.display.tables import (
    NamedValue,
    Table,
    column_table,
    figure_tables,
    rows,
    shown,
    with_unit,
)
from wallflux.units import CONDUCTIVITY, HEAT_FLOW, LENGTH, THICKNESS


def headlines(result: JunctionResult, system: str) -> Iterator[NamedValue]:
    yield from rows(JunctionResult, result, system, headlines=True)
    for space in result["spaces"] if "coupling" not in result else ():
        yield f"From {space['name']}", *shown(HEAT_FLOW, space["heat_flow"], system)


def tables(result: JunctionResult, system: str) -> Iterator[Table]:
    yield from figure_tables("Result", JunctionResult, result, system)
    for noun, shape, items in (
        ("Space", SpaceResult, result["spaces"]),
        ("Probe", ProbeResult, result["probes"]),
        ("Flank", FlankResult, result["flanks"]),
    ):
        if named := [(each["name"] or str(index), each) for index, each in enumerate(items)]:
            yield column_table(f"{noun}s", noun, shape, named, system)


def input_tables(inputs: JunctionInputs, system: str) -> Iterator[Table]:
    def lengths(values: Iterable[float], between: str) -> str:
        return between.join(shown(THICKNESS, value, system, 6)[0] for value in values)

    spaces = [(space["name"], space) for space in inputs["spaces"]]
    unit = shown(THICKNESS, None, system)[1]
    note = f"Heat flows and the coupling are for a length of {with_unit(LENGTH, 1, system)}."
    is_flat = "z" not in inputs["blocks"][0]
    yield column_table("Conditions", "Space", ResolvedSpace, spaces, system, note * is_flat)
    blocks = [
        [f"{index}: {_name(block, system)}", *(lengths(span, " to ") for span in bounds_of(block))]
        for index, block in enumerate(inputs["blocks"])
    ]
    axes = [f"{axis}\n{unit}" for axis in "xyz"[: len(blocks[0]) - 1]]
    note = "A later block paints over an earlier one."
    yield Table("Blocks", ["Block", *axes], blocks, range(1, 4), note)
    if probes := [
        [p.get("name", str(at)), lengths(p["at"], ", ")] for at, p in enumerate(inputs["probes"])
    ]:
        yield Table("Places of the probes", ["Probe", unit], probes, range(1, 2))
    for assembly in assemblies(inputs):
        yield build_up("Build-up of a flank", assembly, system)


def _name(block: ResolvedBlock, system: str) -> str:
    if "space" in block:
        return f"{block['space']} (a space)"
    conductivity = with_unit(CONDUCTIVITY, block["material"]["conductivity"], system)
    return part_name(block, f"k = {conductivity}", system)


def methods(inputs: JunctionInputs) -> Iterator[str]:
    is_flat = "z" not in inputs["blocks"][0]
    yield f"Steady conduction in {'two' if is_flat else 'three'} dimensions, following ISO 10211."
    yield "Two finite-volume solutions bound the heat flow, and are refined to within 1 %."
    yield "Flows are their mean. Faces that touch no space pass no heat."
    if inputs["flanks"]:
        yield "ψ or χ is the coupling less the flanks', and holds only with those lengths or areas."
    for assembly in assemblies(inputs):
        yield from assembly_methods(assembly, inputs["conductivity_mode"])


def drawings(inputs: JunctionInputs, result: JunctionResult, system: str) -> list[Drawing]:
    from wallflux.calculations.assembly import isotherm_figure  # it loads SciPy

    legend: dict[Hashable, tuple[str, str]] = {}
    colours: dict[str, str] = {}
    for index, block in enumerate(inputs["blocks"]):
        if "material" in block:
            name, own = _name(block, system), section.colour_of(block, len(colours))
            taken = sum(colour == own for colour in colours.values())
            darker = shaded(own, 0.88 - 0.07 * (len(colours) % 3))  # two of one category
            legend[index] = name, colours.setdefault(name, darker if taken else own)
    inside, names = inside_of(inputs), [space["name"] for space in inputs["spaces"]]
    coldest = result["spaces"][inside]["coldest_surface"]
    model = model_of(inputs)
    return [isotherm_figure.draw("Section", model, legend, names, inside, coldest, system)]
