"""The report and its figure."""

import json
import re

import pytest
from lxml import etree, html
from pytest import approx

from tests.support import ROOT, curve, solid, wall
from wallflux.calculations.kinds import kind_of
from wallflux.display.old_warnings import for_people
from wallflux.units import two_figures

EXAMPLES = {
    file.stem: json.loads(file.read_text("utf-8"))
    for file in sorted((ROOT / "examples").rglob("*.json"))
}
HOSTILE = '</svg></title><script>alert("x")</script>&amp;'


def stored(api, request):
    kind = kind_of(request).name
    return api.calculate(request, "" if kind == "heat_flow" else f"/{kind}")


def figure_of(api, request):
    return etree.fromstring(api.get(f"/v1/calculations/{stored(api, request)['id']}/profile.svg"))


@pytest.mark.parametrize("system", ["si", "ip"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_report_is_self_contained_and_has_the_same_figure(engine, name, system):
    record = stored(engine, EXAMPLES[name])
    report, figure = (
        engine.get(f"/v1/calculations/{record['id']}/{part}?units={system}").decode()
        for part in ("report", "profile.svg")
    )
    page = html.fromstring(report)
    # A report has each drawing by itself, so that a page may break between them.
    for part in ("text/text()", "*/@points"):
        assert page.xpath(f"//figure//{part}") == html.fromstring(figure).xpath(f"//{part}")
    assert page.xpath("//figure/svg")
    assert not re.search(r"\b(nan|inf|None)\b", report)
    assert page.xpath("//@src | //@href") == ["data:,"]
    text = page.text_content()
    assert record["id"] in text
    assert record["hash"] in text
    messages = {warning["message"] for warning in record["warnings"]}
    assert len(page.xpath("//ul[@class='warnings']/li")) >= len(messages)


def test_a_report_gives_each_materials_revision_and_source(engine):
    record = engine.calculate(wall({"material_id": "glass", "thickness": 0.1}, solid(0.04, 0.1)))
    text = html.fromstring(engine.get(f"/v1/calculations/{record['id']}/report")).text_content()
    for expected in (
        "glass, revision 1",
        "EN 12524",
        "read through the ht package",
        "No source was given",
        "ISO 6946 external wall, revision 1",
        "(0.361) ",
    ):
        assert expected in text


def test_users_text_stays_text(engine):
    layer = solid(0.04, 0.1, name=HOSTILE, source=HOSTILE, note=HOSTILE, basis="textbook")
    record = engine.calculate(wall(layer, label=HOSTILE, project=HOSTILE))
    response = engine.send("GET", f"/v1/calculations/{record['id']}/report")
    page = html.fromstring(response.text)
    assert (page.xpath("//script"), page.findtext(".//h1")) == ([], HOSTILE)
    assert "unsafe" not in response.headers["Content-Security-Policy"]
    assert HOSTILE in "".join(figure_of(engine, wall(layer)).itertext())


def test_the_section_is_to_scale_with_the_outside_on_the_left(engine):
    figure = figure_of(engine, wall(solid(1, 0.3), {"material_id": "pvc-foil"}, solid(0.04, 0.1)))
    outer, inner = (each for each in figure.iter("{*}rect") if each.get("fill-opacity"))
    assert float(outer.get("width")) == approx(3 * float(inner.get("width")), rel=1e-3)
    assert float(outer.get("x")) + float(outer.get("width")) == approx(
        float(inner.get("x")), abs=0.02
    )


@pytest.mark.parametrize(
    "request_",
    [
        wall(outside=20),
        wall(outside=0, inside=0),
        wall({"material_id": "pvc-foil"}),
        wall(*[{"resistance": 0.1}] * 100),
        wall({"resistance": 0}, solid(1e4, 1e-9), outside=-273.15, inside=5000),
        wall(solid(1, 0.1, vapour_resistance_factor=1), outside_humidity=0, inside_humidity=0.01),
        wall(
            solid(1, 1),
            {"material_id": "wood"},
            unknown={"layer": 1, "property": "thickness"},
            target={"u_value": 5},
        ),
    ],
)
def test_awkward_walls_are_drawn_inside_the_picture(engine, request_):
    figure = figure_of(engine, request_)
    *_, width, height = map(float, figure.get("viewBox").split())
    points = [point.split(",") for each in figure.xpath("//@points") for point in each.split()]
    assert all(0 <= float(x) <= width and 0 <= float(y) <= height for x, y in points)


def test_a_curve_is_plotted_through_its_points(admin):
    admin.post(
        "/v1/materials",
        {"id": "m", "conductivity_curve": curve((0, 0.03), (10, 0.03), (40, 0.03)), "source": "s"},
    )
    first, second, third = (
        float(c.get("cx"))
        for c in etree.fromstring(admin.get("/v1/materials/m/curve.svg")).iter("{*}circle")
    )
    assert (second - first) / (third - first) == approx(0.25, abs=1e-3)
    admin.get("/v1/materials/glass/curve.svg", 404)


def report_text(api, request):
    page = html.fromstring(api.get(f"/v1/calculations/{stored(api, request)['id']}/report"))
    return " ".join(" ".join(page.itertext()).split())


def test_a_report_does_not_list_the_thickness_that_solving_replaced(engine):
    request = wall(
        solid(0.04, 0.123) | {"name": "Batt"}, unknown={"layer": 0, "property": "thickness"}
    )
    text = report_text(engine, request | {"target": {"resistance_total": 5.17}})
    assert "1: Batt solved for" in text
    assert "Batt given in the request" in text
    assert "123 mm" not in text


def test_a_wet_surface_is_drawn_and_named(engine):
    request = wall(
        {"material_id": "concrete-stone-mix", "thickness": 0.2},
        outside_humidity=80,
        inside_humidity=60,
    )
    assert "inside surface wet" in report_text(engine, request)
    assert "Condensation" in "".join(figure_of(engine, request).itertext())


def test_a_report_is_titled_by_its_assembly_and_cites_each_source_once(engine):
    request = wall(*(solid(k, 0.1, source="One sheet") for k in (0.05, 0.04)), solid(1, 0.33))
    request["assembly"]["name"] = "North wall"
    page = html.fromstring(engine.get(f"/v1/calculations/{stored(engine, request)['id']}/report"))
    assert page.findtext(".//h1") == "North wall"
    assert page.xpath("//ol[@class='sources']/li/text()") == ["One sheet"]
    assert page.text_content().count("[1]") == 2
    assert "U-value 0.20 (0.2) W/(m²·K)" in report_text(engine, request)  # R is 5


@pytest.mark.parametrize(
    ("value", "text"), [(0.125, "0.13"), (0.2, "0.20"), (0.999, "1.0"), (5.75, "5.8"), (123, "120")]
)
def test_two_figures(value, text):
    assert two_figures(value) == text


def test_a_message_is_put_in_peoples_numbers_and_units():
    stored = "Layer 0 ('Batt 25.4 mm') is 0.0254 m thick, from -40 to 100 °C, or 5 K over 3 m²."
    assert for_people(stored, "si") == stored.replace("Layer 0", "Layer 1")
    assert for_people(stored, "ip") == (
        "Layer 1 ('Batt 25.4 mm') is 1 in thick, from -40 to 212 °F, or 9 °F over 3 m²."
    )


def test_a_layer_is_counted_from_one_within_a_sentence_too():
    assert for_people("It is within layer 0 ('Felt').", "si") == "It is within layer 1 ('Felt')."


def test_a_framed_window_leads_with_the_whole_window(engine):
    # A metre square with 0.25 m² of glass at U 1/2.67, and 0.75 m² of frame at 2: U is 1.594.
    frame = {"width": 0.25, "u_value": 2, "edge_transmittance": 0}
    window = wall(rectangle={"width": 1, "height": 1}, frame=frame)
    text = report_text(engine, window)
    assert "U-value, whole window 1.6 (1.594) W/(m²·K) Glazing alone 0.37" in text
    assert "Panes 1 " in text
    varied = window | {"vary": [{"layer": 0, "property": "thickness", "values": [0.05, 0.1]}]}
    assert "Lowest U, whole element 1.594" in report_text(engine, varied)


def test_the_layers_table_says_why_it_does_not_add_up(engine):
    request = wall()
    request["assembly"]["u_surcharge"] = 0.5 - 1 / 2.67
    assert "With the corrections to U, R comes to 2 m²·K/W." in report_text(engine, request)


def test_a_solved_conductivity_does_not_go_by_the_old_materials_name(engine):
    unknown = {"layer": 0, "property": "conductivity"}
    request = wall(solid(0.04, 0.1, name="EPS 040"), unknown=unknown, target={"u_value": 0.2})
    assert "1: In place of EPS 040" in report_text(engine, request)


def test_each_kind_of_material_has_its_own_hatching_in_the_section_and_the_legend(engine):
    ids = ["mineral-fibre", "kingspan-kooltherm-k103", "brick-outer-leaf-uk-default", "wood"]
    ids += ["concrete-stone-mix", "granite", "osb", "render-cement-sand", "glass"]
    layers = [{"material_id": each, "thickness": 0.1} for each in ids]
    figure = figure_of(engine, wall(*layers, {"cavity": {}, "thickness": 0.1}))
    drawn = [tuple(each.xpath("*/@d")) for each in figure.xpath("//*[@stroke-linecap]")]
    assert len(set(drawn)) == len(drawn) == 2 * len(ids)
    assert not figure.xpath("//@id | //@style")  # a page may hold two copies, under a strict policy
