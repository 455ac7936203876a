"""A sketch across a roof whose layers taper or slope, with the room below."""

import math
from itertools import pairwise

from wallflux.calculations.assembly.inputs import ResolvedLayer
from wallflux.calculations.assembly.section import colour_of
from wallflux.display.svg import FAINT, HALO, WIDTH, Drawing, label, tag
from wallflux.display.tables import with_unit
from wallflux.units import THICKNESS, figure

_ACROSS = (110.0, WIDTH / 2, WIDTH - 110.0)
_LAYERS_HIGH, _GABLE_HIGH, _THINNEST, _TOP = 90, 90, 3, 52  # in pixels


def draw(layers: list[ResolvedLayer], system: str) -> list[Drawing]:
    if not any("taper" in layer or layer.get("pitch") for layer in layers):
        return []
    faces = _faces(layers)
    floor = _TOP + max(faces[0][1])
    parts = []
    for index, (under, over) in enumerate(faces):
        outline = [*zip(_ACROSS, over, strict=True), *zip(_ACROSS[::-1], under[::-1], strict=True)]
        points = " ".join(f"{x:.1f},{floor - height:.1f}" for x, height in outline)
        colour = colour_of(layers[index], index)
        parts.append(tag("polygon", points=points, fill=colour, stroke=FAINT, stroke_width=0.6))
    notes = []
    for index, (layer, (under, over)) in enumerate(zip(layers, faces, strict=True)):
        left, middle, right = (floor + 4 - (a + b) / 2 for a, b in zip(under, over, strict=True))
        if over[1] - under[1] > 11:
            parts.append(label(str(index + 1), WIDTH / 2, middle, "middle", font_size=12, **HALO))
        if taper := layer.get("taper"):
            thinnest, thickest = layer["thickness"], layer["thickness"] + taper["rise"]
            parts.append(label(with_unit(THICKNESS, thinnest, system), _ACROSS[0] - 8, left, "end"))
            parts.append(label(with_unit(THICKNESS, thickest, system), _ACROSS[2] + 8, right))
            notes.append(f"Layer {index + 1} tapers across a {taper['shape']}.")
    if pitches := sorted({layer["pitch"] for layer in layers if layer.get("pitch")}):
        angles = " and ".join(f"{figure(each, 3)}°" for each in pitches)
        notes.append(f"Layers slope at {angles} over the flat ceiling.")
    parts.append(label(" ".join(notes), WIDTH / 2, 20, "middle", font_weight=600))
    parts.append(label("Outside", _ACROSS[0], _TOP - 8, "start", FAINT))
    parts.append(
        label("Inside. The sketch is not to scale.", WIDTH / 2, floor + 18, "middle", FAINT)
    )
    return [Drawing(" ".join(notes), floor + 30, parts)]


def _faces(layers: list[ResolvedLayer]) -> list[tuple[list[float], list[float]]]:
    """Return the heights of each layer's lower and upper face, at the left, middle and right."""
    sizes = [(e.get("thickness", 0.0), e["taper"]["rise"] if "taper" in e else 0.0) for e in layers]
    scale = _LAYERS_HIGH / (math.fsum(map(sum, sizes)) or 1)
    gables = [
        min(math.tan(math.radians(layer.get("pitch", 0))) * (_ACROSS[1] - _ACROSS[0]), _GABLE_HIGH)
        for layer in layers
    ]
    faces, over = [], [0.0, 0.0, 0.0]
    steps = [max(outer - inner, 0) for inner, outer in pairwise([0.0, *gables[::-1]])]
    for (thickness, rise), step in zip(sizes[::-1], steps, strict=True):
        under = [over[0], over[1] + step, over[2]]
        thinnest = max(thickness * scale, _THINNEST)
        over = [height + thinnest + rise * scale * at / 2 for at, height in enumerate(under)]
        faces.append((under, over))
    return faces[::-1]
