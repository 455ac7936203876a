"""Archives, headers, encodings and old versions: each gives the clean file's constructions."""

import io
import struct
import zipfile

import pytest

from tests.exchange.test_importing import GBXML, IFC, ifc_with
from tests.support.models import read_model
from wallflux.errors import Refusal
from wallflux.exchange.formats.decoding import text_of


def read(model):
    return read_model(model.encode() if isinstance(model, str) else model)[1]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


def claiming(size, archive):
    at = archive.rindex(b"PK\1\2") + 24
    return archive[:at] + struct.pack("<I", size) + archive[at + 4 :]


LABELS = (
    "ifc4",
    "IFC4_ADD2_TC1",
    "IFC4X1",
    "IFC4X2",
    "IFC4X3",
    "IFC4X3_RC4",
    "IFC4X3_TC1",
    "IFC2X4_RC3",
)
SAME = {label: IFC.replace("'IFC4'", f"'{label}'") for label in LABELS} | {
    "an archive": zipped({"a/Shed.IFC": IFC, "__MACOSX/a/._Shed.IFC": "x", "brick.png": "x"}),
    "an apostrophe in the header": IFC.replace("FILE_NAME('", "FILE_NAME('O'Brien\\"),
    "a header of only the schema": "ISO-10303-21;HEADER;FILE_SCHEMA (('IFC4'));ENDSEC;"
    + IFC[IFC.index("DATA;") :],
    "comments": "/* it's ours */\n" + ifc_with("/* #90=IFCMATERIAL('Old',$,$); it's gone */"),
    "a long trailer": IFC + "/*" + "signed " * 500 + "*/",
    "a path in the data": IFC.replace("DATA;", "DATA;\n#90=IFCMATERIAL('C:\\Xrefs\\',$,$);"),
    "a class of a later schema": IFC.replace(
        "DATA;", "DATA;\n#90=IFCDISTANCEEXPRESSION(1.,$,$,$,$);"
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_an_untidy_ifc_file_reads_as_the_clean_one(name):
    assert read(SAME[name]) == read(IFC)


@pytest.mark.parametrize("label", ["IFC2X3_TC1", "IFC2x3", "IFC2X3_FINAL"])
def test_ifc2x3_labels(label):
    [found] = read(
        f"ISO-10303-21;HEADER;FILE_SCHEMA(('{label}'));ENDSEC;DATA;#1=IFCMATERIAL('A');"
        "#2=IFCMATERIALLAYER(#1,0.1,$);#3=IFCMATERIALLAYERSET((#2),'W');"
        "#4=IFCTHERMALMATERIALPROPERTIES(#1,$,$,$,0.5);ENDSEC;END-ISO-10303-21;"
    )
    assert (found.layers[0].thickness, found.layers[0].conductivity) == (0.1, 0.5)


BOMB = zipped({"a.ifc": b" " * 3_000_000})
REFUSED = {
    "a bomb": (BOMB, "100 times"),
    "a bomb that understates its size": (claiming(1000, BOMB), "damaged"),
    "too large": (claiming(2**31, BOMB), "256 MB"),
    "bzip2": (zipped({"a.ifc": IFC}, zipfile.ZIP_BZIP2), "deflate"),
    "two models": (zipped({"a.ifc": IFC, "b.ifc": IFC}), "2 IFC files"),
    "no model": (zipped({"a.xml": GBXML}), "no .ifc"),
    "ifcXML": (zipped({"a.ifcXML": "<ifcXML/>"}), "ifcXML"),
    "an older schema": (IFC.replace("'IFC4'", "'IFC2X2_FINAL'"), "IFC2X2_FINAL"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_gives_the_true_reason(name):
    model, says = REFUSED[name]
    with pytest.raises(Refusal, match=says):
        read(model)


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("Стена ".encode() + b"\xb0", "Стена °"),
        ("\ufeffà ".encode() + b"\x81", "à \ufffd"),
        ("ç ".encode() + b"\xb0 \xb2 \xb3", "ç ° ² ³"),
        ("«\xa0côté\xa0» à".encode("cp1252"), "«\xa0côté\xa0» à"),
        ("é wall".encode("utf-16") + b"\n", "é wall"),
        (b"a\0b, and more", "a b, and more"),
        ("<?xml encoding='cp1251'?>Стена".encode("cp1251"), "<?xml encoding='cp1251'?>Стена"),
        ("<?xml encoding='latin1'?>é".encode(), "<?xml encoding='latin1'?>é"),
    ],
)
def test_a_stray_byte_spoils_no_other_letter(data, text):
    assert text_of(data) == text


@pytest.mark.parametrize(
    ("version", "after_zone", "use"),
    [
        ("9.4", "Surface,Ground,NoSun,NoWind", "partition"),
        ("9.4", "Zone,Outdoors", "partition"),
        ("9.6", "Zone,Outdoors", "floor"),
        ("24.1", "Ground,Zone,Foundation,NoSun,NoWind", "partition"),
        ("", "Ground,Outdoors,,SunExposed,WindExposed", "floor"),
        ("9.6", "Zone,GroundFloor,NoSun,NoWind,0", "partition"),
        ("22.2", ",GroundFCfactorMethod,,NoSun,NoWind", "ground floor"),
        ("8.9", "OtherSideConditionsModel,Ground,NoSun,NoWind", "other-side floor"),
        ("8.9", "Misspelt,,NoSun,NoWind", "other-side floor"),
    ],
)
def test_idf_boundaries_are_read_by_position(version, after_zone, use):
    surfaces = (
        f"BuildingSurface:Detailed,S,Floor,C,Z,{after_zone};Floor:Detailed,T,C,Z,{after_zone};"
    )
    [found] = read(f"Version,{version};Construction,C,M;{surfaces}")
    assert found.uses == (use, use)


def test_an_idf_of_only_surfaces_is_still_an_idf():
    assert read_model(b"BuildingSurface:Detailed,S,Wall,C,Z,Outdoors;") == ("idf", [])


def test_a_door_faces_what_its_wall_faces():
    [door] = read(
        "Construction,D,M;Wall:Adiabatic,In,W,Z;Wall:Exterior,Out,W,Z;"
        "Door,1,D,in;Door,2,D,Out;Door:Interzone,3,D,In,4;FenestrationSurface:Detailed,5,Door,D,In;"
    )
    assert door.uses == ("partition", "wall", "partition", "partition")


def test_the_classes_from_before_version_3():
    wall, heated, window, odd = read(
        "Lead Input;VERSION,1.2;End Lead Input;MATERIAL:Regular-R,Quilt,Rough,2,.9,.6,.6;"
        "MATERIAL:AIR,Gap,0.18;MATERIAL:WINDOWGAS,Air,Air,0.012;Material:Novel,N,Rough,1,1;"
        "CONSTRUCTION,Wall,Quilt,Gap;CONSTRUCTION WITH INTERNAL SOURCE,Heated,1,1,1,0.15,Quilt;"
        "CONSTRUCTION,Window,Air;CONSTRUCTION,Odd,N;"
        "Surface:HeatTransfer,S,ROOF,Wall,Z,ExteriorEnvironment,,SunExposed,WindExposed;"
        "Surface:HeatTransfer,T,FLOOR,Heated,Z,OtherZoneSurface,Ground,NoSun,NoWind;"
    )
    assert ([layer.resistance for layer in wall.layers], wall.uses) == ([2, 0.18], ("roof",))
    assert ([layer.resistance for layer in heated.layers], heated.uses) == ([2], ("partition",))
    assert "glazing" in window.skipped
    assert "material:novel" in odd.layers[0].problem
