"""The catalogue, keys and the record, with triggers that refuse changes to the record."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SEQUENCE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
APPEND_ONLY = (
    "calculations",
    "calculation_material_uses",
    "calculation_assembly_uses",
    "idempotency_keys",
)
REFUSAL = "'Wallflux records are never changed or deleted'"


def upgrade() -> None:
    op.create_table(
        "air_films",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "api_keys",
        sa.Column("number", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("revoked_at", sa.Text),
        sa.CheckConstraint("role IN ('client', 'auditor', 'admin')", name="role"),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("digest"),
    )
    op.create_table(
        "assemblies",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_assemblies_owner", "assemblies", ["owner"])
    op.create_table(
        "calculations",
        sa.Column("sequence", SEQUENCE, autoincrement=False, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("label", sa.Text),
        sa.Column("project", sa.Text),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("hash", sa.Text, nullable=False),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.CheckConstraint("sequence >= 1", name="sequence"),
        sa.PrimaryKeyConstraint("sequence"),
        sa.UniqueConstraint("id"),
    )
    op.create_index("ix_calculations_kind", "calculations", ["kind", "created_at", "sequence"])
    op.create_index(
        "ix_calculations_owner", "calculations", ["created_by", "created_at", "sequence"]
    )
    op.create_index(
        "ix_calculations_owner_kind",
        "calculations",
        ["created_by", "kind", "created_at", "sequence"],
    )
    op.create_index(
        "ix_calculations_project",
        "calculations",
        ["project", "created_at", "sequence"],
        sqlite_where=sa.text("project IS NOT NULL"),
        postgresql_where=sa.text("project IS NOT NULL"),
    )
    op.create_index("ix_calculations_time", "calculations", ["created_at", "sequence"])
    op.create_table(
        "catalogue_version",
        sa.Column("version", sa.Integer, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("version"),
    )
    op.create_table(
        "materials",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "seedings",
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("fingerprint"),
    )
    op.create_table(
        "sources",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("citation", sa.Text, nullable=False),
        sa.Column("seen_through", sa.Text),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "air_film_revisions",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("retired", sa.Boolean, nullable=False),
        sa.Column("shipped", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("outside_resistance", sa.Double),
        sa.Column("inside_resistance", sa.Double),
        sa.Column("outside_coefficient", sa.Double),
        sa.Column("inside_coefficient", sa.Double),
        sa.Column("equivalent_material_id", sa.Text),
        sa.Column("equivalent_thickness", sa.Double),
        sa.Column("outside_share", sa.Double),
        sa.CheckConstraint("direction IN ('horizontal', 'up', 'down')", name="direction"),
        sa.CheckConstraint(
            "COALESCE(outside_resistance + inside_resistance, outside_coefficient + "
            "inside_coefficient, equivalent_thickness + outside_share) IS NOT NULL",
            name="form",
        ),
        sa.CheckConstraint("equivalent_thickness > 0", name="equivalent_thickness"),
        sa.CheckConstraint("inside_coefficient > 0", name="inside_coefficient"),
        sa.CheckConstraint("inside_resistance >= 0", name="inside_resistance"),
        sa.CheckConstraint("outside_coefficient > 0", name="outside_coefficient"),
        sa.CheckConstraint("outside_resistance >= 0", name="outside_resistance"),
        sa.CheckConstraint("outside_share >= 0", name="outside_share"),
        sa.ForeignKeyConstraint(["equivalent_material_id"], ["materials.id"]),
        sa.ForeignKeyConstraint(["id"], ["air_films.id"]),
        sa.PrimaryKeyConstraint("id", "revision"),
    )
    op.create_table(
        "idempotency_keys",
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("first_sequence", SEQUENCE, nullable=False),
        sa.Column("count", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(["first_sequence"], ["calculations.sequence"]),
        sa.PrimaryKeyConstraint("owner", "key"),
    )
    op.create_table(
        "material_revisions",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("retired", sa.Boolean, nullable=False),
        sa.Column("shipped", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("category", sa.Text, nullable=False),
        sa.Column("conductivity", sa.Double),
        sa.Column("density", sa.Double),
        sa.Column("specific_heat", sa.Double),
        sa.Column("vapour_resistance_factor", sa.Double),
        sa.Column("vapour_thickness", sa.Double),
        sa.Column("basis", sa.Text),
        sa.Column("source_id", sa.Text, nullable=False),
        sa.Column("vapour_source_id", sa.Text),
        sa.Column("note", sa.Text),
        sa.CheckConstraint("(conductivity IS NULL) <> (vapour_thickness IS NULL)", name="form"),
        sa.CheckConstraint("conductivity > 0", name="conductivity"),
        sa.CheckConstraint("density > 0", name="density"),
        sa.CheckConstraint("specific_heat > 0", name="specific_heat"),
        sa.CheckConstraint("vapour_resistance_factor > 0", name="vapour_resistance_factor"),
        sa.CheckConstraint("vapour_thickness >= 0", name="vapour_thickness"),
        sa.ForeignKeyConstraint(["id"], ["materials.id"]),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"]),
        sa.ForeignKeyConstraint(["vapour_source_id"], ["sources.id"]),
        sa.PrimaryKeyConstraint("id", "revision"),
    )
    op.create_table(
        "assembly_revisions",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("retired", sa.Boolean, nullable=False),
        sa.Column("shipped", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("bridging_method", sa.Text, nullable=False),
        sa.Column("air_film_id", sa.Text),
        sa.Column("air_film_revision", sa.Integer),
        sa.Column("air_film", sa.JSON(none_as_null=True)),
        sa.CheckConstraint("air_film_id IS NULL OR air_film IS NULL", name="air_film"),
        sa.ForeignKeyConstraint(
            ["air_film_id", "air_film_revision"],
            ["air_film_revisions.id", "air_film_revisions.revision"],
        ),
        sa.ForeignKeyConstraint(["air_film_id"], ["air_films.id"]),
        sa.ForeignKeyConstraint(["id"], ["assemblies.id"]),
        sa.PrimaryKeyConstraint("id", "revision"),
    )
    op.create_table(
        "calculation_material_uses",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("sequence", SEQUENCE, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["id", "revision"], ["material_revisions.id", "material_revisions.revision"]
        ),
        sa.ForeignKeyConstraint(["sequence"], ["calculations.sequence"]),
        sa.PrimaryKeyConstraint("id", "created_at", "sequence", "revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "curve_points",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("temperature", sa.Double, nullable=False),
        sa.Column("conductivity", sa.Double, nullable=False),
        sa.CheckConstraint("conductivity > 0 AND temperature >= -273.15", name="physical"),
        sa.ForeignKeyConstraint(
            ["id", "revision"], ["material_revisions.id", "material_revisions.revision"]
        ),
        sa.PrimaryKeyConstraint("id", "revision", "temperature"),
    )
    op.create_table(
        "material_aliases",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("alias", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["id", "revision"], ["material_revisions.id", "material_revisions.revision"]
        ),
        sa.PrimaryKeyConstraint("id", "revision", "alias"),
    )
    op.create_table(
        "assembly_bridges",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("layer", sa.Integer, nullable=False),
        sa.Column("bridge", sa.Integer, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("material_id", sa.Text),
        sa.Column("material_revision", sa.Integer),
        sa.Column("material", sa.JSON(none_as_null=True)),
        sa.Column("resistance", sa.Double),
        sa.Column("fraction", sa.Double),
        sa.CheckConstraint("fraction > 0", name="fraction"),
        sa.CheckConstraint("material_id IS NULL OR material IS NULL", name="material"),
        sa.CheckConstraint("resistance >= 0", name="resistance"),
        sa.ForeignKeyConstraint(
            ["id", "revision"], ["assembly_revisions.id", "assembly_revisions.revision"]
        ),
        sa.ForeignKeyConstraint(
            ["material_id", "material_revision"],
            ["material_revisions.id", "material_revisions.revision"],
        ),
        sa.ForeignKeyConstraint(["material_id"], ["materials.id"]),
        sa.PrimaryKeyConstraint("id", "revision", "layer", "bridge"),
    )
    op.create_table(
        "assembly_layers",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("layer", sa.Integer, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("material_id", sa.Text),
        sa.Column("material_revision", sa.Integer),
        sa.Column("material", sa.JSON(none_as_null=True)),
        sa.Column("thickness", sa.Double),
        sa.Column("resistance", sa.Double),
        sa.Column("vapour_thickness", sa.Double),
        sa.Column("cavity", sa.JSON(none_as_null=True)),
        sa.Column("bridge_group", sa.Text),
        sa.CheckConstraint("material_id IS NULL OR material IS NULL", name="material"),
        sa.CheckConstraint("resistance >= 0", name="resistance"),
        sa.CheckConstraint("thickness > 0", name="thickness"),
        sa.CheckConstraint("vapour_thickness >= 0", name="vapour_thickness"),
        sa.ForeignKeyConstraint(
            ["id", "revision"], ["assembly_revisions.id", "assembly_revisions.revision"]
        ),
        sa.ForeignKeyConstraint(
            ["material_id", "material_revision"],
            ["material_revisions.id", "material_revisions.revision"],
        ),
        sa.ForeignKeyConstraint(["material_id"], ["materials.id"]),
        sa.PrimaryKeyConstraint("id", "revision", "layer"),
    )
    op.create_table(
        "calculation_assembly_uses",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("sequence", SEQUENCE, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["id", "revision"], ["assembly_revisions.id", "assembly_revisions.revision"]
        ),
        sa.ForeignKeyConstraint(["sequence"], ["calculations.sequence"]),
        sa.PrimaryKeyConstraint("id", "created_at", "sequence", "revision"),
        sqlite_with_rowid=False,
    )
    op.execute("INSERT INTO catalogue_version (version) VALUES (0)")
    if op.get_context().dialect.name == "sqlite":
        guard_sqlite()
    else:
        guard_postgresql()
        # Documents are compressed under the chain's lock, so prefer the quick method.
        op.execute(
            "DO $$ BEGIN EXECUTE 'ALTER TABLE calculations ALTER document SET COMPRESSION lz4'; "
            "EXCEPTION WHEN feature_not_supported OR syntax_error THEN NULL; END $$"
        )


def guard_sqlite() -> None:
    refuse = f"BEGIN SELECT RAISE(ABORT, {REFUSAL}); END"
    for table in APPEND_ONLY:
        for verb in ("update", "delete"):
            op.execute(f"CREATE TRIGGER {table}_no_{verb} BEFORE {verb} ON {table} {refuse}")
    # REPLACE removes the row in its way without running delete triggers.
    op.execute(
        "CREATE TRIGGER calculations_no_replace BEFORE INSERT ON calculations WHEN EXISTS "
        f"(SELECT 1 FROM calculations WHERE sequence = NEW.sequence OR id = NEW.id) {refuse}"
    )


def guard_postgresql() -> None:
    op.execute(
        "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION {REFUSAL} USING ERRCODE = 'restrict_violation'; END $$"
    )
    for table in APPEND_ONLY:
        op.execute(
            f"CREATE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
