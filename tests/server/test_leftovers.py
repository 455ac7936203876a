"""What a process that ends badly, or a full temporary folder, leaves for the next request."""

import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from tests.server.test_sharing import small_disk  # noqa: F401
from tests.support.server import children, command_line, linux_only
from wallflux.api.http.uploads import clear_leftovers

pytestmark = linux_only


def model(constructions):
    walls = "".join(f"Construction,Wall {number},Brick;\n" for number in range(constructions))
    return f"Material,Brick,Rough,0.1,0.8,1800,900;\n{walls}".encode()


SPOOLED = model(1) + b"! a comment\n" * 20_000  # too large to be kept in memory


def send(server, data):
    headers = {"Content-Type": "application/octet-stream"}
    return server.send("POST", "/v1/assemblies/import", data, headers)[:2]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def readers(server):
    with suppress(OSError):  # a thread ended meanwhile
        started = [child for heavy in server.heavy_processes() for child in children(heavy)]
        return [pid for pid in started if b"formats.reader" in command_line(pid)]


def status(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def has_ended(pid):
    try:
        return status(pid)[0] == "Z"
    except OSError:
        return True


def is_blocked(pid):
    before = status(pid)
    time.sleep(0.5)
    return before[0] == "S" and status(pid) == before


def is_reading(pid, folder):
    with suppress(FileNotFoundError):  # it closed a file meanwhile
        return any(folder in file.readlink().parents for file in Path(f"/proc/{pid}/fd").iterdir())


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "temporary").mkdir()
    return folder


@pytest.fixture
def server(sqlite_url, start_server, folder, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(folder))
    return start_server(sqlite_url, workers=1)


@pytest.fixture
def background(server):
    with ThreadPoolExecutor() as threads:
        yield threads
        server.kill()  # or a failed test would wait for its request


def test_a_process_killed_while_it_answers_costs_only_that_answer(server, background):
    sent = background.submit(send, server, model(2000))  # its answer is more than a pipe holds
    [reader] = wait_for(lambda: readers(server))
    [worker], [heavy] = server.workers(), server.heavy_processes()
    os.kill(worker, signal.SIGSTOP)
    wait_for(lambda: has_ended(reader) and is_blocked(heavy))
    os.kill(heavy, signal.SIGKILL)
    os.kill(worker, signal.SIGCONT)
    code, problem = sent.result()
    assert (code, problem["code"]) == (503, "worker_lost")
    assert [send(server, SPOOLED)[0] for _ in range(2)] == [200, 200]


def test_an_idle_process_that_died_costs_nothing(server):
    assert send(server, SPOOLED)[0] == 200
    [heavy] = server.heavy_processes()
    os.kill(heavy, signal.SIGKILL)
    assert send(server, SPOOLED)[0] == 200


@pytest.mark.parametrize("how", ["SIGTERM", "SIGKILL"])
def test_a_stop_while_a_model_is_read_leaves_nothing(server, background, folder, how):
    (other := folder / "wallflux-of-another").write_text("kept")
    background.submit(send, server, model(1) + b"Version,9.6;\n" * 1_000_000)
    [reader] = wait_for(lambda: readers(server))
    wait_for(lambda: is_reading(reader, folder))
    os.kill(reader, signal.SIGSTOP)  # as if it were deep in a parser
    [heavy] = server.heavy_processes()
    server.process.send_signal(signal.Signals[how])
    server.process.wait(120)
    wait_for(lambda: has_ended(reader) and has_ended(heavy))
    assert list(folder.iterdir()) == [other]


def test_a_full_temporary_folder_is_not_blamed_on_the_model(
    sqlite_url, start_server, monkeypatch, request
):
    disk = request.getfixturevalue("small_disk")
    monkeypatch.setenv("TMPDIR", str(disk))
    server, size = start_server(sqlite_url, workers=1), len(SPOOLED)
    assert send(server, SPOOLED)[0] == 200
    room = shutil.disk_usage(disk).total
    for copies in (0.5, 1.5):
        (disk / "filler").write_bytes(bytes(room - int(copies * size)))
        code, problem = send(server, SPOOLED)
        assert (code, problem["code"]) == (503, "upload_failed")
        assert "temporary folder: No space left" in problem["detail"]
    (disk / "filler").write_bytes(bytes(room - 4096))  # room for a small model, and nothing else
    assert send(server, model(100))[0] == 200


def test_the_readers_answer_needs_no_room_in_the_temporary_folder(server):
    import resource

    assert send(server, SPOOLED)[0] == 200
    [heavy] = server.heavy_processes()
    resource.prlimit(heavy, resource.RLIMIT_FSIZE, (4096, resource.RLIM_INFINITY))
    assert send(server, model(100))[0] == 200
    code, problem = send(server, SPOOLED)
    assert code == 503
    assert "temporary folder" in problem["detail"]


def test_only_an_old_upload_folder_is_cleared(tmp_path):
    names = ("wallflux-upload-old", "wallflux-upload-new", "wallflux-other")
    for name in names:
        (tmp_path / name).mkdir()
        (tmp_path / name / "upload").touch()
        if "new" not in name:
            os.utime(tmp_path / name, (0, 0))
    clear_leftovers(tmp_path)
    assert {each.name for each in tmp_path.iterdir()} == set(names[1:])
