"""Where the sun is. Times are seconds of local standard time from 1 January 00:00 of a given year."""

import math
from datetime import date
from typing import Any

import numpy as np

DAY = 86400.0
HOUR = 3600.0
SPIN = 2 * math.pi / DAY
"""Rate of the hour angle in rad/s."""
SOLAR_CONSTANT = 1366.1
HORIZON = 0.01
"""Refraction lifts the sun's centre to the horizon when the sine of its true elevation is minus this."""


def epoch(year: int, utc_offset: float) -> float:
    """Days from noon UTC on 1 January 2000 to the local start of ``year``."""
    return (date(year, 1, 1) - date(2000, 1, 1)).days - 0.5 - utc_offset / 24


def mean_noon(longitude: float, utc_offset: float) -> float:
    """Clock time of noon by the mean sun, in seconds."""
    return (12 + utc_offset - longitude / 15) * HOUR


def ephemeris(days: Any) -> tuple[Any, Any, Any]:
    """Sine of the declination, equation of time in s and extraterrestrial irradiance, for numbers or arrays.

    ``days`` count from noon UTC on 1 January 2000. These are the low-precision formulas of the Astronomical
    Almanac, good to 0.01° from 1950 to 2050, with the reduction to the equator as a series.
    """
    anomaly = 6.2400408 + 0.01720197034 * days
    sin_anomaly, cos_anomaly = np.sin(anomaly), np.cos(anomaly)
    centre = sin_anomaly * (0.033423 + 0.000698 * cos_anomaly)
    longitude = 4.8949504 + 0.01720279239 * days + centre
    sine, cosine = np.sin(longitude), np.cos(longitude)
    cos_double = 1 - 2 * sine * sine
    reduction = 2 * sine * cosine * (0.0430333 - 0.0018519 * cos_double + 0.0001063 * (cos_double**2 - 0.25))
    distance = 1.00028 - cos_anomaly * (0.01671 + 0.00028 * cos_anomaly)
    return (0.397772 - 6.4e-9 * days) * sine, (reduction - centre) / SPIN, SOLAR_CONSTANT / distance**2


def refraction(up: Any) -> Any:
    """Sæmundsson's refraction in rad over the cosine of the elevation, from its sine ``up`` ≥ -HORIZON."""
    return 2.967e-4 / (up + 0.003138 / (up + 0.0892))


def half_day(level: float, swing: float) -> float:
    """Seconds from noon to sunset, when the sine of the elevation is ``level + swing * cos(hour angle)``."""
    if level + HORIZON >= swing:
        return DAY / 2
    if level + HORIZON <= -swing:
        return 0.0
    return math.acos(-(level + HORIZON) / swing) / SPIN


def arc_mean(seconds: float) -> float:
    """Mean of the cosine of the hour angle over up to an hour, divided by its value in the middle."""
    square = (0.5 * SPIN * seconds) ** 2
    return 1 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040)))


def daylight(start: float, end: float, level: float, swing: float, sunset: float) -> tuple[float, float]:
    """Seconds of sun between two times from solar noon, and the integral over them of ``up + HORIZON``."""
    seconds = height = 0.0
    noon = DAY * math.floor(start / DAY + 0.5)
    while noon - sunset < end:
        first, last = max(start - noon, -sunset), min(end - noon, sunset)
        if last > first:
            seconds += last - first
            height += (level + HORIZON) * (last - first)
            height += swing * (math.sin(SPIN * last) - math.sin(SPIN * first)) / SPIN
        noon += DAY
    return seconds, height
