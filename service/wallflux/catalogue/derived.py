"""What follows from a cached material alone, worked out once for all the requests that use it."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

Derived = TypeVar("Derived")


class Cached(dict[str, Any]):
    """A thing in the catalogue's cache, which never changes. `|` and `copy` give a plain dict."""


def once_if_cached(derive: Callable[[Any], Derived]) -> Callable[[Any], Derived]:
    """Keep a function's result on a cached material. Any other material is worked out anew."""
    name = f"{derive.__module__}.{derive.__name__}"

    @wraps(derive)
    def remembered(material: Any) -> Derived:
        if type(material) is not Cached:
            return derive(material)
        known: dict[str, Derived] = vars(material)
        if name not in known:
            known[name] = derive(material)
        return known[name]

    return remembered
