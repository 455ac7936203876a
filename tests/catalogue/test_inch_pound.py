"""A material in the terms of the United States."""

import pytest
from pytest import approx

from wallflux.catalogue.inch_pound import name_of
from wallflux.catalogue.seeding import shipped_materials

ONE_PERM = 2e-10 / 57.2135e-12  # m of still air: ISO 13788's permeability over NIST SP 811's perm
R_1_PER_INCH = 0.1442279  # W/(m·K), NIST SP 811


def test_a_solid_gives_r_per_inch_and_perm_inches(engine):
    osb = engine.get("/v1/materials/osb?units=ip")
    assert osb["r_per_inch"] == approx(R_1_PER_INCH / 0.13)
    assert osb["vapour_permeability"] == approx(ONE_PERM / (50 * 0.0254), rel=1e-5)
    assert (osb["vapour_resistance_factor"], osb["vapour_permeance"]) == (50, None)
    assert "r_per_inch" not in engine.get("/v1/materials/osb")


def test_a_membrane_gives_perms_unless_it_resists_nothing(admin):
    sheet = admin.get("/v1/materials/polyethylene-150um?units=ip")
    assert sheet["vapour_permeance"] == approx(ONE_PERM / 50, rel=1e-5)
    assert (sheet["vapour_thickness"], sheet["r_per_inch"]) == (50, None)
    assert (sheet["name"], sheet["name_ip"]) == ("Polyethylene 0.15 mm", "Polyethylene 5.9 mil")
    admin.post("/v1/materials", {"id": "net", "vapour_thickness": 0, "source": "Lab"})
    assert admin.get("/v1/materials/net?units=ip")["vapour_permeance"] is None


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Brick, 1920 kg/m3", "Brick, 120 lb/ft³"),
        ("Blanket, 40-96 kg/m³", "Blanket, 2.5-6 lb/ft³"),
        ("Board 19mm", "Board 0.75 in"),
        ("EPS, k 0.036", "EPS, R-4 per inch"),
        ("EPS, declared 0.035", "EPS, declared R-4.1 per inch"),
        ("EPS, design 0.036", "EPS, design R-4 per inch"),
        ("Wool, from -20 to 100 °C", "Wool, from -4 to 212 °F"),
        ("Ice at -10 °C", "Ice at 14 °F"),
        ("Wrap, sd 0.1 m", "Wrap, 35 perm"),
        ("Board 12,5 mm", None),
        ("Stud 50 x 100 mm", None),
        ("Block 1 200 kg/m3", None),
        ("Foam, k 0.25", None),
        ("Batt, 3.5 in (89 mm)", "Batt, 3.5 in"),
    ],
)
def test_a_name_is_converted_whole_or_left_alone(name, expected):
    assert name_of({"name": name, "conductivity": 0.036}) == (expected or name)


def test_name_ins_stay_distinct_and_lose_their_metric_densities():
    names = [name_of(material) for material in shipped_materials()]
    assert len(set(names)) == len(names)
    assert [name for name in names if "kg/m" in name] == []
