"""What a reader gets of every kind of report: names, one system of units, and legible print."""

import re
from copy import deepcopy

import pytest
from lxml import html

from tests.support import solid, wall
from tests.web.test_reports import EXAMPLES, report_text, stored

PROJECT = "Every kind"
STEEL = EXAMPLES["steel-stud-wall"] | {"area": 100, "requirement_id": "england-2021-new-wall"}
WOOL = {"material_id": "mineral-wool-felted-32", "thickness": 0.1}
DAMP = wall(
    {"material_id": "concrete-stone-mix", "thickness": 0.2},
    WOOL,
    outside_humidity=80,
    inside_humidity=50,
)
MATERIALS = {"layer": 0, "property": "material_id", "values": [WOOL["material_id"], "cork-board"]}
REQUESTS = EXAMPLES | {
    "steel-studs-compared": {
        "baseline": STEEL,
        "alternative": STEEL | {"label": "With more foam", "assembly": deepcopy(STEEL["assembly"])},
        "heating": {"degree_days": 2500, "efficiency": 0.9, "price_per_kwh": 0.12},
        "floor_space": {"length": 10, "width": 8, "rent_per_m2_per_month": 50},
    },
    "damp": DAMP,
    "with-a-year": DAMP
    | {"year": {"climate_id": "zuerich-fluntern-06660", "indoor": {"humidity_class": 3}}},
    "solved": wall(WOOL, unknown={"layer": 0, "property": "thickness"}, target={"u_value": 0.2}),
    "materials-swept": wall(WOOL, vary=[MATERIALS]),
    "many-layers": wall(*[solid(1, 0.01)] * 100),
}
REQUESTS["steel-studs-compared"]["alternative"]["assembly"]["layers"][1]["thickness"] = 0.15
SI = re.compile(
    r"°C|μ|\bsd\b|\b(?:mm|cm|km|kg|k?Pa|k?J|k?W)(?![a-z])|\b[cm]?m[²³23](?!\w)|\d ?[mKg]\b|per m\b"
)


@pytest.fixture(scope="module")
def reports(engine):
    """The address of each report, up to its units."""
    ids = {n: stored(engine, r | {"project": PROJECT})["id"] for n, r in REQUESTS.items()}
    taken = {"name": "Wall", "type": "wall", "area": 10, "calculation_id": ids["cavity-wall"]}
    building = {"elements": [taken], "baseline_id": ids["house-before"], "project": PROJECT}
    ids["referring"] = stored(engine, building)["id"]
    unbuilt = engine.calculate(wall(label="Porch"))["id"]
    ids["withdrawal"] = engine.post(f"/v1/calculations/{unbuilt}/withdraw", {"reason": "No"})["id"]
    paths = {name: f"/v1/calculations/{each}/report?" for name, each in ids.items()}
    return paths | {"project": f"/v1/projects/report?project={PROJECT}&"}


def own_words(part):
    """Yield the texts that a request's author wrote."""
    for key, value in part.items() if isinstance(part, dict) else enumerate(part):
        if isinstance(value, dict | list):
            yield from own_words(value)
        elif key in ("name", "label", "source"):
            yield value


def texts(engine, path, without):
    page = html.fromstring(engine.get(path))
    for each in page.xpath(f"//style | {without}"):
        each.drop_tree()
    return list(page.itertext())


def test_an_inch_pound_report_has_no_si_unit_but_in_quotations(engine, reports):
    own = sorted(set(own_words(REQUESTS)), key=len, reverse=True)
    quoted = re.compile("|".join([*map(re.escape, own), "(Source|Climate): .*"]))
    sources = "//ol[@class='sources'] | //table[@class='materials']//div | //tr[td='Source']"
    found = {
        text
        for path in reports.values()
        for text in texts(engine, f"{path}units=ip", sources)
        if SI.search(quoted.sub("", text))
    }
    assert found == set()


def test_a_report_has_names_and_no_ids_but_its_own_and_in_the_list_of_materials(engine, reports):
    ids = set(re.findall(r"_id': '(\w+-[\w-]+)'", str(REQUESTS))) | set(MATERIALS["values"])
    an_id = re.compile("|".join([*ids, r"[0-9a-f]{8}-[0-9a-f]{4}-"]))
    citations = "//code | //table[@class='materials']"
    found = {t for p in reports.values() for t in texts(engine, p, citations) if an_id.search(t)}
    assert found == set()


def test_water_ties_and_rent_are_converted(engine):
    # 1 g/m² is 15.432 grains on 10.764 ft².
    record = engine.calculate(DAMP)
    grains = record["result"]["moisture"]["condensation_rate"] * 86_400_000 * 15.432 / 10.764
    path = f"/v1/calculations/{record['id']}"
    [said] = engine.get(path, headers={"Wallflux-Wording": "people ip"})["warnings"][-1:]
    assert f"at {grains:.0f} grains/ft² a day" in said["message"]
    path_of_thick = f"/v1/calculations/{engine.calculate(wall(WOOL | {'thickness': 3}))['id']}"
    [thick, *_] = engine.get(path_of_thick, headers={"Wallflux-Wording": "people ip"})["warnings"]
    assert "Mineral wool, felted, 2 lb/ft³" in thick["message"]
    assert (
        engine.get(f"{path}?units=ip")["result"]["moisture"]["condensation_rate"]
        == (record["result"]["moisture"]["condensation_rate"])
    )
    tied = wall(WOOL | {"fasteners": {"per_m2": 10.764, "point_transmittance": 0.002}})
    floor = {"length": 10, "width": 8, "rent_per_m2_per_month": 21.528}
    record = stored(engine, {"baseline": tied, "alternative": tied, "floor_space": floor})
    text = engine.get(f"/v1/calculations/{record['id']}/report?units=ip").decode()
    assert "fasteners, 1 per ft²" in text
    assert "2.00002 per ft²" in text


def test_a_comparison_names_its_designs_and_leads_with_limit_verdicts_and_savings(engine):
    # R is 2.67 and 5.17, so 100 m² save 18.11 W/K: 1087 kWh over 2500 K·day.
    shared = {"area": 100, "requirement_id": "england-2021-new-wall"}
    thin = wall(solid(0.04, 0.1, basis="textbook", source="A book"), label="As built", **shared)
    thick = wall(solid(0.04, 0.2), **shared)
    thick["assembly"]["name"] = "Thicker"
    heating = {"degree_days": 2500, "efficiency": 1, "price_per_kwh": 0.1}
    text = report_text(engine, {"baseline": thin, "alternative": thick, "heating": heating})
    first = text[: text.index("Results")]
    for expected in (
        "U, As built 0.3745 W/(m²·K) Meets the limit, As built no",
        "Meets the limit, Thicker yes Limit on U 0.26 W/(m²·K): England 2021",
        "Energy saved a year 1087 kWh Cost saved a year 108.7",
        "As built: 'This material' has a textbook",
    ):
        assert expected in first
    assert "Thicker: Layers" in text
    assert not re.search("Baseline|Alternative", text)
    assert "U, Baseline" in report_text(engine, {"baseline": wall(), "alternative": wall()})
    twins = report_text(engine, {"baseline": thick, "alternative": thick})
    assert "U, Thicker (alternative)" in twins


# In points, as drawn: a figure scales its text.
SMALLEST = """() => Math.min(...[...document.body.querySelectorAll(":not(title)")]
  .filter((e) => [...e.childNodes].some((n) => n.nodeType === 3 && n.data.trim()))
  .map((e) => [parseFloat(getComputedStyle(e).fontSize), e.getScreenCTM?.() ?? new DOMMatrix()])
  .map(([pixels, { a, b }]) => 0.75 * pixels * Math.hypot(a, b)))"""
TALLEST = (
    """() => Math.max(0, ...[...document.querySelectorAll("figure")].map((e) => e.offsetHeight))"""
)


@pytest.mark.parametrize(("width", "height", "system"), [(210, 297, "si"), (216, 279, "ip")])
def test_no_text_is_printed_under_7_pt(engine, reports, browser, width, height, system):
    room = {"width": int((width - 34) / 25.4 * 96), "height": int((height - 40) / 25.4 * 96)}
    page = browser.new_page(viewport=room)
    page.emulate_media(media="print")
    for name, path in reports.items():
        page.set_content(engine.get(f"{path}units={system}").decode())
        assert page.evaluate(SMALLEST) >= 7, name
        # A browser shrinks every page to fit what is too wide, and cuts what is too tall.
        assert page.evaluate("document.documentElement.scrollWidth") <= room["width"], name
        assert page.evaluate(TALLEST) <= room["height"], name
    page.close()


YEAR = {"climate_id": "zuerich-fluntern-06660", "indoor": {"humidity_class": 3}}
CAVITY = EXAMPLES["cavity-wall"] | {"label": "As drawn", "area": 120, "dynamic": True, "year": YEAR}
CAVITY |= {"inside_humidity": 55, "requirement_id": "england-2021-new-wall"}


def test_a_comparison_leads_with_its_premises_and_says_once_what_is_the_same(engine):
    thicker = deepcopy(CAVITY) | {"label": "Thicker"}
    thicker["assembly"]["layers"][2]["thickness"] = 0.2
    request = {"baseline": CAVITY, "alternative": thicker, "climate_id": YEAR["climate_id"]}
    text = report_text(engine, request | {"heating": {"price_per_kwh": 0.12}})
    for expected in (
        "Climate: Zuerich/Fluntern · Area: 120 m² · Price a kWh: 0.12 · Money is in the currency",
        "Condensation, As drawn none through the year",
        "Condensation, Thicker none through the year",
        "As drawn: At the temperatures and humidities given, vapour condenses",
    ):
        assert expected in text[: text.index("Results")]
    for once in ("month by month", "Approved Document L", "Air films:", "Outside humidity 80"):
        assert text.count(once) == 1, once
    assert "Thickness 365.5 mm 465.5 mm" in text
    assert not re.search("Water held|whether it dries", text)


def test_a_chart_of_water_names_its_design_and_a_dry_year_has_none(engine):
    wet = REQUESTS["with-a-year"] | {"label": "Wet", "area": 120}
    text = report_text(engine, {"baseline": wet, "alternative": CAVITY})
    assert re.findall(r"Water held, kg/m²: (\w+)", text) == ["Wet"]
    assert "Water held" not in report_text(engine, CAVITY)


def test_notes_and_limits_are_in_inch_pound_units_and_a_products_name_stays(engine):
    # 16 °C is 60.8 °F.
    limit = {"name": "Heated to 16 °C", "u_value": 0.3}
    own = wall(solid(0.04, 0.1, name="Acme 100 mm"), requirement=limit)
    swept = own | {"vary": [{"layer": 0, "property": "thickness", "values": [0.1, 0.2]}]}
    solved = wall(*own["assembly"]["layers"], unknown={"layer": 0, "property": "thickness"})
    solved["target"] = {"requirement": limit}
    room = {"name": "Wall", "type": "wall", "area": 10, "assembly": own["assembly"]}
    building = {"elements": [room | {"requirement": limit}]}
    building |= {"outside_temperature": 0, "inside_temperature": 20}
    for request in (own, swept, solved, building, EXAMPLES["us-stud-wall"]):
        path = f"/v1/calculations/{stored(engine, request)['id']}/report?units=ip"
        text = " ".join(texts(engine, path, "//ol[@class='sources']"))
        assert not re.findall(".{0,40}(?:kg/m|°C)", text)
        assert "stud" in text or ("Acme 100 mm" in text and "Heated to 61 °F" in text)


def test_the_method_does_not_deny_what_one_design_has(engine):
    plain = wall(area=10)
    tied = wall(solid(0.04, 0.1) | {"air_voids": 1}, area=10)
    tied["junctions"] = [{"transmittance": 0.1, "length": 4}]

    def method(request):
        page = engine.get(f"/v1/calculations/{stored(engine, request)['id']}/report")
        return html.fromstring(page).xpath("string(//h2[.='Method']/../p)")

    omissions = "No fasteners or air voids were given", "Junctions are not included"
    assert all(each in method({"baseline": plain, "alternative": plain}) for each in omissions)
    mixed = method({"baseline": plain, "alternative": tied, "heating": {"degree_days": 2500}})
    assert not any(each in mixed for each in omissions)
    assert "U is corrected" in mixed
    assert "no energy certificate" in mixed
    door = {"assembly": plain["assembly"], "area": 2}
    assert omissions[0] not in method(tied | {"openings": [door]})


@pytest.mark.parametrize("name", ["cavity-wall", "storm-window", "corner", "house-before"])
def test_findings_are_the_reports_own_figures(engine, name):
    path = f"/v1/calculations/{stored(engine, EXAMPLES[name])['id']}"
    findings = engine.get(f"{path}/findings?units=ip")
    report = " ".join(texts(engine, f"{path}/report?units=ip", "//ol[@class='sources']"))
    cells = [cell for table in findings["tables"] for row in table["rows"] for cell in row["cells"]]
    said = [each["value"] for each in findings["headlines"]] + cells
    assert len(said) > 10
    assert [each for each in said if each not in report] == []
    assert findings["figures"][0].startswith("<svg")
