"""A sweep in columns gives the figures and warnings of one solved variant by variant."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.support import curve, wall
from wallflux.calculations.sweep import columns, compute

pytestmark = pytest.mark.parametrize("backend", ["sqlite"], scope="session")
K = st.floats(0.02, 50)
POINTS = st.lists(
    st.tuples(st.integers(-30, 50), K), min_size=2, max_size=6, unique_by=lambda p: p[0]
)
MATERIALS = K.map(lambda k: {"conductivity": k}) | POINTS.map(
    lambda points: {"conductivity_curve": curve(*sorted(points))}
)
BRIDGES = st.fixed_dictionaries({"material": MATERIALS, "fraction": st.floats(0.01, 0.4)})
TIES = {"per_m2": 4, "material_id": "steel", "cross_section": "12.5 mm2"}
FASTENERS = [
    TIES,
    TIES | {"penetration": 0.001},
    TIES | {"material_id": "wood"},
    {"per_m2": 3, "point_transmittance": 0.002},
]
SOLIDS = st.fixed_dictionaries(
    {"material": MATERIALS, "thickness": st.floats(0.005, 0.3)},
    optional={
        "bridges": st.lists(BRIDGES, min_size=1, max_size=2),
        "fasteners": st.sampled_from(FASTENERS),
        "air_voids": st.integers(0, 2),
        "rain": st.just({"precipitation": 3}),
    },
)
OTHERS = SOLIDS | st.sampled_from([{"cavity": {}, "thickness": 0.04}, {"resistance": 0.3}])
SITE = {"soil": "clay", "wall_thickness": 0.3}
FLOOR = SITE | {"exposed_perimeter": 30}
EDGE = {"orientation": "vertical", "extent": 0.6, "thickness": 0.05, "material_id": "styrofoam"}
VOID = {"height": 0.3, "wall_u_value": 1.5, "vent_area": 1500, "wind_speed": 4}
GARAGE = {"elements": [{"area": 40, "u_value": 1}], "volume": 50, "air_changes": 1}
PLACES = [
    {"ground": FLOOR | {"type": "slab"}},
    {"ground": FLOOR | {"type": "slab", "edge_insulation": EDGE}},
    {"ground": FLOOR | {"type": "suspended", "void": VOID}},
    {"ground": FLOOR | {"type": "basement_floor", "depth": 2}},
    {"ground": SITE | {"type": "basement_wall", "depth": 2, "floor_resistance": 1}},
    {"unheated_space": GARAGE},
]
AIR = st.sampled_from([(-20, 20), (45, 22), (19.99, 20), (-40, 60)])
AXES = [
    {"layer": 0, "property": "thickness", "values": [0.002 * 1.6**n for n in range(12)]},
    {"layer": 1, "property": "material_id", "values": ["styrofoam", "pir-roof-board", "steel"]},
    {"layer": 1, "property": "thickness", "values": [0.2, 0.001, 0.03]},
]


@settings(max_examples=60)
@given(
    st.tuples(SOLIDS, SOLIDS),
    st.lists(OTHERS, max_size=2),
    st.permutations(AXES),
    AIR,
    st.sampled_from(["iso6946", "parallel_path", "isothermal_planes"]),
    st.sampled_from([{}, {"u_surcharge": 0.03}]),
)
def test_columns_agree_with_single_solutions(engine, varied, others, axes, air, method, more):
    request = wall(*varied, *others, outside=air[0], inside=air[1], vary=axes)
    request["assembly"] |= {"bridging_method": method} | more
    agreed(engine, request)


@settings(max_examples=24)
@given(st.tuples(SOLIDS, SOLIDS), AIR, st.sampled_from(PLACES))
def test_against_the_ground_or_an_unheated_space(engine, varied, air, place):
    agreed(engine, wall(*varied, outside=air[0], inside=air[1], vary=AXES, area=50, **place))


def vented(area):
    return {"cavity": {"vent_area": area}, "thickness": 0.05}


@settings(max_examples=20)
@given(
    st.tuples(SOLIDS, SOLIDS),
    AIR,
    st.lists(st.sampled_from([600, 1400, 2000]), min_size=2, max_size=2),
)
def test_with_vents(engine, varied, air, areas):
    layers = varied[0], vented(areas[0]), varied[1], vented(areas[1]), {"resistance": 0.4}
    axes = [axis | {"layer": 2 * axis["layer"]} for axis in AXES]
    agreed(engine, wall(*layers, outside=air[0], inside=air[1], vary=axes))


@pytest.mark.parametrize("area", [0, 2000])
def test_summer_figures(engine, area):
    concrete = {"material_id": "concrete-stone-mix", "thickness": 0.1}
    axes = [
        {"layer": 0, "property": "thickness", "values": [0.002 * 2**n for n in range(12)]},
        {"layer": 2, "property": "material_id", "values": ["plasterboard", "steel"]},
        {"layer": 2, "property": "thickness", "values": [3, 0.001, 0.03]},
    ]
    request = wall(concrete, vented(area), concrete, {"resistance": 1}, vary=axes, dynamic=True)
    quick, single = agreed(engine, request)
    for name, column in single["dynamic"].items():
        assert quick["dynamic"][name] == approx(column, rel=1e-9, abs=0), name


def agreed(engine, request):
    """Return the results of both ways, having compared their U-values and warnings."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compute, "one_by_one", None)
        patch.setattr(columns, "_AT_ONCE", 25)
        quick = engine.calculate(request, "/sweep")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compute, "LEAST_COLUMN", 10**9)
        single = engine.calculate(request, "/sweep")
    assert quick["result"]["u_value"] == approx(single["result"]["u_value"], rel=1e-9, abs=0)
    assert quick["warnings"] == single["warnings"]
    return quick["result"], single["result"]


def test_a_thickness_that_the_fasteners_reach_beyond_is_refused(engine):
    layer = {"material_id": "styrofoam", "fasteners": TIES | {"penetration": "50 mm"}}
    thinning = {"layer": 0, "property": "thickness", "values": [n / 100 for n in range(40, 0, -1)]}
    refusal = engine.refusal(wall(layer, vary=[thinning]), "/sweep")
    assert "0.05 m is more than the layer's 0.04 m" in refusal["detail"]
