"""The README and the manual say what is so."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

from tests.support import ROOT, blocks, unavailable
from wallflux.settings import Settings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def within(part, whole):
    if isinstance(part, dict):
        return all(within(value, whole[name]) for name, value in part.items())
    return part == pytest.approx(whole, rel=1e-12)


def test_the_readme_example_prints_what_the_readme_shows(sqlite_url, start_server):
    if not (shutil.which("curl") and shutil.which("sh")):
        unavailable("curl")
    server = start_server(sqlite_url)
    [script] = [block for block in blocks("README.md", "sh") if block.startswith("curl")]
    script = script.replace("http://127.0.0.1:8000", server.address)
    printed = subprocess.run(["sh", "-c", script], capture_output=True, check=True).stdout
    shown = json.loads(blocks("README.md", "json")[0])
    assert within(shown, json.loads(printed))
    resistance = 0.17 + 0.1025 / 0.77 + 0.18 + 0.1 / 0.027 + 0.1 / 0.16
    assert shown["result"]["u_value"] == pytest.approx(1 / resistance)


def test_the_tutorial_prints_what_it_says(tmp_path):
    if not shutil.which("sh"):
        unavailable("sh")
    page = (ROOT / "docs/tutorial.md").read_text("utf-8")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings, printed = os.environ | {"PATH": path}, ""
    for script, said in re.findall(r"```sh\n(.*?)```(.*?)(?=\n## |$)", page, re.DOTALL):
        settings |= re.findall(r"export (\w+)=(.*)", script)
        last_id = re.search(r"Stored as (\S+)", printed)
        script = script.replace("paste-the-id-here", last_id[1] if last_id else "")
        printed = subprocess.check_output(
            ["sh", "-ec", script], cwd=tmp_path, env=settings, text=True
        )
        assert set(re.findall(r"`([\d.]+)`", said)) <= set(printed.split())
    report = (tmp_path / "mill-lane.html").read_text("utf-8")
    assert ("0.2273" in report, "0.3321" in report) == (True, False)

    rest = 0.17 + 0.1025 / 0.77 + 0.1 / 0.16
    first, second = (1 / (rest + wool / 0.036) for wool in (0.075, 0.125))
    loss = 120 * second + 20 * 1.2 + 60 * (0.15 + 0.18) + 0.34 * 300 * 0.5
    figures = [f"{each:.4g}" for each in (first, 125, second, loss, 24 * loss)]
    assert re.findall(r"`([\d.]+)`", page) == figures


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8").partition("## Manual")[2]
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_setting_is_documented():
    page = (ROOT / "docs" / "deployment.md").read_text("utf-8")
    assert [f.name for f in fields(Settings) if f"`WALLFLUX_{f.name.upper()}`" not in page] == []


def test_the_library_example_prints_what_it_says(capsys):
    [example] = blocks("docs/methods.md", "python")
    exec(example, {})
    assert capsys.readouterr().out.strip() == example.split("# ")[1].strip() == f"{30 / 2.67:.2f}"


def test_every_warning_code_is_documented():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "service").rglob("*.py"))
    found = re.findall(r'(?:warning|warn|warnings\.append)\([^()]*?Message\(\s*"(\w+)', source)
    found += re.findall(r'message = Message\(\s*"(\w+)[^\n]*\n[^\n]*warning\(', source)
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert len(set(found)) > 40
    assert {code for code in found if f"`{code}`" not in manual} == set()
