import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support import assembly, codes, curve, solid, wall
from tests.support.strategies import solids
from wallflux.physics import Assembly, Films, Layer, Solid, glaser, steady_state
from wallflux.physics.moisture_year import after, water_by_month
from wallflux.physics.slicing import Node, nodes
from wallflux.physics.vapour import dew_point, saturation_pressure, vapour_pressure

permeable_layers = st.lists(st.tuples(solids, st.floats(1, 1e4)), min_size=1, max_size=4)
climates = st.tuples(st.floats(-25, 40), st.floats(0, 100), st.floats(10, 28), st.floats(1, 100))


def ceiling_of(layers, climate, thickest=1.0):
    outside, outside_humidity, inside, inside_humidity = climate
    built = Assembly(tuple(Layer(fill) for fill, _ in layers), Films(0.04, 0.13))
    found = nodes(
        built,
        steady_state(built, outside, inside),
        [f.thickness * mu for f, mu in layers],
        thickest,
    )
    return found, glaser.ceiling(
        found, vapour_pressure(outside, outside_humidity), vapour_pressure(inside, inside_humidity)
    )


@given(st.floats(-100, 100))
def test_saturated_air_is_at_its_dew_point(temperature):
    assert dew_point(saturation_pressure(temperature)) == approx(temperature, abs=1e-9)


@given(permeable_layers, climates)
def test_vapour_pressure_never_exceeds_saturation_and_planes_only_gain(layers, climate):
    found, points = ceiling_of(layers, climate)
    corners = [points[index] for index in glaser.taut_line(points)]
    line = np.interp(
        [n.vapour_depth for n in found],
        [c.vapour_depth for c in corners],
        [c.pressure for c in corners],
    )
    assert all(
        p <= saturation_pressure(n.temperature) * (1 + 1e-9)
        for p, n in zip(line, found, strict=True)
    )
    assert glaser.pressures(points, found) == approx(list(line))
    assert all(rate > 0 for rate in glaser.rates(points).values())


@given(permeable_layers, st.lists(climates, min_size=12, max_size=12))
def test_accumulated_water_is_never_negative(layers, year):
    _, held = water_by_month([ceiling_of(layers, climate)[1] for climate in year])
    assert all(0 < kg < math.inf for water in held for kg in water.values())


@given(st.floats(0.1, 0.3), st.floats(2, 50), st.floats(-25, -10))
def test_finer_slicing_converges(thickness, factor, outside):
    def rate(thickest):
        points = ceiling_of([(Solid(thickness, 0.04), factor)], (outside, 90, 20, 75), thickest)[1]
        return sum(glaser.rates(points).values())

    finest = rate(0.002)
    assert rate(math.inf) == 0 < finest
    assert [rate(0.25), rate(0.02)] == [approx(finest, rel=0.1), approx(finest, rel=0.002)]


def test_the_line_is_drawn_again_when_a_plane_dries():
    points = [
        glaser.Point(depth, p, Node(0, 0, depth, 0))
        for depth, p in enumerate([400, 1000, 1200, 600])
    ]
    # Pinned at both, they lose 400 and 800 Pa/m. Alone, the inner loses 400 + 600.
    rate = glaser.AIR_PERMEABILITY
    water = {1: 400 * rate * 1e6, 2: 5.0}
    assert after(points, water, 3e6) == approx({2: 5.0 - 800 * rate * 1e6 - 1000 * rate * 2e6})


def damp(*layers, **more):
    return wall(*layers, **{"outside_humidity": 80, "inside_humidity": 50} | more)


def permeable(conductivity, thickness, factor):
    return solid(conductivity, thickness, vapour_resistance_factor=factor)


BOARD, WOOL = permeable(0.1, 0.02, 100), permeable(0.04, 0.1, 1)
CONDENSING = damp(
    BOARD, WOOL, film="none", outside=0, inside=27, inside_humidity=30, subdivide=False
)


def test_the_rate_at_one_plane(engine):
    moisture = engine.result(CONDENSING)["moisture"]
    [plane] = moisture["planes"]
    inside, at_plane = 0.3 * 3563.4, 705.29  # Pa at 27 and 2 °C
    assert (plane["interface"], plane["depth"], plane["temperature"]) == approx((1, 0.02, 2))
    expected = 2e-10 * ((inside - at_plane) / 0.1 - (at_plane - 0.8 * 610.5) / 2)
    assert moisture["condensation_rate"] == plane["rate"] == approx(expected, rel=1e-3)
    assert "ignores rain" in moisture["note"]


def test_moisture_comes_in_inch_pound_units(engine):
    [plane] = engine.result(CONDENSING, "?units=ip")["moisture"]["planes"]
    assert (plane["depth"], plane["temperature"]) == approx((0.02 / 0.0254, 35.6))


def test_a_catalogue_membrane_on_the_warm_side_keeps_the_wall_dry(engine):
    membrane = {"material_id": "polyethylene-250um"}
    assert codes(engine.calculate(damp(BOARD, WOOL))) == {"interstitial_condensation"}
    assert codes(engine.calculate(damp(BOARD, WOOL, membrane))) == set()
    assert codes(engine.calculate(damp(membrane, BOARD, WOOL))) == {"interstitial_condensation"}


def test_a_cold_surface_gets_wet(engine):
    record = engine.calculate(damp(permeable(1, 0.004, 1e6)))
    assert codes(record) == {"surface_condensation"}
    assert record["result"]["moisture"]["surface_humidity"] > 100


def test_slices_follow_a_curved_layers_temperature(engine):
    foam = {"conductivity_curve": curve((0, 0.03), (40, 0.05)), "vapour_resistance_factor": 50}
    for outside, inside in ((0, 40), (40, 0)):
        request = damp(
            {"material": foam, "thickness": 0.017}, film="none", outside=outside, inside=inside
        )
        _, middle, _ = engine.result(request)["moisture"]["profile"]
        assert middle["temperature"] == approx(22.462, abs=5e-4)  # 0.03·T + 0.00025·T² = 0.8


def test_cladding_outside_a_ventilated_cavity_needs_no_vapour_data(engine):
    vented = [solid(50, 0.001), {"thickness": 0.05, "cavity": {"vent_area": 2000}}]
    assert engine.result(damp(*vented, WOOL, BOARD))["moisture"]["planes"] == []


def test_a_layer_with_no_vapour_resistance_condenses_on_its_cold_face(engine):
    open_layer = {"resistance": 2.5, "vapour_thickness": 0}
    [plane] = engine.result(damp(BOARD, open_layer, permeable(0.25, 0.01, 10)))["moisture"][
        "planes"
    ]
    assert plane["interface"] == 1


def test_solving_and_bridges_go_with_moisture(engine):
    bridged = WOOL | {"bridges": [{"material": {"conductivity": 0.12}, "fraction": 0.1}]}
    request = damp(
        BOARD, bridged, unknown={"layer": 1, "property": "thickness"}, target={"u_value": 0.2}
    )
    assert codes(engine.calculate(request, "/solve")) == {
        "interstitial_condensation",
        "moisture_between_bridges",
    }


@pytest.mark.parametrize(
    ("request_", "pointer", "says"),
    [
        (
            damp(BOARD, {"material_id": "brick-common", "thickness": 0.1}),
            "/assembly/layers/1",
            "Brick, common",
        ),
        (damp({"resistance": 1}), "/assembly/layers/0", "vapour_thickness"),
        (damp({"resistance": 1, "vapour_thickness": 0}), "/assembly", "No layer resists"),
        (
            damp(BOARD, {"resistance": 3, "vapour_thickness": 0}),
            "/assembly/layers/0",
            "without bound",
        ),
        (
            damp(BOARD, {"thickness": 0.05, "cavity": {"vent_area": 900}}, WOOL),
            "/assembly/layers/1",
            "slightly",
        ),
        (damp(permeable(0.001, 1, 1)), "/assembly", "2,000 slices"),
        (damp(WOOL, inside=500), "/inside_temperature", "100 °C"),
        (damp(WOOL, inside_humidity=101), "/inside_humidity", "100 %"),
        (wall(WOOL, inside_humidity=50), "/inside_humidity", "add outside_humidity"),
    ],
)
def test_moisture_is_never_guessed(engine, request_, pointer, says):
    error = engine.refusal(request_)
    assert error["pointer"] == pointer
    assert says in error["detail"]


def year(*layers, outside, inside_humidity=50):
    month = {"outside_humidity": 80, "inside_temperature": 20, "inside_humidity": inside_humidity}
    return {
        "assembly": assembly(*layers),
        "months": [month | {"outside_temperature": t} for t in outside],
    }


def test_a_year_that_never_dries_accumulates(engine):
    rate = engine.result(damp(BOARD, WOOL))["moisture"]["condensation_rate"]
    result = engine.result(year(BOARD, WOOL, outside=[-10] * 12), "/condensation")
    assert (result["verdict"], result["peak"]) == ("accumulates", approx(rate * 365 * 86_400))


def test_a_southern_winter_starts_the_count_in_mid_year(engine):
    result = engine.result(
        year(BOARD, WOOL, outside=[25] * 5 + [0] * 3 + [25] * 4), "/condensation"
    )
    assert (result["verdict"], result["first_month"], result["mould"]["critical_month"]) == (
        "dries",
        6,
        6,
    )
    assert result["months"][7]["accumulated"] == result["peak"]


def test_a_mild_january_does_not_make_the_count_start_in_february(engine):
    layers = (
        permeable(0.13, 0.018, 200),
        permeable(0.04, 0.15, 1),
        {"material": {"vapour_thickness": 2}},
    )
    climate = [11, 2, 4, 9, 14, 18, 21, 20, 16, 11, 4, 2]
    north, south = (
        engine.result(year(*layers, outside=each), "/condensation")
        for each in (climate, climate[6:] + climate[:6])
    )
    assert (north["verdict"], north["first_month"], south["first_month"]) == ("dries", 11, 5)
    assert north["peak"] == approx(south["peak"], rel=0.1)  # the months differ in length


def test_a_window_that_mists_up_is_pointed_out(engine):
    pane = {"assembly": assembly(solid(1, 0.004)), "area": 1}
    [warning] = engine.calculate(damp(WOOL, BOARD, area=9, openings=[pane]))["warnings"]
    assert (warning["code"], warning["pointer"]) == ("surface_condensation", "/openings/0/assembly")


def test_the_mould_check(engine):
    # DIN 4108-2's case: −5 °C outside, and 20 °C and 50 % inside, need a factor of 0.70.
    safe = engine.result(year(WOOL, BOARD, outside=[5, -5, *[20] * 10]), "/condensation")
    assert (safe["verdict"], safe["first_month"]) == ("none", None)
    expected = {
        "factor": 1 - 0.25 / 2.99,
        "required_factor": 0.705,
        "critical_month": 2,
        "risk": False,
    }
    assert safe["mould"] == approx(expected, abs=1e-3)
    assert "mould_risk" in codes(engine.calculate(year(BOARD, outside=[-5] * 12), "/condensation"))
    tropical = engine.result(year(BOARD, outside=[21] * 12, inside_humidity=95), "/condensation")[
        "mould"
    ]
    assert (tropical["required_factor"], tropical["risk"]) == (None, True)
