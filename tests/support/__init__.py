"""What the tests share."""

import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
EVERYTHING = bool(os.environ.get("WALLFLUX_TEST_EVERYTHING"))


def unavailable(what):
    """Skip a test that needs something this machine lacks. CI must have everything."""
    if EVERYTHING:
        pytest.fail(f"{what} is missing, and WALLFLUX_TEST_EVERYTHING is set")
    pytest.skip(f"{what} is not installed")


def blocks(page, language):
    """Return the code blocks of a page of the manual."""
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def solid(conductivity, thickness, **material):
    return {"material": {"conductivity": conductivity, **material}, "thickness": thickness}


def curve(*points):
    return [{"temperature": t, "conductivity": k} for t, k in points]


def assembly(*layers, film="iso6946-wall", **more):
    return {"layers": list(layers), "air_film_id": film, **more}


def wall(*layers, film="iso6946-wall", outside=-10, inside=20, **more):
    """Return a heat-flow request; by default of 100 mm of k = 0.04, so R = 2.67 with films."""
    return {
        "assembly": assembly(*(layers or [solid(0.04, 0.1)]), film=film),
        "outside_temperature": outside,
        "inside_temperature": inside,
        **more,
    }


def codes(answer):
    return {warning["code"] for warning in answer["warnings"]}
