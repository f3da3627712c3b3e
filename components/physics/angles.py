"""Trigonometry for every step of a run, by polynomials that are several times quicker than the library's."""

import math


def bearing(y: float, x: float) -> float:
    """``atan2(y, x)`` in degrees, to 1e-7°."""
    rise, run = abs(y), abs(x)
    t = rise / (run + 1e-300) if rise <= run else run / rise
    u = t * t
    v = u * u
    low = 57.29577935 - 19.098560489 * u + v * (11.45805312 - 8.1703873748 * u)
    high = 6.2637702883 - 4.7840400221 * u + v * (3.2709906287 - 1.7390337682 * u)
    angle = t * (low + v * v * (high + v * v * (0.60089804593 - 0.097469866043 * u)))
    if rise > run:
        angle = 90.0 - angle
    if x < 0.0:
        angle = 180.0 - angle
    return -angle if y < 0.0 else angle


def turned(cosine: float, sine: float, angle: float) -> tuple[float, float]:
    """Cosine and sine after a further ``angle`` of up to 0.14 rad, which is half an hour of the sun, to 1e-13."""
    u = angle * angle
    v = u * u
    c = 1.0 - 0.5 * u + v * (1 / 24 - u * (1 / 720) + v * (1 / 40320))
    s = angle * (1.0 - u * (1 / 6) + v * (1 / 120 - u * (1 / 5040)))
    return cosine * c - sine * s, sine * c + cosine * s


def cosine_of(degrees: float) -> float:
    """The cosine of an angle of up to 90°, to 1e-11 of its value."""
    x = (90.0 - abs(degrees)) * (math.pi / 180)
    u = x * x
    v = u * u
    low = 1.0 - u * (1 / 6) + v * (1 / 120 - u * (1 / 5040))
    high = 1 / 362880 - u * (1 / 39916800) + v * (1 / 6227020800 - u * (1 / 1307674368000))
    return x * (low + v * v * high)
