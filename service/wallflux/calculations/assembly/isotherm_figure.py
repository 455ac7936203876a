"""A numerical model to scale, with its materials, isotherms and coldest point.

No temperature field is stored, so the model is solved again to draw it.
"""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import groupby

from markupsafe import Markup

from wallflux.display import svg
from wallflux.display.tables import with_unit
from wallflux.physics.numerical.isotherms import Plane, isotherm, plane_through
from wallflux.physics.numerical.model import Model
from wallflux.physics.numerical.solver import solve
from wallflux.units import TEMPERATURE, THICKNESS, figure

Legend = Mapping[Hashable, tuple[str, str]]  # a name and a colour, by the blocks' keys
_TOP, _HEIGHT, _RIM, _ROW, _MOST_ROWS, _MOST_PIECES = 50, 330, 22, 19, 30, 4_000
_AIR = ("#e6f0fb", "#fdeeee")


def draw(
    title: str,
    model: Model,
    legend: Legend,
    spaces: Sequence[str],
    inside: int,
    coldest: float,
    system: str,
) -> svg.Drawing:
    is_flat = len(model.blocks[0].bounds) == 2
    solution = solve(model, widest=1 / 40 if is_flat else 1 / 8)
    point = solution.coldest_point(inside)
    plane = plane_through(solution, point)
    across, up = _scales(plane)
    middle = sum(space.temperature for space in model.spaces) / len(model.spaces)
    airs = [_AIR[space.temperature > middle] for space in model.spaces]
    colours = [legend[b.key][1] if b.space is None else airs[b.space] for b in model.blocks]
    levels = svg.Scale.covering(
        [TEMPERATURE.converted(s.temperature, system) for s in model.spaces], 0, 1
    )
    step, x, y = levels.step / 2, across(point[plane.axes[0]]), up(point[plane.axes[1]])
    where = ""
    if not is_flat:
        [normal] = {0, 1, 2} - set(plane.axes)
        where = f", at {'xyz'[normal]} = {with_unit(THICKNESS, point[normal], system)}"
    caption = f"Coldest inside surface, {with_unit(TEMPERATURE, coldest, system)}"
    bottom = up.start + _RIM + 16
    width = with_unit(THICKNESS, across.high - across.low, system)
    parts = [
        svg.label(svg.shortened(title, 64) + where, svg.WIDTH / 2, 18, "middle", font_weight=600),
        *_boxes(plane, colours, across, up),
        *_isotherms(plane, levels, step, system, across, up),
        _mark(x, y),
        svg.line([(across.start, bottom), (across.end, bottom)], svg.FAINT, 0.8),
        svg.label(width, svg.WIDTH / 2, bottom + 15, "middle", svg.FAINT),
        svg.line([(46, bottom + 36), (68, bottom + 36)], svg.WARM),
        svg.label(f"Isotherms, every {figure(step)} {TEMPERATURE.unit(system)}", 74, bottom + 40),
        _mark(310, bottom + 36),
        svg.label(caption, 322, bottom + 40),
    ]
    named = [
        (f"{name}, {with_unit(TEMPERATURE, space.temperature, system)}", colour)
        for name, space, colour in zip(spaces, model.spaces, airs, strict=True)
    ]
    solids = dict.fromkeys(legend[block.key] for block in model.blocks if block.space is None)
    keys = [*named, *solids][:_MOST_ROWS]
    columns = 2 if all(svg.shortened(name, 34) == name for name, _ in keys) else 1
    for at, (name, colour) in enumerate(keys):
        left, top = 46 + at % columns * 258, bottom + 64 + at // columns * _ROW
        parts += [svg.swatch(colour, left, top), svg.label(svg.shortened(name, 72), left + 28, top)]
    height = bottom + 62 + math.ceil(len(keys) / columns) * _ROW
    return svg.Drawing(f"{title} with isotherms. {caption}.", height, parts)


def _scales(plane: Plane) -> tuple[svg.Scale, svg.Scale]:
    (left, right), (low, high) = ((float(each[0]), float(each[-1])) for each in plane.lines)
    size = min((svg.WIDTH - 4 * _RIM) / (right - left), _HEIGHT / (high - low))
    start = (svg.WIDTH - (right - left) * size) / 2
    across = svg.Scale(left, right, start, svg.WIDTH - start, 1)
    return across, svg.Scale(low, high, _TOP + (high - low) * size, _TOP, 1)


def _boxes(plane: Plane, colours: list[str], across: svg.Scale, up: svg.Scale) -> Iterator[Markup]:
    """Yield one outline for each colour. Thin sheets come last, drawn thick enough to see."""
    xs = [across.start - _RIM, *map(across, plane.lines[0]), across.end + _RIM]
    ys = [up.start + _RIM, *map(up, plane.lines[1]), up.end - _RIM]
    paths: dict[tuple[bool, str], list[str]] = {}
    left = 0
    for column, alike in groupby(plane.block.tolist()):
        right, bottom = left + len(list(alike)), 0
        for block, run in groupby(column):
            top = bottom + len(list(run))
            if block >= 0:
                x, y = xs[left], ys[bottom]
                is_thin = min(xs[right] - x, y - ys[top]) < 1.5
                corners = f"M{x:.2f} {y:.2f}H{xs[right]:.2f}V{ys[top]:.2f}H{x:.2f}z"
                paths.setdefault((is_thin, colours[block]), []).append(corners)
            bottom = top
        left = right
    for (is_thin, colour), boxes in sorted(paths.items()):
        path, width = "".join(boxes[:_MOST_PIECES]), 1 if is_thin else 0.4
        yield svg.tag("path", d=path, fill=colour, stroke=colour, stroke_width=width)


def _isotherms(
    plane: Plane, levels: svg.Scale, step: float, system: str, across: svg.Scale, up: svg.Scale
) -> Iterator[Markup]:
    zero, degree = (TEMPERATURE.converted(t, system) for t in (0.0, 1.0))
    written: list[tuple[float, float]] = []
    texts = []
    for count in range(round(levels.low / step) + 1, round(levels.high / step)):
        found = isotherm(plane, (count * step - zero) / (degree - zero))[:_MOST_PIECES]
        pieces = [(across(a), up(b), across(c), up(d)) for a, b, c, d in found]
        path = "".join(f"M{a:.1f} {b:.1f}L{c:.1f} {d:.1f}" for a, b, c, d in pieces)
        yield svg.tag(
            "path", d=path, fill="none", stroke=svg.WARM, stroke_width=0.8, stroke_linecap="round"
        )
        for x, y, *_ in sorted(pieces, key=lambda piece: piece[1]):
            is_free = all(abs(x - a) > 32 or abs(y - b) > 14 for a, b in written)
            is_within = across.start + 10 < x < across.end - 10 and up.end + 10 < y < up.start - 6
            if is_free and is_within:
                written.append((x, y))
                texts.append(
                    svg.label(figure(count * step), x, y + 4, "middle", font_size=12, **svg.HALO)
                )
                break
    yield from texts


def _mark(x: float, y: float) -> Markup:
    return svg.tag("circle", cx=x, cy=y, r=5.5, fill=svg.WET, stroke="#fff", stroke_width=1.5)
