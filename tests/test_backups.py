"""Backups, and copies from one database to another."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests.support.records import GLASS
from wallflux.storage.database import Database


def test_a_backup_taken_while_writing_is_whole(api, records, command, open_api, tmp_path):
    file = tmp_path / "backups" / "backup.db"
    file.parent.mkdir()
    with ThreadPoolExecutor(2) as pool:
        writes = [pool.submit(api.calculate, GLASS) for _ in range(60)]
        assert "they verify" in command("db", "backup", file).stdout
    assert all(write.result() for write in writes)
    assert list(file.parent.iterdir()) == [file]
    assert "never overwrites" in command("db", "backup", file, exit_code=1).stderr
    restored = open_api(f"sqlite:///{file}")
    assert restored.get(f"/v1/calculations/{records[0]['id']}") == records[0]
    with (
        closing(Database(f"sqlite:///{file}")) as backup,
        pytest.raises(sa.exc.IntegrityError),
        backup.read() as connection,
    ):
        connection.exec_driver_sql("DELETE FROM calculations")


def test_a_copy_to_postgresql_carries_on_the_chain(
    admin, records, command, open_api, postgres, postgres_template
):
    admin.put("/v1/materials/glass", {"conductivity": 0.5, "source": "s"})
    target = postgres.new_database(postgres_template)
    copy = open_api(target)
    copy.get("/v1/materials?q=glass")  # a server is already running there
    assert "holds 5 records" in command("db", "copy", target).stdout
    assert copy.calculate(records[0]["request"], headers={"Idempotency-Key": "first"}) == records[0]
    copy.key = admin.key
    newest = copy.calculate(GLASS)
    assert (newest["sequence"], newest["result"]["resistance_without_films"]) == (6, 0.2)
    assert command("audit", "verify", url=target).stdout.startswith("6 records verify")
    assert "already holds" in command("db", "copy", target, exit_code=1).stderr


def test_a_backup_into_a_missing_folder_names_the_folder(command, tmp_path):
    said = command("db", "backup", tmp_path / "missing" / "backup.db", exit_code=1).stderr
    assert said.endswith("missing'\n")
