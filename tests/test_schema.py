"""The migrations, and the API's description."""

import re
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic import command

from tests.support.api import description
from wallflux.app import ROUTES
from wallflux.storage.database import Database, Lock
from wallflux.storage.migrate import alembic_config
from wallflux.storage.schema import metadata


def test_the_models_and_the_migrations_agree(url):
    with closing(Database(url)) as database, database.write(Lock.SCHEMA) as connection:
        command.check(alembic_config(connection))
        # Alembic does not compare check constraints.
        for table in metadata.tables.values():
            declared = {c.name for c in table.constraints if isinstance(c, sa.CheckConstraint)}
            built = {c["name"] for c in sa.inspect(connection).get_check_constraints(table.name)}
            assert built == declared


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE material_revisions SET conductivity = -1 WHERE id = 'wood'",
        "UPDATE material_revisions SET source_id = 'nowhere' WHERE id = 'wood'",
        "INSERT INTO curve_points VALUES ('wood', 7, 0, 1)",
    ],
)
def test_the_database_itself_refuses_a_broken_catalogue(api, statement):
    with (
        pytest.raises(sa.exc.IntegrityError),
        api.services.database.write(Lock.CATALOGUE) as connection,
    ):
        connection.exec_driver_sql(statement)


@pytest.mark.parametrize(
    "route", [r for r in ROUTES if r.body and r.method == "POST"], ids=lambda r: r.name
)
def test_every_example_in_the_description_works(admin, route):
    assert admin.post(route.rule, route.example, route.status)


def test_the_description_gives_units_and_examples(engine):
    assert engine.get("/openapi.json") == description()
    schemas = description()["components"]["schemas"]
    thickness = schemas["Layer"]["properties"]["thickness"]
    assert "A number in m," in thickness["description"]
    assert (thickness["examples"], thickness["maximum"]) == (["100 mm"], 10)
    assert "W/m²" in schemas["HeatFlowResult"]["properties"]["heat_flux"]["description"]
    assert schemas["Layer"]["additionalProperties"] is False


def test_the_interactive_docs_need_nothing_from_elsewhere(engine):
    files = re.findall(r'(?:src|href)="([^"]+)"', engine.get("/docs").decode())
    assert all(file.startswith(("/docs/", "data:")) for file in files)
    assert all(engine.get(file) for file in files if file.startswith("/"))
