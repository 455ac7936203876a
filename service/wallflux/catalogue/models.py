"""The catalogue's tables. Revisions are only ever added; a head table points at the newest."""

from functools import partial
from typing import Any

import sqlalchemy as sa

from wallflux.storage.schema import metadata

_Json = sa.JSON(none_as_null=True)
_Version = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def _head(name: str, *columns: Any) -> sa.Table:
    return sa.Table(
        name,
        metadata,
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("revision", sa.Integer, nullable=False),
        *columns,
    )


def _revisions(name: str, head: sa.Table, *columns: Any) -> sa.Table:
    return sa.Table(
        name,
        metadata,
        sa.Column("id", sa.Text, sa.ForeignKey(head.c.id), primary_key=True),
        sa.Column("revision", sa.Integer, primary_key=True),
        sa.Column("retired", sa.Boolean, nullable=False),
        sa.Column("shipped", sa.Boolean, nullable=False),  # written by seeding, not by a person
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        *columns,
    )


def _parts(name: str, revisions: sa.Table, *columns: Any) -> sa.Table:
    return sa.Table(
        name,
        metadata,
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("revision", sa.Integer, primary_key=True),
        *columns,
        sa.ForeignKeyConstraint(["id", "revision"], [revisions.c.id, revisions.c.revision]),
    )


def _numbers(bound: str, *names: str) -> list[Any]:
    return [
        part
        for name in names
        for part in (sa.Column(name, sa.Double), sa.CheckConstraint(f"{name} {bound}", name=name))
    ]


_positive, _not_negative = partial(_numbers, "> 0"), partial(_numbers, ">= 0")


def _reference(noun: str, head: sa.Table, revisions: sa.Table) -> list[Any]:
    """Return columns for a catalogue id with an optional pinned revision, or an inline value."""
    return [
        sa.Column(f"{noun}_id", sa.Text, sa.ForeignKey(head.c.id)),
        sa.Column(f"{noun}_revision", sa.Integer),
        sa.Column(noun, _Json),
        sa.ForeignKeyConstraint(
            [f"{noun}_id", f"{noun}_revision"], [revisions.c.id, revisions.c.revision]
        ),
        sa.CheckConstraint(f"{noun}_id IS NULL OR {noun} IS NULL", name=noun),
    ]


# One row, raised by every change to materials or films: it tells workers that their cache is old.
catalogue_version = sa.Table(
    "catalogue_version",
    metadata,
    sa.Column("version", _Version, primary_key=True, autoincrement=False),
)
# Every version so far. A client's copy is of this catalogue only if its version is here.
catalogue_history = sa.Table(
    "catalogue_history",
    metadata,
    sa.Column("version", _Version, primary_key=True, autoincrement=False),
)

seedings = sa.Table(
    "seedings",
    metadata,
    sa.Column("fingerprint", sa.Text, primary_key=True),
    sa.Column("created_at", sa.Text, nullable=False),
)

sources = sa.Table(
    "sources",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),  # a digest of the two texts
    sa.Column("citation", sa.Text, nullable=False),
    sa.Column("seen_through", sa.Text),
)

materials = _head("materials", sa.Column("version", _Version))  # of its last change
material_revisions = _revisions(
    "material_revisions",
    materials,
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("category", sa.Text, nullable=False),
    *_positive("conductivity", "density", "specific_heat", "vapour_resistance_factor"),
    *_not_negative("vapour_thickness"),
    sa.Column("basis", sa.Text),
    sa.Column("source_id", sa.Text, sa.ForeignKey(sources.c.id), nullable=False),
    sa.Column("vapour_source_id", sa.Text, sa.ForeignKey(sources.c.id)),
    sa.Column("note", sa.Text),
    sa.Column("typical_for", sa.Text),
    sa.Column("vapour_basis", sa.Text),
    sa.Column("specific_heat_source", sa.Text),
    sa.Column("second_sources", _Json),
    sa.Column("nominal_thickness", sa.Double),
    sa.Column("base_material_id", sa.Text, sa.ForeignKey(materials.c.id)),
    sa.Column("credits", _Json),
    sa.CheckConstraint(
        "(conductivity IS NULL) <> (vapour_thickness IS NULL) OR (conductivity IS NULL"
        " AND vapour_thickness IS NULL AND base_material_id IS NOT NULL)",
        name="form",
    ),
)
material_aliases = _parts(
    "material_aliases", material_revisions, sa.Column("alias", sa.Text, primary_key=True)
)
curve_points = _parts(
    "curve_points",
    material_revisions,
    sa.Column("temperature", sa.Double, primary_key=True),
    sa.Column("conductivity", sa.Double, nullable=False),
    sa.CheckConstraint("conductivity > 0 AND temperature >= -273.15", name="physical"),
)

air_films = _head("air_films", sa.Column("version", _Version))
air_film_revisions = _revisions(
    "air_film_revisions",
    air_films,
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("source", sa.Text, nullable=False),
    sa.Column("direction", sa.Text, nullable=False),
    *_not_negative("outside_resistance", "inside_resistance"),
    *_positive("outside_coefficient", "inside_coefficient"),
    sa.Column("equivalent_material_id", sa.Text, sa.ForeignKey(materials.c.id)),
    *_positive("equivalent_thickness"),
    *_not_negative("outside_share"),
    sa.CheckConstraint("direction IN ('horizontal', 'up', 'down')", name="direction"),
    sa.CheckConstraint(
        "COALESCE(outside_resistance + inside_resistance, outside_coefficient + "
        "inside_coefficient, equivalent_thickness + outside_share) IS NOT NULL",
        name="form",
    ),
)

assemblies = _head("assemblies", sa.Column("owner", sa.Text, nullable=False, index=True))
assembly_revisions = _revisions(
    "assembly_revisions",
    assemblies,
    sa.Column("name", sa.Text),
    sa.Column("bridging_method", sa.Text, nullable=False),
    *_reference("air_film", air_films, air_film_revisions),
    sa.Column("u_surcharge", sa.Double),
)
assembly_layers = _parts(
    "assembly_layers",
    assembly_revisions,
    sa.Column("layer", sa.Integer, primary_key=True),
    sa.Column("name", sa.Text),
    *_reference("material", materials, material_revisions),
    *_positive("thickness"),
    *_not_negative("resistance", "vapour_thickness"),
    sa.Column("cavity", _Json),
    sa.Column("bridge_group", sa.Text),
    sa.Column("fasteners", _Json),
    sa.Column("air_voids", sa.Integer),
    sa.Column("rain", _Json),
    sa.Column("taper", _Json),
    sa.Column("pitch", sa.Double),
)
assembly_bridges = _parts(
    "assembly_bridges",
    assembly_revisions,
    sa.Column("layer", sa.Integer, primary_key=True),
    sa.Column("bridge", sa.Integer, primary_key=True),
    sa.Column("name", sa.Text),
    *_reference("material", materials, material_revisions),
    *_not_negative("resistance"),
    *_positive("fraction"),
    sa.Column("width", sa.Double),
    sa.Column("spacing", sa.Double),
    sa.Column("profile", _Json),
)
