"""Search ranks well and forgives, and finds nothing for nonsense."""

import csv
import re
from pathlib import Path

import pytest
from pytest import approx

from tests.support import SHARED, codes, wall
from wallflux.catalogue.search.lexicon import lexicon
from wallflux.catalogue.search.queries import parse_query
from wallflux.catalogue.seeding import shipped_materials


def items(api, text, **filters):
    return api.get("/v1/materials", query_string={"q": text} | filters)["items"]


def found(api, text, **filters):
    return [item["id"] for item in items(api, text, **filters)]


def add(admin, material_id, name, **members):
    material = {"id": material_id, "name": name, "conductivity": 0.02, "source": "Data sheet"}
    admin.post("/v1/materials", material | members)


FAMILIES = {
    "concrete": "concrete|Concrete Wall|Concrete 300|Beton C25/30|light grey concrete|Rüttelbeton",
    "reinforced-concrete": "Stahlbetondecke 4711|hormigón armado",
    "aircrete": "aerated concreet|Porenbetonstein|béton cellulaire|Ytong PP2-0,35",
    "dense-block": "CMU|Masonry - Concrete Block|parpaings",
    "screed": "Concrete, Sand/Cement Screed|Fließestrich",
    "mineral-wool": "mineral wol|wool rock|Rock wool 150 mm|insulation between timber studs",
    "glass-wool": "fibreglas|lana de vidrio|Glaswolle",
    "wood-fibre": "Holzfaserdaemmplatten|laine de bois",
    "wood-wool": "Holzwolle-Leichtbauplatte",
    "plasterboard": "dry wall|GypBd 5/8in (GP02)|plaque de plâtre|gypsum board on steel studs",
    "plywood": "plywo|Wood - Sheathing - plywood",
    "pir": "polyiso|foil faced PIR|Celotex TB4000 100mm",
    "xps": "XPS|polystyrène extrudé",
    "aluminium": "alúminum sheet",
    "smart-retarder": "feuchtevariable Dampfbremse",
}


@pytest.mark.parametrize("family", FAMILIES)
def test_everyday_words_find_the_typical_material(engine, family):
    firsts = {text: items(engine, text)[0]["typical_for"] for text in FAMILIES[family].split("|")}
    assert firsts == dict.fromkeys(firsts, family)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("wood-siding", "wood-siding"),
        ("Glass, soda lime", "glass"),
        ("Phenolic resin", "phenolic-resin"),
        ("styrofom", "styrofoam"),
        ("AAC 400", "aac-400"),
        ("fire rated plasterboard", "plasterboard-fire-rated"),
        ("Concrete block masonry 200 mm", "concrete-block-200mm"),
        ("R-19 batt", "glass-fibre-batt-r-19"),
        ("Anhydritestrich", "calcium-sulphate"),
        ("textbook wood", "textbook-"),
        ("refractory silica", "refractory-silica"),
        ("stone mix concrete", "concrete-stone-mix"),
        ("common brick", "brick-common"),
        ("Celotex GA4000 100mm", "celotex-sopratherm-ga4000"),
        ("EPS, declared 0.035", "eps-declared-0-035"),
    ],
)
def test_a_row_that_is_asked_for_comes_before_the_typical_one(engine, text, first):
    assert found(engine, text)[0].startswith(first)


def test_nonsense_and_placeholders_find_nothing(engine):
    nonsense = ["asdfgh", "zzz", "wood qqqq", "%", "_", "' OR 1=1 --", "unobtainium", "9" * 190]
    placeholders = ["Default Wall", "Toit par défaut", "Generic - 200mm", "Air gap", "Luftschicht"]
    assert [text for text in nonsense + placeholders if found(engine, text)] == []


def test_no_phrase_is_hidden_by_another():
    phrases = lexicon().phrases
    assert [p.text for p in phrases if parse_query(p.text, ()).phrase.meaning != p.meaning] == []


def test_every_meaning_finds_something(engine):
    meant = [each[0] for m, each in lexicon().by_meaning.items() if m.family or m.finds]
    assert [phrase.text for phrase in meant if not found(engine, phrase.text, limit=1)] == []


def test_laboratory_rows_come_last(engine):
    bases = [item["basis"] for item in items(engine, "OSB")]
    last = [basis in ("measured", "laboratory") for basis in bases]
    assert any(last)
    assert last == sorted(last)


def test_a_trade_name_finds_the_generic_material_and_says_so(admin):
    generic = items(admin, "Kooltherm K15")[0]
    assert generic["typical_for"] == "phenolic"
    assert [each["code"] for each in generic["warnings"]] == ["trade_name"]
    assert items(admin, "phenolic")[0]["warnings"] == []
    add(admin, "k15", "Kooltherm K15 rainscreen board")
    product, second, *_ = items(admin, "Kooltherm")
    assert (product["id"], product["warnings"], second["id"]) == ("k15", [], generic["id"])


def test_own_products_are_found_by_maker_and_code(admin):
    add(admin, "a", "Acme PIR 200")
    add(admin, "b", "Acme PIR 300")
    add(admin, "c", "Standard wall element")
    assert found(admin, "pir acme 300")[:2] == ["b", "a"]
    assert found(admin, "wall element") == ["c"]
    assert items(admin, "PIR")[0]["typical_for"] == "pir"


def test_the_newest_claim_to_be_typical_wins_and_a_family_can_do_without(admin):
    shipped = found(admin, "Kooltherm")[0]
    add(admin, "older", "House board", typical_for="phenolic")
    add(admin, "newer", "Other board", typical_for="phenolic")
    assert found(admin, "phenolic", typical=True)[0] == found(admin, "phenolic")[0] == "newer"
    assert shipped not in found(admin, "phenolic", typical=True)
    for material_id in ("newer", "older", shipped):
        admin.delete(f"/v1/materials/{material_id}")
    assert re.search("kooltherm|phenolic foam", items(admin, "Kooltherm")[0]["name"].lower())


def test_filters_keep_the_rows_that_are_fit_for_a_check(admin):
    add(admin, "bare", "Zorb one")
    add(admin, "moist", "Zorb two", vapour_resistance_factor=5)
    add(admin, "heavy", "Zorb three", density=30, specific_heat=1400)
    assert found(admin, "zorb", for_moisture=True) == ["moist"]
    assert found(admin, "zorb", for_summer=True) == ["heavy"]
    assert found(admin, "zorb", for_moisture=False, for_summer=False) == ["bare"]
    assert {bool(item["typical_for"]) for item in items(admin, "", typical=True)} == {True}


def test_a_textbook_figure_ranks_below_real_ones(engine):
    ids = found(engine, "styrofoam")
    assert ids.index("styrofoam") < ids.index("textbook-styrofoam")


def test_a_new_material_is_found_by_name_or_alias_until_it_is_retired(admin):
    assert found(admin, "onctueuse") == []
    material = {
        "id": "m1",
        "name": "Crème onctueuse",
        "aliases": ["Fluffex"],
        "conductivity": 0.03,
        "source": "s",
    }
    admin.post("/v1/materials", material)
    assert found(admin, "CREME") == found(admin, "flufex") == ["m1"]
    admin.delete("/v1/materials/m1")
    assert found(admin, "onctueuse") == []


def test_results_come_in_pages(engine):
    first = engine.get("/v1/materials?q=brick&limit=3")
    second = engine.get(f"/v1/materials?q=brick&limit=3&cursor={first['next_cursor']}")
    assert [item["id"] for item in first["items"] + second["items"]] == found(engine, "brick")[:6]


def test_the_command_shows_the_source_filters_and_names_a_trade_name(command):
    assert "EN 12524" in command("materials", "search", "drywall").stdout
    assert "Celotex is a trade name" in command("materials", "search", "celotex").stdout
    assert "textbook" in command("materials", "search", "styrofoam", "--limit", "99").stdout
    assert "textbook" not in command("materials", "search", "styrofoam", "--typical").stdout


@pytest.mark.parametrize(("word", "family"), [("polystyrene", "eps"), ("polyurethane", "pur")])
def test_an_everyday_word_gives_the_typical_material_before_the_row_with_that_id(
    engine, word, family
):
    first, second = engine.get(f"/v1/materials?q={word}&limit=2")["items"]
    assert (first["typical_for"], second["id"]) == (family, word)


def rows_of(file):
    return list(csv.DictReader(file.read_text("utf-8").splitlines()))


def offered(hit):
    differing = (w for w in hit["warnings"] if w["code"] == "conductivity_differs")
    return next((each["values"]["material"] for each in differing), None)


def is_right(hit, row):
    if not re.search(row["name_matches"], hit["name"], re.IGNORECASE):
        return False
    if not row["stated_conductivity"]:
        return not offered(hit)
    k = float(row["stated_conductivity"])
    is_declared = f"declared {k:.3f}" in hit["name"] and not offered(hit)
    return is_declared or (offered(hit) or hit)["conductivity"] == approx(k, rel=1e-3)


def test_a_stated_conductivity_or_product_is_found_or_offered(engine):
    """The queries are model-written, and older than the code that reads them."""
    rows = rows_of(Path(__file__).with_name("queries_with_figures.csv"))
    wrong = {r["query"] for r in rows if not is_right(items(engine, r["query"], limit=1)[0], r)}
    assert len(rows) == 40
    assert wrong <= {"laine de roche λ38"}  # any mineral fibre is taken for stone wool


@pytest.mark.parametrize(
    ("ending", "texts"),
    [
        ("under-80-mm", 'TR27 50mm|TR27 79.5 mm|TR27 3"|TR27 2 1/2 in|TR27 under 80 mm'),
        ("80-to-119-mm", "TR27 100mm|80mm Thermaroof TR27|TR27 11,9 cm|TR27 0.1 m|TR27 100"),
        ("80-to-119-mm", "TR27 4 in|TR27 - 100mm|TR27-100mm|TR27 2400x1200x100mm|TR27 3-1/2 in"),
        ("from-120-mm", "TR27 120mm|Kingspan TR27 150|TR27 15cm"),
        ("50-to-120-mm", "Rockwool Flexi 100mm|Rockwool Flexi 120 mm"),
        ("from-140-mm", "Rockwool Flexi 140|Rockwool Flexi 200mm"),
    ],
)
def test_a_thickness_chooses_among_a_products_ranges(engine, ending, texts):
    for text in texts.split("|"):
        first = items(engine, text)[0]
        assert first["id"].endswith(ending), text
        assert first["warnings"] == [], text


def test_a_row_for_other_thicknesses_says_so(engine):
    assert [codes(hit) for hit in items(engine, "TR27 100mm")[1:3]] == [{"thickness_differs"}] * 2
    assert codes(items(engine, "Rockwool Flexi 130mm")[0]) == {"thickness_differs"}
    first = items(engine, "TR27 100mm λ 0.024")[0]
    assert (first["conductivity"], codes(first)) == (0.024, {"thickness_differs"})


def test_own_products_may_write_their_ranges_in_other_ways(admin):
    for material_id, name in {"a": "≤ 40 mm", "b": "41-99mm", "c": "100 mm and up"}.items():
        add(admin, material_id, f"Zorb board, {name}")
    assert [found(admin, f"zorb {mm} mm")[0] for mm in (40, 41, 70, 100, 300)] == list("abbcc")


@pytest.mark.skipif(not (SHARED / "words").is_dir(), reason="the everyday words are absent")
@pytest.mark.parametrize("file", ["words.csv", "figures.csv"])
def test_the_shared_searches_find_the_right_name(engine, file):
    for row in rows_of(SHARED / "words" / file):
        names = [hit["name"] for hit in items(engine, row["query"], limit=1)]
        assert bool(names) == bool(row["quantity"]), row["query"]
        assert all(re.search(row["name_matches"], name, re.IGNORECASE) for name in names)


def test_the_offered_material_calculates_at_the_stated_conductivity(engine):
    hit = items(engine, "Styropor λ 0,031")[0]
    assert offered(hit) == {"base_material_id": hit["id"], "conductivity": 0.031}
    result = engine.result(wall({"material": offered(hit), "thickness": 0.155}))
    assert result["u_value"] == approx(1 / 5.17)


@pytest.mark.parametrize(
    ("text", "k"),
    [
        ("XPS 0.24 Btu·in/(h·ft²·°F)", 0.24 * 0.1442279),
        ("PIR 19 mW/mK", 0.019),
        ("steel λ 45", 45),
        ("Kooltherm K108 0.018", 0.018),
    ],
)
def test_a_conductivity_is_read_in_its_unit(engine, text, k):
    assert offered(items(engine, text)[0])["conductivity"] == approx(k)


@pytest.mark.parametrize(
    "text",
    ["concrete 0.20", "EPS 0.04 m", "Kooltherm K15", "wool th 100", "EPS λ 0", "EPS R-0/in"],
)
def test_a_thickness_or_a_code_is_no_conductivity(engine, text):
    assert "conductivity_differs" not in codes(items(engine, text)[0])


def test_every_shipped_product_is_found_by_its_name_without_the_maker(engine):
    products = [m for m in shipped_materials() if "no maker's document" in m.get("note", "")]
    assert len(products) == 35
    for product in products:
        name = product["name"].partition(",")[0]
        text = re.sub(r"^(Kingspan|Knauf|Unilin) ", "", name)
        assert items(engine, f"{text} 100 mm")[0]["name"].startswith(name)


@pytest.mark.parametrize(
    ("word", "kin"),
    [("polyurethane", "polyurethane"), ("XPS", "xps|extruded"), ("soil", "soil")],
)
def test_a_filter_lets_in_no_strangers(engine, word, kin):
    names = [item["name"] for item in items(engine, word, has_curve=True)]
    assert [name for name in names if not re.search(kin, name, re.IGNORECASE)] == []


@pytest.mark.parametrize("word", ["wood", "Styrofoam", "glass", "air", "concrete", "polystyrene"])
def test_the_everyday_materials_have_a_curve_or_a_shape_to_borrow(engine, word):
    material = items(engine, word)[0]
    if not material["conductivity_curve"]:
        material = engine.get(f"/v1/materials/{material['base_material_id']}")
    assert len(material["conductivity_curve"]) > 1


def test_the_command_says_when_no_row_has_the_conductivity(command):
    assert "the search states 0.031" in command("materials", "search", "EPS 0.031").stdout
