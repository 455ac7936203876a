"""The inputs and the result of a sweep."""

from typing import Annotated, Any, NotRequired, TypedDict

from wallflux.calculations.assembly.inputs import ResolvedMaterial
from wallflux.calculations.heat_flow.members import HeatFlowInputs, RequirementUsed
from wallflux.errors import Json
from wallflux.members import ByProperty, Label, Whole
from wallflux.units import HEAT_CAPACITY, HEAT_FLOW, HEAT_FLUX, HOURS, RATIO, THICKNESS, U_VALUE


class SweptAxis(TypedDict):
    layer: Whole
    property: Annotated[str, "thickness or material_id."]
    values: Annotated[list[Any], ByProperty((THICKNESS,)), "Thicknesses, or catalogue ids."]


class Axis(SweptAxis):
    materials: NotRequired[list[ResolvedMaterial]]


class SweepInputs(HeatFlowInputs):
    vary: list[Axis]


class SweptCompliance(RequirementUsed):
    u_value: NotRequired[Annotated[list[float], U_VALUE, "As judged: at design conductivities."]]
    meets: list[bool]
    meets_rounded: NotRequired[list[bool]]


class SweptDynamic(TypedDict):
    decrement_factor: Annotated[list[float], RATIO, Label("Decrement factor", digits=3)]
    time_shift: Annotated[list[float], HOURS, Label("Time shift", digits=3)]
    inside_heat_capacity: Annotated[list[float], HEAT_CAPACITY, Label("Heat capacity, inside")]


class SweepResult(TypedDict):
    """Each column has one value a variant. The last axis varies fastest."""

    count: Whole
    axes: list[SweptAxis]
    material_names: NotRequired[Annotated[Json, "Of the materials that are varied, by id."]]
    thickness: Annotated[list[float], THICKNESS, Label("Thickness"), "Of the whole assembly."]
    u_value: Annotated[list[float], U_VALUE, Label("U-value")]
    heat_flux: Annotated[list[float], HEAT_FLUX, Label("Heat flux")]
    heat_flow: Annotated[list[float] | None, HEAT_FLOW, Label("Heat flow"), "Of the whole element."]
    mean_u_value: NotRequired[
        Annotated[list[float], U_VALUE, Label("Mean U"), "With a frame or junctions."]
    ]
    compliance: NotRequired[SweptCompliance]
    estimated: NotRequired[Annotated[bool, "Some variants follow an estimated k(T)."]]
    dynamic: NotRequired[SweptDynamic]
