"""How long one person waits: for a sweep, for the workbench, and for a project's report.

python -m benchmarks.waiting     (Linux)
"""

import json
import shutil
import time
from contextlib import ExitStack
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.servers import EARLIER, earlier_release, scratch, serving
from tests.support import ROOT
from tests.support.server import Server
from wallflux.errors import Json

ROUNDS, EDITS, ELEMENTS = 3, 21, 50
YEAR = {"climate_id": "potsdam-10379", "indoor": {"humidity_class": 3}}
# From the edit's event until the frame after its answer has been drawn.
TIMED_EDIT = """(input, text) => new Promise((resolve) => {
  const [result, started] = [document.getElementById("result"), performance.now()];
  input.value = text;
  input.dispatchEvent(new Event("input"));
  const done = () => setTimeout(() => resolve(performance.now() - started));
  new MutationObserver(() => result.ariaBusy === "false" && requestAnimationFrame(done))
    .observe(result, { attributeFilter: ["aria-busy"] });
})"""


def example(name: str) -> Json:
    request: Json = json.loads((ROOT / f"examples/assemblies/{name}.json").read_bytes())
    return request


def sweep(name: str, *layers: int, **more: object) -> Json:
    """Return 40,000 variants of an example."""
    request = {n: v for n, v in example(name).items() if not n.endswith("humidity")}
    steps = {"from": 0.002, "to": 0.4, "step": 0.002}
    vary = [{"layer": layer, "property": "thickness", "range": steps} for layer in layers]
    return request | more | {"vary": vary}


def seconds_for(server: Server, path: str, body: Json | None = None) -> float:
    started = time.perf_counter()
    status, answer, _ = server.send("POST" if body else "GET", path, body)
    assert status in (200, 201), answer
    return time.perf_counter() - started


def sweeps(ours: Server, earlier: Server) -> None:
    print(f"\nA sweep of 40,000 variants, in seconds: medians of {ROUNDS} rounds, after one")
    for name, request in {
        "the ground": sweep("ground-floor", 0, 1),
        "vents": sweep("rainscreen", 3, 4),
        "summer": sweep("cavity-wall", 2, 3, dynamic=True),
    }.items():
        times = [
            [seconds_for(server, "/v1/calculations/sweep", request) for server in (ours, earlier)]
            for _ in range(1 + ROUNDS)
        ][1:]
        now, then = (median(each) for each in zip(*times, strict=True))
        ratio = median(then / now for now, then in times)
        print(f"{name:12}{now:6.2f}, and {then:.2f} in {EARLIER}: {ratio:.0f} times as quick (10)")


def edits(server: Server) -> None:
    request = example("cavity-wall") | {"year": YEAR, "dynamic": True}
    record = server.send("POST", "/v1/calculations", request)[1]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(f"{server.address}/?record={record['id']}")
        page.locator("#result figure").first.wait_for()
        field = page.get_by_label("Thickness of layer 3")
        times = [field.evaluate(TIMED_EDIT, str(101 + number)) for number in range(EDITS)]
        assert "Through the year" in page.locator("#result").inner_text()
    print(f"An edit to its drawn answer: {median(times):.0f} ms (300), at most {max(times):.0f}")


def project_report(server: Server) -> None:
    checks = {"project": "Fifty", "year": YEAR, "requirement_id": "geg-2020-wall"}
    names = ("cavity-wall", "timber-frame", "insulated-concrete", "rainscreen", "aerated-block")
    batch = [example(names[number % len(names)]) | checks for number in range(ELEMENTS)]
    seconds_for(server, "/v1/calculations/batch", {"calculations": batch})
    times = [seconds_for(server, "/v1/projects/report?project=Fifty") for _ in range(ROUNDS)]
    print(f"A project report of {ELEMENTS} elements, each with a year: {median(times):.2f} s (2)")


if __name__ == "__main__":
    with scratch() as folder, ExitStack() as stack:
        ours = stack.enter_context(serving(f"sqlite:///{folder}/ours.db", folder / "ours.log"))
        if command := earlier_release(folder):
            with serving(f"sqlite:///{folder}/then.db", folder / "then.log", command) as earlier:
                sweeps(ours, earlier)
        project_report(ours)
        if shutil.which("chromium"):
            edits(ours)
        else:
            print("Chromium is not installed, so the workbench was not measured.")
