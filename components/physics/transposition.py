"""Models of how the diffuse sky is spread, as shares of the diffuse horizontal irradiance."""

import math

import numpy as np

# Perez et al. (1990), all sites: upper bound of the clearness, then F11, F12, F13, F21, F22 and F23.
_PEREZ = np.array([
    (1.065, -0.008, 0.588, -0.062, -0.060, 0.072, -0.022),
    (1.230, 0.130, 0.683, -0.151, -0.019, 0.066, -0.029),
    (1.500, 0.330, 0.487, -0.221, 0.055, -0.064, -0.026),
    (1.950, 0.568, 0.187, -0.295, 0.109, -0.152, -0.014),
    (2.800, 0.873, -0.392, -0.362, 0.226, -0.462, 0.001),
    (4.500, 1.132, -1.237, -0.412, 0.288, -0.823, 0.056),
    (6.200, 1.060, -1.600, -0.359, 0.264, -1.127, 0.131),
    (math.inf, 0.678, -0.327, -0.250, 0.156, -1.377, 0.251),
])  # fmt: skip
# The same for Perez et al. (1988), Sandia composite. The bounds are those above.
_PEREZ_1988 = np.array([
    (1.065, -0.196, 1.084, -0.006, -0.114, 0.180, -0.019),
    (1.230, 0.236, 0.519, -0.180, -0.011, 0.020, -0.038),
    (1.500, 0.454, 0.321, -0.255, 0.072, -0.098, -0.046),
    (1.950, 0.866, -0.381, -0.375, 0.203, -0.403, -0.049),
    (2.800, 1.026, -0.711, -0.426, 0.273, -0.602, -0.061),
    (4.500, 0.978, -0.986, -0.350, 0.280, -0.915, -0.024),
    (6.200, 0.748, -0.913, -0.236, 0.173, -1.045, 0.065),
    (math.inf, 0.318, -0.757, 0.103, 0.062, -1.698, 0.236),
])  # fmt: skip
_SETS = np.concatenate([_PEREZ, _PEREZ_1988])


def air_mass(zenith: float, up: float) -> float:
    """Kasten and Young's relative air mass, from the apparent zenith angle in degrees, up to 90, and its cosine.

    It is 1 / (up + 0.50572 (96.07995 - zenith)^-1.6364). A ratio of polynomials stands for the power, to 1e-7.
    """
    t = 0.9607995 - 0.01 * zenith
    u = t * t
    over = -0.49625166482 + 118.31395594 * t + u * (14754.151768 + 173768.58849 * t)
    over += u * u * (385659.53886 + 134743.53273 * t)
    under = 1.0 + 23.399381329 * t + u * (94.29567069 + 68.889497843 * t + 3.745530045 * u)
    return over / (up * over + under)


def perez(
    dni: float, dhi: float, extraterrestrial: float, zenith: float, up: float, older: bool
) -> tuple[float, float]:
    """Perez's circumsolar and horizon coefficients F1 and F2, for ``dhi`` above zero and the sun up."""
    angle = math.radians(zenith)
    clearness = 1 + dni / (dhi * (1 + 1.041 * angle * angle * angle))
    brightness = dhi * air_mass(zenith, up) / extraterrestrial
    index = 8 if older else 0
    while index % 8 < 7 and clearness >= _SETS[index, 0]:
        index += 1
    near = _SETS[index, 1] + _SETS[index, 2] * brightness + _SETS[index, 3] * angle
    return max(near, 0.0), _SETS[index, 4] + _SETS[index, 5] * brightness + _SETS[index, 6] * angle


def positive_mean(middle: float, spread: float) -> float:
    """Mean of ``max(x, 0)`` while x runs evenly from ``middle - spread`` to ``middle + spread``."""
    if middle >= spread:
        return middle
    return (middle + spread) ** 2 / (4 * spread) if middle > -spread else 0.0
