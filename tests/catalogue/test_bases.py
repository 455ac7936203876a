"""A material that takes figures from its base, and the source that each figure is credited to."""

import pytest
from pytest import approx

from tests.support import codes, wall

GENERIC = {
    "id": "generic",
    "category": "insulation",
    "conductivity": 0.04,
    "conductivity_curve": [
        {"temperature": 0, "conductivity": 0.038},
        {"temperature": 20, "conductivity": 0.042},
    ],
    "density": 20,
    "specific_heat": 1450,
    "vapour_resistance_factor": 60,
    "source": "Handbook",
    "vapour_source": "Cup test",
}
PRODUCT = {"id": "product", "base_material_id": "generic", "conductivity": 0.032, "source": "Sheet"}


@pytest.fixture
def product(admin):
    admin.post("/v1/materials", GENERIC)
    return admin.post("/v1/materials", PRODUCT)


def sources(material):
    return {credit["figure"]: credit["source"] for credit in material["credits"]}


def revise(admin, material_id, **changes):
    path = f"/v1/materials/{material_id}"
    return admin.put(path, admin.get(path) | changes)


def load(admin, text, status=200, query=""):
    return admin.post(f"/v1/materials/import{query}", status=status, data=text.encode())


def test_it_has_the_figures_that_it_lacks_but_not_the_curve_of_another_conductivity(product):
    figures = [product[n] for n in ("conductivity", "density", "vapour_resistance_factor")]
    assert figures == [0.032, 20, 60]
    assert (product["category"], product["conductivity_curve"]) == ("insulation", [])
    assert sources(product) == {
        "density": "Handbook",
        "specific_heat": "Handbook",
        "vapour_resistance_factor": "Cup test",
    }
    assert product["vapour_source"] == "Cup test"


def test_it_follows_its_base_and_a_record_names_both(admin, product):
    request = wall({"material_id": "product", "thickness": 0.16}, film="none")
    record = admin.calculate(request)
    revise(admin, "generic", density=25, source="Handbook, second edition")
    assert admin.get("/v1/materials/product")["density"] == 25
    assert admin.get("/v1/materials/product", headers={"If-None-Match": '"1"'})["revision"] == 1
    assert record["inputs"]["assembly"]["layers"][0]["material"]["density"] == 20
    assert admin.get("/v1/calculations?material_id=generic")["items"][0]["id"] == record["id"]
    replay = admin.get(f"/v1/calculations/{record['id']}/replay")
    assert replay["matches"]
    assert [each["material_id"] for each in replay["changed_since"]] == ["generic"]


def test_an_inline_material_takes_figures_along_a_chain(admin, product):
    material = {"base_material_id": "product", "density": 30}
    record = admin.calculate(wall({"material": material, "thickness": 0.16}, film="none"))
    used = record["inputs"]["assembly"]["layers"][0]["material"]
    assert record["result"]["u_value"] == approx(0.032 / 0.16)
    assert [base["id"] for base in used["bases"]] == ["product", "generic"]
    assert sources(used)["conductivity"] == "Sheet"
    assert "density" not in sources(used)
    report = admin.get(f"/v1/calculations/{record['id']}/report").decode()
    assert all(source in report for source in ("Sheet", "Handbook", "Cup test"))


@pytest.mark.parametrize("more", [{}, {"conductivity": None}])
def test_sending_back_what_was_read_adds_no_revision(admin, product, more):
    created = admin.post("/v1/materials", PRODUCT | {"id": "other"} | more)
    revise(admin, "generic", density=25, source="Second edition")
    assert admin.put("/v1/materials/other", created)["revision"] == 1
    assert revise(admin, "other")["revision"] == 1
    unaware = {n: v for n, v in admin.get("/v1/materials/other").items() if n != "credits"}
    assert admin.put("/v1/materials/other", unaware)["revision"] == 1


def test_every_shipped_material_can_be_sent_back(admin):
    for material in admin.get("/v1/materials?typical=true&limit=1000")["items"]:
        assert admin.put(f"/v1/materials/{material['id']}", material) == material


def test_a_figure_that_is_overridden_is_its_own(admin, product):
    revised = revise(admin, "product", vapour_resistance_factor=80)
    assert revised["vapour_source"] is None
    assert sources(revised).keys() == {"density", "specific_heat"}
    revise(admin, "generic", density=25, vapour_resistance_factor=50, source="Second edition")
    now = admin.get("/v1/materials/product")
    assert (now["density"], now["vapour_resistance_factor"]) == (25, 80)


@pytest.mark.parametrize("original", ["generic", "product"])
def test_a_copy_credits_no_changed_figure_to_the_originals_source(admin, product, original):
    read = admin.get(f"/v1/materials/{original}")
    same = admin.post("/v1/materials", read | {"id": "same", "name": "Same"})
    assert (same["vapour_source"], sources(same)) == ("Cup test", sources(read))
    copy = admin.post("/v1/materials", read | {"id": "copy", "vapour_resistance_factor": 80})
    assert copy["vapour_source"] is None
    assert sources(copy).get("vapour_resistance_factor") != "Cup test"


def test_a_copy_of_a_shipped_material_is_credited_like_a_revision(admin):
    read = admin.get("/v1/materials/eps-declared-0-035") | {"name": "Ours"}
    copy = admin.post("/v1/materials", read | {"id": "a", "conductivity": 0.03})
    assert sources(copy)["conductivity"].startswith("Changed by admin")
    copy = admin.post("/v1/materials", read | {"id": "b", "conductivity": 0.03, "source": "Sheet"})
    assert "conductivity" not in sources(copy)
    assert sources(copy)["density"] != "Sheet"


def test_a_copy_with_a_new_conductivity_beside_the_old_curve_warns(admin, product):
    copy = admin.get("/v1/materials/generic") | {"id": "copy", "conductivity": 0.039}
    assert codes(admin.post("/v1/materials", copy)) == {"curve_unchanged"}


def test_a_refused_dry_run_does_not_speak_of_an_import_that_was_not_asked_for(admin):
    text = "name,k,source\nCork,soft,Sheet"
    assert load(admin, text, 422)["detail"].startswith("Nothing was imported")
    assert load(admin, text, 422, "?dry_run=true")["detail"].startswith("The table would be")
    assert "imported" not in load(admin, text, 412, "?dry_run=true&if_version=1")["detail"]


def test_without_its_base_it_keeps_the_figures_and_their_credits(admin, product):
    alone = revise(admin, "product", base_material_id=None)
    assert (alone["density"], sources(alone)) == (20, sources(product))
    assert not any("material_id" in credit for credit in alone["credits"])


def test_a_revised_figure_is_never_credited_to_the_old_source(admin, product):
    revised = revise(admin, "generic", density=22, vapour_resistance_factor=70)
    assert revised["vapour_source"] is None
    assert set(sources(revised).values()) == {"Changed by admin, who gave no new source"}
    assert revise(admin, "generic")["revision"] == 2
    other = revise(admin, "generic", specific_heat=1400, source="Another test")
    assert sources(other)["density"].startswith("Changed by admin")
    named = revise(admin, "generic", source="Our laboratory")
    assert sources(named) == {
        "conductivity": "Handbook",
        "conductivity_curve": "Handbook",
        "specific_heat": "Another test",
    }


@pytest.mark.parametrize(
    ("material_id", "changes", "said"),
    [
        ("generic", {"base_material_id": "product"}, "generic → product → generic"),
        ("product", {"base_material_id": "product"}, "product → product"),
        ("product", {"base_material_id": "nothing"}, "no material 'nothing'"),
        ("product", {"conductivity": None, "vapour_thickness": 5}, "a membrane's a membrane"),
        ("generic", {"conductivity": None, "vapour_thickness": 5}, "base of product"),
    ],
)
def test_a_base_that_cannot_be_is_refused(admin, product, material_id, changes, said):
    body = PRODUCT | {"id": material_id, "base_material_id": None}
    body |= {"base_material_id": "generic"} if material_id == "product" else {}
    problem = admin.put(f"/v1/materials/{material_id}", body | changes, 422)
    assert said in problem["errors"][0]["detail"]


def test_an_old_revision_may_lead_back_to_its_own_material(admin, product):
    revise(admin, "product", base_material_id=None)
    revise(admin, "generic", base_material_id="product")
    assert admin.get("/v1/materials/product?revision=1")["density"] == 20


def test_a_table_names_bases_that_are_stored_or_in_it(admin, product):
    table = "id,base_material_id,conductivity,source\nb,a,,Mine\na,generic,0.03,Theirs\n"
    assert load(admin, table, query="?id_prefix=acme")["created"] == 2
    found = admin.get("/v1/materials/acme-b")
    assert (found["conductivity"], found["density"], found["category"]) == (0.03, 20, "insulation")
    listed = admin.get("/v1/materials?q=acme-b&for_summer=true&max_conductivity=0.031")
    assert listed["items"][0]["id"] == "acme-b"
    assert load(admin, table, query="?id_prefix=acme")["unchanged"] == 2
    circle = load(admin, "id,base_material_id,source\nx,y,Mine\ny,x,Mine\n", 422)
    assert len(circle["errors"]) == 2


def test_a_table_credits_figures_and_warns_beside_a_curve(admin, product):
    table = "id,temperature,conductivity\ngeneric,,0.041\ngeneric,0,0.038\ngeneric,20,0.042\n"
    assert "curve_unchanged" in codes(load(admin, table, query="?source=Retest"))
    kept = sources(admin.get("/v1/materials/generic"))
    assert (kept["density"], "conductivity" in kept) == ("Handbook", False)
    exported = admin.get("/v1/materials/export")
    assert admin.post("/v1/materials/import", status=200, data=exported)["revised"] == 0
