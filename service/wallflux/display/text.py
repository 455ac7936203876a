"""Users' words as they are shown: they neither steer a terminal nor reorder what is around them.

What is stored is left as it was sent. `web/static/lib/text.js` does the same for the pages.
"""

import re

from markupsafe import Markup, escape

# Embeddings, overrides and isolates. The marks and joiners that Arabic and Persian need are kept.
_REORDERING = "\u202a-\u202e\u2066-\u2069"
_CONTROLS = "\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff"
_RTL = "\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U00010fff\U0001e800-\U0001efff"
_SEPARATOR = "[,:;·→] "  # what Wallflux puts between a name and a figure
_BDI = Markup("<bdi>{}</bdi>")
_IS_RTL = re.compile(f"[{_RTL}]")
_WHOLE_NAME = re.compile(f"(?!.*{_SEPARATOR})[{_RTL}].*", re.DOTALL)
# Right-to-left letters, with the short gaps between them and a number that ends the name.
_STRETCH = re.compile(
    rf"([{_RTL}](?:(?:[\W\d]{{0,24}}?|(?:(?!{_SEPARATOR}).){{1,24}}?)[{_RTL}])*"
    rf"(?: \d+(?=$|{_SEPARATOR}|'))?)"
)


def plain(text: str) -> str:
    """Return a text without control characters, other than tabs and line ends."""
    if text.isprintable():
        return text
    return re.sub(f"[{_CONTROLS}]", " ", re.sub(f"[{_REORDERING}]", "", text))


def one_line(text: str) -> str:
    return re.sub("[\t\n\r]", " ", plain(text))


def spelled_out(text: str) -> str:
    """Return a file's text with its control characters as \\u escapes. JSON keeps its meaning."""
    controls = f"[{_CONTROLS}{_REORDERING}]|\r(?!\n)"
    return re.sub(controls, lambda found: f"\\u{ord(found[0]):04x}", text)


def isolated(text: str, wrapper: Markup) -> Markup:
    """Return escaped text, with what reads from right to left put in `wrapper`.

    Left bare, such a name draws the date or the figure that follows it over to its other side.
    """
    text = plain(text)
    if not _IS_RTL.search(text):
        return escape(text)
    if _WHOLE_NAME.fullmatch(text):
        return wrapper.format(text)
    runs = enumerate(_STRETCH.split(text))  # every second one reads from right to left
    return Markup().join(wrapper.format(run) if index % 2 else run for index, run in runs)


def as_html(value: object) -> object:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return isolated(str(value), _BDI) if is_text else value
