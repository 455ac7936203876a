"""What lets one formula serve a number and a NumPy array of them, without importing NumPy."""

import cmath
import math
from functools import cache
from types import ModuleType, SimpleNamespace

_OF_NUMBERS = SimpleNamespace(
    all=bool,
    any=bool,
    where=lambda condition, if_so, if_not: if_so if condition else if_not,
    minimum=min,
    maximum=max,
    round=round,
    fsum=math.fsum,
    log1p=math.log1p,
    # These five are for complex numbers.
    sqrt=cmath.sqrt,
    exp=cmath.exp,
    cosh=cmath.cosh,
    sinh=cmath.sinh,
    angle=cmath.phase,
)


def maths_for(value: object) -> SimpleNamespace:
    """Return the functions that suit a value, under NumPy's names.

    >>> maths_for(2.0).where(2.0 > 1, "more", "less")
    'more'
    """
    library = getattr(value, "__array_namespace__", None)
    return _of_arrays(library()) if library else _OF_NUMBERS


@cache
def _of_arrays(library: ModuleType) -> SimpleNamespace:
    named = {name: getattr(library, name) for name in vars(_OF_NUMBERS) if name != "fsum"}
    return SimpleNamespace(fsum=sum, **named)
