"""The chain: written by many at once, guarded, verified, replayed and exported."""

import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from hashlib import sha256

import pytest
import sqlalchemy as sa

from tests.support import blocks, wall
from tests.support.records import GLASS
from wallflux.audit import models
from wallflux.audit.chain import Index, PendingRecord
from wallflux.audit.recorder import _Job
from wallflux.audit.retries import RetryKey
from wallflux.storage.database import Lock

GUARDED = [models.calculations, models.material_uses, models.assembly_uses, models.idempotency_keys]


@contextmanager
def unguarded(api):
    """Yield a connection on which the database's owner has switched off its safeguards."""
    database = api.services.database
    with database.read() as connection:
        if database.file:
            triggers = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
            for name in connection.exec_driver_sql(triggers).scalars().all():
                connection.exec_driver_sql(f"DROP TRIGGER {name}")
            connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
        else:
            connection.exec_driver_sql("SET session_replication_role = replica")
        yield connection
        connection.invalidate()


def rebuild(api, edit):
    """Edit every document, and make all the hashes fit again."""
    table, head = models.calculations, bytes(32)
    with unguarded(api) as connection:
        for row in connection.execute(table.select().order_by("sequence")).all():
            document = edit(row.document)
            head = sha256(head + sha256(document).digest()).digest()
            changed = table.update().values(document=document, hash=head.hex())
            connection.execute(changed.where(table.c.sequence == row.sequence))


def test_triggers_refuse_every_change_after_the_last_migration(api, records, backend):
    statements = [f"DELETE FROM {table.name}" for table in GUARDED]
    statements += [f'UPDATE {t.name} SET "{t.c[1].name}" = "{t.c[1].name}"' for t in GUARDED]
    if backend == "sqlite":
        statements += [f"REPLACE INTO {table.name} SELECT * FROM {table.name}" for table in GUARDED]
    else:
        statements += [f"TRUNCATE {table.name} CASCADE" for table in GUARDED]
    for statement in statements:
        with (
            pytest.raises(sa.exc.IntegrityError, match="never changed or deleted"),
            api.services.database.write(Lock.CHAIN) as connection,
        ):
            connection.exec_driver_sql(statement)


def move(old, new):
    return f"UPDATE calculations SET sequence = {new} WHERE sequence = {old}"


def copy_of(old, new):
    columns = "kind, created_at, created_by, label, project, summary, hash, document"
    copied = f"SELECT {new}, 'forged', {columns} FROM calculations WHERE sequence = {old}"
    return f"INSERT INTO calculations {copied}"


TAMPERING = {
    "edited": (["UPDATE calculations SET document = '{}' WHERE sequence = 3"], "Record 3 "),
    "rehashed": (["UPDATE calculations SET hash = 'ab' WHERE sequence = 3"], "Record 3 "),
    "removed": (["DELETE FROM calculations WHERE sequence = 3"], "Record 3 is missing"),
    "first removed": (["DELETE FROM calculations WHERE sequence = 1"], "Record 1 is missing"),
    "last removed": (["DELETE FROM calculations WHERE sequence = 5"], "Record 5 is missing"),
    "removed and renumbered": (
        ["DELETE FROM calculations WHERE sequence = 4", move(5, 4)],
        "Record 4 ",
    ),
    "inserted": ([move(5, 6), copy_of(2, 5)], "Record 5 (forged)"),
    "reordered": ([move(2, 9), move(3, 2), move(9, 3)], "Record 2 "),
    "use removed": (["DELETE FROM calculation_material_uses WHERE sequence = 2"], "in: materials"),
    "use moved": (["UPDATE calculation_assembly_uses SET created_at = '1999'"], "in: assemblies"),
    **{
        f"{column} changed": (
            [f"UPDATE calculations SET {column} = 'x' WHERE sequence = 4"],
            f"in: {column}",
        )
        for column in ("id", "kind", "created_at", "created_by", "label", "project", "summary")
    },
}


@pytest.mark.parametrize("kind", TAMPERING)
def test_verify_names_the_first_bad_record(api, records, command, kind):
    assert command("audit", "verify").stdout.startswith("5 records verify")
    statements, says = TAMPERING[kind]
    with unguarded(api) as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)
    assert says in command("audit", "verify", exit_code=1).stderr


@pytest.fixture
def checkpoint(records, command, tmp_path, admin):
    file = tmp_path / "checkpoint.json"
    file.write_text(command("audit", "checkpoint").stdout)
    head = {name: records[-1][name] for name in ("sequence", "hash")}
    assert json.loads(file.read_text()) == admin.get("/v1/audit/checkpoint") == head
    return file


def test_a_checkpoint_holds_as_the_log_grows(api, command, checkpoint):
    api.calculate(GLASS)
    assert (
        "6 records verify, and agree"
        in command("audit", "verify", "--checkpoint", checkpoint).stdout
    )


def test_only_a_checkpoint_shows_a_cut_log(api, command, checkpoint):
    with unguarded(api) as connection:
        for table in ("calculation_material_uses", "calculations"):
            connection.exec_driver_sql(f"DELETE FROM {table} WHERE sequence > 3")
    command("audit", "verify")
    assert (
        "Record 4 is missing"
        in command("audit", "verify", "--checkpoint", checkpoint, exit_code=1).stderr
    )


def test_a_rebuilt_log_fails_its_checkpoint_and_its_replay(api, records, command, checkpoint):
    rebuild(api, lambda document: document.replace(b'"conductivity":1.0', b'"conductivity":2.0', 1))
    command("audit", "verify")
    assert "rebuilt" in command("audit", "verify", "--checkpoint", checkpoint, exit_code=1).stderr
    assert "4 of 5 records differ. Record 2 " in command("audit", "replay", exit_code=1).stderr
    outcome = api.get(f"/v1/calculations/{records[1]['id']}/replay")
    assert not outcome["matches"]
    assert {
        "pointer": "/result/resistance_without_films",
        "stored": 0.1,
        "replayed": 0.05,
    } in outcome["differences"]


def test_a_mistyped_path_does_not_verify(command, tmp_path):
    result = command("audit", "verify", url=f"sqlite:///{tmp_path}/typo.db", exit_code=1)
    assert "no database" in result.stderr
    assert not (tmp_path / "typo.db").exists()


def test_replay_uses_the_stored_values_and_says_what_was_revised(admin, records, command):
    admin.put("/v1/materials/glass", {"conductivity": 0.5, "source": "s"})
    admin.delete("/v1/air-films/iso6946-wall")
    outcome = admin.get(f"/v1/calculations/{records[1]['id']}/replay")
    assert (outcome["matches"], outcome["differences"]) == (True, [])
    assert outcome["changed_since"] == [
        {"material_id": "glass", "revision_used": 1, "revision_now": 2}
    ]
    assert outcome["air_films_changed_since"][0]["air_film_id"] == "iso6946-wall"
    assert "glass was used at revision 1" in command("audit", "replay", records[1]["id"]).stdout


def test_the_manuals_script_verifies_an_export(records, command, tmp_path):
    command("audit", "export", tmp_path / "log.jsonl")

    def run():
        script = blocks("docs/audit.md", "python")[0]
        return subprocess.run(
            [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
        )

    assert run().stdout.split() == ["5", records[-1]["hash"]]
    (tmp_path / "log.jsonl").write_bytes(
        (tmp_path / "log.jsonl").read_bytes().replace(b"=1+1", b"=1+2")
    )
    assert "AssertionError: 2" in run().stderr


def test_the_spreadsheet_has_the_headline_figures_and_no_formula(records, command):
    text = command("audit", "export", "--format", "csv").stdout_bytes.decode("utf-8-sig")
    last = list(csv.DictReader(text.splitlines()))[-1]
    assert (last["sequence"], last["label"], last["hash"]) == ("5", "'=1+1", records[-1]["hash"])
    assert float(last["u_value (W/(m²·K))"]) == pytest.approx(1 / 0.27)


def test_racing_retries_on_two_hosts_get_one_record(api, open_api, url):
    hosts, key = [api, open_api(url)] * 8, {"Idempotency-Key": "k"}
    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(lambda host: host.calculate(GLASS, headers=key), hosts))
    assert answers == [answers[0]] * 16
    assert api.calculate(dict(reversed(GLASS.items())), headers=key) == answers[0]
    assert api.calculate(wall(), headers=key, status=422)["code"] == "idempotency_key_reused"
    assert api.acting_as("client").calculate(GLASS, headers=key)["sequence"] == 2


def test_one_bad_record_does_not_fail_its_neighbours(api):
    good = Index("heat_flow", "ann", None, None, "{}", frozenset(), frozenset())
    bad = replace(good, materials=frozenset({("nothing", 1)}))
    twin = RetryKey("ann", "k", "same")
    given = [(good, None), (bad, None), (good, twin), (good, twin)]
    jobs = [_Job([PendingRecord(index, b'{"a":1}')], key) for index, key in given]
    api.services.recorder._commit(jobs)
    assert isinstance(jobs.pop(1).outcome.get(), sa.exc.IntegrityError)
    assert [job.outcome.get()[0].sequence for job in jobs] == [1, 2, 2]


@pytest.mark.parametrize("backend", ["sqlite"])
@pytest.mark.parametrize("ending", ["", "-wal"])
def test_an_export_is_never_written_over_a_database(api, records, command, ending):
    target = f"{api.services.database.file}{ending}"
    for group in ("audit", "materials"):
        assert "is a database's" in command(group, "export", target, exit_code=1).stderr
    assert command("audit", "verify").stdout.startswith("5 records verify")


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_damaged_log_can_still_be_examined(api, records, command):
    with unguarded(api) as connection:
        connection.exec_driver_sql(
            "UPDATE calculations SET label = CAST(x'ff' AS text) WHERE sequence = 2"
        )
    assert "Record 2 " in command("audit", "verify", exit_code=1).stderr
    with unguarded(api) as connection:
        connection.exec_driver_sql(
            "UPDATE calculations SET document = '{', summary = 'x', label = '' WHERE sequence = 2"
        )
    assert "Record 2 " in command("audit", "replay", exit_code=1).stderr
    assert len(command("audit", "export").stdout.splitlines()) == 5
    assert len(command("audit", "export", "--format=csv").stdout.splitlines()) == 6
