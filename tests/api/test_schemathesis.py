"""Requests that Schemathesis makes from the OpenAPI description, against a real server."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.server import linux_only


@linux_only
@pytest.mark.slow
def test_schemathesis_finds_no_fault_and_no_undescribed_answer(url, admin, start_server, tmp_path):
    server = start_server(url, rate_limit=10**6, log_level="error", workers=1)
    conformance = (
        f"{each}_conformance" for each in ("status_code", "content_type", "response_schema")
    )
    checks = ",".join(["not_a_server_error", *conformance])
    arguments = [
        Path(sys.executable).parent / "schemathesis",
        "run",
        f"{server.address}/openapi.json",
    ]
    arguments += [
        "--seed=1",
        "--max-examples=10",
        f"--checks={checks}",
        "--suppress-health-check=all",
    ]
    arguments += [
        "--phases=examples,coverage,fuzzing",
        f"--header=Authorization: Bearer {admin.key}",
    ]
    run = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, timeout=900)
    told = "\n".join(line[:300] for line in run.stdout.splitlines())
    assert run.returncode == 0, told[-9000:] + server.log.read_text()[-6000:]
