"""A supplier's λ is revised: which records it outdates, and what becomes of them."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

from tests.support import assembly, codes, curve, wall

BOARD = {"id": "board", "conductivity": 0.022, "density": 30, "specific_heat": 1400}
BOARD |= {"vapour_resistance_factor": 60, "source": "Sheet"}
LIMIT = {"name": "Our rule", "u_value": 0.18}
MOIST = {"inside_humidity": 50, "outside_humidity": 80}
LAYER = {"material_id": "board", "thickness": 0.12}


@pytest.fixture(autouse=True)
def board(admin):
    admin.post("/v1/materials", BOARD)


def of_board(thickness, label, **more):
    layer = LAYER | {"thickness": thickness}
    return wall(layer, label=label, project="Mill Lane", requirement=LIMIT, **more)


def revise(admin, path="/v1/materials/board", **changes):
    return admin.put(path, admin.get(path) | changes)


def status(api, record):
    return api.get(f"/v1/calculations/{record['id']}/status")


def labels(api, query):
    return [item["label"] for item in api.get(f"/v1/calculations?{query}")["items"]]


def test_from_a_revision_to_the_verdicts_that_turned(admin, command):
    ours = admin.acting_as("client")
    north, _, south = (
        ours.calculate(of_board(*each))
        for each in ((0.12, "North"), (0.2, "East"), (0.125, "South"))
    )
    ours.calculate(of_board(0.12, "Trial", draft=True))
    assert "records_outdated" not in codes(revise(admin, note="Now in blue", aliases=["B"]))
    assert labels(ours, "outdated=true") == []

    [warning] = revise(admin, conductivity=0.024, source="New sheet")["warnings"]
    assert (warning["code"], warning["values"]["count"]) == ("records_outdated", 3)
    assert status(ours, north)["changes"] == [
        {"type": "material", "id": "board", "figures": ["conductivity"]}
        | {"revision_used": 1, "revision_now": 3}
    ]
    assert ours.get("/v1/projects")["items"] == [{"name": "Mill Lane", "current": 3, "outdated": 3}]
    assert b"<strong>Outdated." in ours.get(f"/v1/calculations/{north['id']}/report")

    asked = {"material_id": "board"}
    assert len(admin.calculate(asked | {"draft": True}, "/recalculate")["items"]) == 3
    assert status(ours, north)["state"] == "current"
    items = admin.calculate(asked, "/recalculate")["items"]
    assert [(each["label"], each["turned"]) for each in items] == [
        ("North", True),
        ("South", True),
        ("East", False),
    ]
    assert items[0]["before"] == {"u_value": approx(1 / (0.17 + 0.12 / 0.022)), "meets": True}
    assert items[0]["after"] == {"u_value": approx(1 / (0.17 + 0.12 / 0.024)), "meets": False}
    assert admin.calculate(asked, "/recalculate")["items"] == []

    assert status(ours, south)["superseded_by"] == items[1]["id"]
    assert labels(ours, "project=Mill Lane&state=current") == ["South", "East", "North"]
    assert ours.get(f"/v1/calculations/{items[0]['id']}")["created_by"] == "admin"
    checked = ours.get(f"/v1/verify/{north['id']}?hash={north['hash'][:32]}")
    assert (checked["intact"], checked["state"], checked["meets"]) == (True, "superseded", True)
    assert "10 records verify" in command("audit", "verify").output


def test_drafts_are_left_out_unless_one_is_named(admin, command):
    first = admin.calculate(of_board(0.1, "Old 2"))
    draft, _ = (admin.calculate(of_board(0.1, name, draft=True)) for name in ("Trial", "Trial 2"))
    admin.calculate(of_board(0.1, "New", supersedes=first["id"]))
    revise(admin, conductivity=0.024)
    assert labels(admin, "drafts=true") == labels(admin, "") == ["New", "Trial 2", "Trial", "Old 2"]
    for other in ("", "&material_id=board", "&project=Mill Lane", "&outdated=true"):
        assert labels(admin, f"drafts=false{other}") == ["New", "Old 2"]
        assert labels(admin, f"drafts=false&q=2{other}") == ["Trial", "Old 2"]
        assert labels(admin, f"drafts=false&q={draft['id']}{other}") == ["Trial"]
    assert labels(admin, "drafts=false&q=trial") == []
    listed = command("records", "list", "--no-drafts").output
    assert "Old 2" in listed
    assert "Trial" not in listed


@pytest.mark.parametrize(
    ("changes", "outdated"),
    [
        ({"conductivity": 0.03}, {"plain", "moist", "summer", "design", "lent", "film"}),
        ({"density": 40}, {"summer", "own k"}),
        ({"vapour_resistance_factor": 80}, {"moist"}),
        (
            {"conductivity_curve": curve((0, 0.02), (20, 0.024))},
            {"plain", "moist", "summer", "lent"},
        ),
        ({"name": "Other", "retired": True}, set()),
    ],
)
def test_only_a_figure_that_was_used_outdates(admin, changes, outdated):
    admin.post("/v1/materials", {"id": "child", "base_material_id": "board", "source": "Us"})
    inline = {"material": {"base_material_id": "child", "conductivity": 0.03}, "thickness": 0.1}
    film = {"equivalent_material_id": "board", "equivalent_thickness": 0.004}
    requests = {
        "plain": wall(LAYER),
        "moist": wall(LAYER, **MOIST),
        "summer": wall(LAYER, dynamic=True),
        "design": wall(LAYER, conductivity_mode="design"),
        "pinned": wall(LAYER | {"material_revision": 1}, dynamic=True, **MOIST),
        "lent": wall(LAYER | {"material_id": "child", "material_revision": 1}),
        "own k": wall(inline, dynamic=True),
        "film": wall(LAYER) | {"assembly": {"layers": [{"resistance": 1}], "air_film": film}},
    }
    records = {name: admin.calculate(each | {"label": name}) for name, each in requests.items()}
    revise(admin, **changes)
    assert set(labels(admin, "outdated=true")) == outdated
    assert set(labels(admin, "outdated=false")) == requests.keys() - outdated
    assert {name for name, each in records.items() if status(admin, each)["outdated"]} == outdated


def test_a_base_that_gains_a_figure_is_named(admin):
    admin.post("/v1/materials", {"id": "middle", "base_material_id": "board", "source": "Us"})
    admin.post("/v1/materials", {"id": "last", "base_material_id": "middle", "source": "Us"})
    record = admin.calculate(wall(LAYER | {"material_id": "last"}, **MOIST))
    assert "records_outdated" in codes(
        revise(admin, "/v1/materials/middle", vapour_resistance_factor=5)
    )
    assert [each["id"] for each in status(admin, record)["changes"]] == ["middle"]
    assert codes(admin.calculate({"project": "Misspelt"}, "/recalculate")) == {"not_recalculated"}


def test_a_film_and_a_saved_assembly_outdate_unless_pinned(admin):
    saved = admin.post("/v1/assemblies", assembly(LAYER))
    by_id = {"assembly_id": saved["id"], "outside_temperature": 0, "inside_temperature": 20}
    admin.calculate(by_id | {"label": "follows"})
    admin.calculate(by_id | {"label": "pinned", "assembly_revision": 1})
    path = f"/v1/assemblies/{saved['id']}"
    revise(admin, path, name="Renamed")
    assert labels(admin, "outdated=true") == []
    assert "records_outdated" in codes(revise(admin, path, layers=[LAYER | {"thickness": 0.2}]))
    assert labels(admin, "outdated=true") == ["follows"]
    revise(admin, "/v1/air-films/iso6946-wall", outside_resistance=0.05)
    assert labels(admin, "outdated=true") == ["pinned", "follows"]


def test_outdated_records_are_paged_and_a_sweep_is_among_them(admin):
    admin.calculate({"calculations": [wall(LAYER)] * 70}, "/batch")
    vary = [{"layer": 0, "property": "material_id", "values": ["board", "glass"]}]
    admin.calculate(wall({"thickness": 0.1}, vary=vary), "/sweep")
    revise(admin, conductivity=0.03)
    first = admin.get("/v1/calculations?outdated=true&limit=69")
    rest = admin.get(f"/v1/calculations?outdated=true&cursor={first['next_cursor']}")
    assert first["items"][0]["quoted"] == {"count": 2}
    assert [each["sequence"] for each in rest["items"]] == [2, 1]


def test_recalculating_is_all_or_none(admin):
    admin.calculate(of_board(0.1, "Dry"))
    admin.calculate(of_board(0.1, "Moist", **MOIST))
    revise(admin, conductivity=0.03, vapour_resistance_factor=None)
    problem = admin.calculate({"project": "Mill Lane"}, "/recalculate", status=422)
    assert "'Moist'" in problem["detail"]
    assert labels(admin, "state=current") == ["Moist", "Dry"]


def test_of_those_who_supersede_one_record_at_once_one_wins(api):
    first = api.calculate(of_board(0.1, "First"))
    request = wall(LAYER, supersedes=first["id"])
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: api.send("POST", "/v1/calculations", request), range(8)))
    assert sorted(each.status_code for each in answers) == [201] + [409] * 7
    [winner] = [each.json for each in answers if each.status_code == 201]
    assert (status(api, first)["superseded_by"], winner["project"]) == (winner["id"], "Mill Lane")


def test_drafts_and_withdrawn_records_are_no_part_of_a_project(api):
    kept, gone = (api.calculate(of_board(0.1, label)) for label in ("Kept", "Gone"))
    draft = api.calculate(of_board(0.2, "Trial", draft=True, supersedes=kept["id"]))
    assert codes(draft) == {"unused_option"}
    path = f"/v1/calculations/{gone['id']}/withdraw"
    withdrawal = api.post(path, {"reason": "Not <built>"})
    api.post(path, {"reason": "Again"}, 409)
    api.calculate(wall(LAYER, supersedes=draft["id"]), status=409)
    found = [labels(api, f"state={state}") for state in ("current", "draft", "withdrawn")]
    assert found == [["Kept"], ["Trial"], ["Gone"]]
    assert len(labels(api, "")) == 4
    assert status(api, gone)["withdrawn_by"] == withdrawal["id"]
    for record in (gone, withdrawal):
        assert b"Not &lt;built&gt;" in api.get(f"/v1/calculations/{record['id']}/report")
        assert api.get(f"/v1/calculations/{record['id']}/replay")["matches"]


def test_only_its_owner_or_an_administrator_may_touch_a_record(admin):
    record = admin.acting_as("client", "one").calculate(of_board(0.1, "Ours"))
    other, auditor = admin.acting_as("client", "other"), admin.acting_as("auditor")
    revise(admin, conductivity=0.03)
    path = f"/v1/calculations/{record['id']}"
    for caller, refused in ((other, 404), (auditor, 403)):
        caller.calculate(wall(LAYER, supersedes=record["id"]), status=refused)
        caller.post(f"{path}/withdraw", {"reason": "Mine"}, refused)
        caller.calculate({"ids": [record["id"]]}, "/recalculate", status=refused)
    other.get(f"{path}/status", 404)
    other.get(f"{path}/receipt", 404)
    assert other.get("/v1/projects")["items"] == labels(other, "outdated=true") == []
    assert other.calculate({"material_id": "board"}, "/recalculate")["items"] == []


def test_a_part_of_a_request_cannot_supersede(api):
    sides = {"baseline": wall(LAYER, draft=True), "alternative": wall(LAYER)}
    assert api.refusal(sides, "/compare")["pointer"] == "/baseline"


def test_records_are_found_by_words_number_or_id(api):
    first = api.calculate(of_board(0.1, "Äußere Wand, 100%"))
    api.calculate(wall(LAYER, label="Roof"))
    for text in ("WAND", "äußere", "mill", "0%25", "%231", first["id"].upper(), first["id"][-12:]):
        assert labels(api, f"q={text}") == [first["label"]], text
    assert labels(api, "q=_") == []


def test_the_command_line_tells_the_same_story(admin, command, tmp_path):
    admin.calculate(of_board(0.12, "North"))
    revise(admin, conductivity=0.024)
    assert "current, outdated" in command("records", "list", "north", "--outdated").output
    assert "Outdated: The material '" in command("records", "show", 1).output
    assert "NOW FAILS" in command("records", "recalculate", "--project", "Mill Lane").output
    command("records", "report", 1, tmp_path / "north.html")
    assert "<strong>Superseded." in (tmp_path / "north.html").read_text("utf-8")
    command("records", "withdraw", 2, "--reason", "Not built")
    assert labels(admin, "state=current") == []


def test_a_fault_in_judging_an_intact_record_does_not_read_as_up_to_date(api, monkeypatch):
    record = api.calculate(wall({"material_id": "glass", "thickness": 0.1}))
    api.acting_as("admin").put("/v1/materials/glass", {"conductivity": 0.5, "source": "New"})
    monkeypatch.setattr("wallflux.records.figures_used.differing", lambda *_: {}["bug"])
    for path in ("/v1/calculations", f"/v1/calculations/{record['id']}/status"):
        assert api.app.test_client().get(path).status_code == 500


def test_a_withdrawal_is_read_as_its_description_says(api):
    record = api.calculate(wall({"resistance": 1}))
    made = api.post(f"/v1/calculations/{record['id']}/withdraw", {"reason": "Not built"})
    assert api.get(f"/v1/calculations/{made['id']}") == made


THROUGH = {"material_id": "board", "cross_section": 1e-5, "per_m2": 4}
OTHER = {"material_id": "glass", "thickness": 0.1}
FILM = {"equivalent_material_id": "board", "equivalent_thickness": 0.004, "outside_share": 0.3}
WITH_A_DOOR = {"area": 10, "openings": [{"area": 2, "assembly": assembly(LAYER)}]}


@pytest.mark.parametrize(
    "request_body",
    [
        wall(OTHER | {"bridges": [{"material_id": "board", "fraction": 0.1}]}),
        wall(OTHER | {"fasteners": THROUGH}),
        wall(OTHER, **WITH_A_DOOR),
        wall(OTHER) | {"assembly": {"layers": [OTHER], "air_film": FILM}},
        wall({"material": {"base_material_id": "board"}, "thickness": 0.1}),
    ],
    ids=["bridge", "fasteners", "opening", "film", "base"],
)
def test_a_revision_is_noticed_wherever_the_material_was_used(admin, request_body):
    admin.calculate(request_body | {"label": "Used"})
    assert labels(admin, "outdated=false") == ["Used"]
    revise(admin, conductivity=0.024, source="New sheet")
    assert [item["outdated"] for item in admin.get("/v1/calculations")["items"]] == [True]


def test_what_is_cached_of_a_material_follows_its_place_and_its_revisions(admin):
    def warned_layers(*layers):
        warnings = admin.calculate(wall(*layers))["warnings"]
        unlikely = [each for each in warnings if each["code"] == "implausible_value"]
        return [each["values"]["context"]["values"]["layer"]["layer"] for each in unlikely]

    assert warned_layers(LAYER) == []
    revise(admin, conductivity=2.2, source="A slip")
    assert warned_layers(LAYER) == [0]
    assert warned_layers(OTHER, LAYER, LAYER) == [1, 2]
