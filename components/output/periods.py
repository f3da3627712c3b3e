"""The periods of integrators and printers: hours, days, calendar months, years, or any length."""

import math

import numpy as np

from trnlite import Component, InputError
from trnlite.toolkit import Array, suggest

_LENGTHS = {"hour": 3600.0, "day": 86400.0, "week": 7 * 86400.0, "never": math.inf}
_CALENDAR = {"month": 1, "year": 12}


def read_period(component: Component, key: str) -> tuple[float, Array]:
    """A parameter as a length in seconds, or else as 0 and the year times at which periods end."""
    value = getattr(component, key)
    word = value.strip().lower() if isinstance(value, str) else None
    if word in _CALENDAR:
        edges = component.context.timeline.month_edges()[:: _CALENDAR[word]]
        return 0.0, np.append(edges, math.inf)
    try:
        length = _LENGTHS[word] if word in _LENGTHS else component.context.number(value, "s")
    except InputError:
        length = 0.0
    if length <= 0:
        words = [*_LENGTHS, *_CALENDAR]
        raise InputError(
            f'{key} is a time such as "6 h", or one of {", ".join(words)}.{suggest(str(value), words)}', key
        )
    return length, np.zeros(1)


def period_start(length: float, edges: Array, origin: float, time: float) -> float:
    """The start of the period that holds a year time. Periods of a fixed length count from ``origin``."""
    if length > 0.0:
        return -math.inf if length == math.inf else origin + length * math.floor((time - origin) / length)
    index = int(time / (366 * 86400.0))
    while edges[index + 1] <= time:
        index += 1
    return float(edges[index])
