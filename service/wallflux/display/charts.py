"""Line and bar charts."""

from wallflux.display import svg

Series = list[tuple[float, float]]
LEFT, RIGHT, TOP, _BOTTOM, _ROW = 62, svg.WIDTH - 20, 44, 220, 19
COLOURS = [svg.WARM, svg.WET, "#1b6b3a", "#8a5200", "#7b3fa0", svg.FAINT]
_MOST_DOTS = 40


def with_key(chart: svg.Drawing, names: list[str]) -> svg.Drawing:
    """Return a plot with the names of its lines beneath it."""
    key = []
    for row, name in enumerate(names):
        y = chart.height + 8 + _ROW * row
        key.append(svg.line([(LEFT, y - 4), (LEFT + 22, y - 4)], COLOURS[row], 2.4))
        key.append(svg.label(svg.shortened(name, 70), LEFT + 28, y))
    return svg.Drawing(chart.description, chart.height + _ROW * len(names), chart.parts + key)


def plot(series: list[Series], x_title: str, y_title: str, dashed: bool = False) -> svg.Drawing:
    across = svg.Scale.covering((x for points in series for x, _ in points), LEFT, RIGHT)
    up = svg.Scale.covering((y for points in series for _, y in points), _BOTTOM, TOP)
    parts = list(svg.level_lines(up, LEFT, RIGHT, y_title))
    parts += [svg.label(text, x, _BOTTOM + 19, "middle", svg.FAINT) for x, text in across.ticks()]
    parts.append(svg.label(x_title, RIGHT, _BOTTOM + 38, "end", svg.FAINT))
    for points, colour in zip(series, COLOURS, strict=False):
        placed = [(across(x), up(y)) for x, y in points]
        parts.append(svg.line(placed, colour, 2, **(svg.DASHED if dashed else {})))
        if not dashed and len(placed) <= _MOST_DOTS:
            parts += [svg.tag("circle", cx=x, cy=y, r=3, fill=colour) for x, y in placed]
    return svg.Drawing(f"{y_title} against {x_title}.", _BOTTOM + 48, parts)


def bars(title: str, lines: list[tuple[str, float, str]]) -> svg.Drawing:
    """Return a bar for each name, value and caption. A negative value has its caption alone."""
    lines = [(svg.shortened(name, 42), value, caption) for name, value, caption in lines]
    left, step = 24 + 7 * max(len(name) for name, _, _ in lines), 26
    longest = svg.WIDTH - left - 20 - 7 * max(len(caption) for _, _, caption in lines)
    most = max(value for _, value, _ in lines)
    parts = [svg.label(title, left, 18, font_weight=600)]
    for row, (name, value, caption) in enumerate(lines):
        top, length = 30 + step * row, longest * max(value, 0) / most
        parts.append(svg.label(name, left - 8, top + 14, "end"))
        parts.append(svg.tag("rect", x=left, y=top, width=length, height=19, fill=svg.WARM))
        parts.append(svg.label(caption, left + length + 8, top + 14, fill=svg.FAINT))
    return svg.Drawing(f"{title}: a bar for each part.", 36 + step * len(lines), parts)
