"""The physics of a rated collector, as pure functions. Fluxes and capacity rates are per m² of collector.

FlatPlateCollector names their sources.
"""

import math

from trnlite.toolkit import Array

from ..physics.angles import cosine_of


def incidence_modifier(angle: float, b0: float, b1: float) -> float:
    """K = 1 - b0 S - b1 S², with S = 1 / cos(angle) - 1, and never below 0. The angle is in degrees."""
    if angle >= 90.0:
        return 0.0
    secant = 1.0 / cosine_of(angle) - 1.0
    # A negative b1 would bring a falling K up again toward grazing incidence.
    if b1 < 0.0 < b0 and b0 + 2 * b1 * secant < 0.0:
        secant = -0.5 * b0 / b1
    modifier = 1.0 - secant * (b0 + b1 * secant)
    return modifier if modifier > 0.0 else 0.0


def table_modifier(angle: float, angles: Array, values: Array) -> float:
    """K from a table, in straight lines from 1 at 0° through its points to 0 at 90°."""
    low, at_low = 0.0, 1.0
    for i in range(len(angles)):
        if angle < angles[i]:
            return float(at_low + (values[i] - at_low) * (angle - low) / (angles[i] - low))
        low, at_low = angles[i], values[i]
    return at_low * (90.0 - angle) / (90.0 - low) if angle < 90.0 else 0.0


def sky_angle(tilt: float) -> float:
    """The incidence angle at which beam passes a cover as the isotropic sky does (Brandemuehl and Beckman)."""
    return 59.7 - 0.1388 * tilt + 0.001497 * tilt * tilt


def ground_angle(tilt: float) -> float:
    """The same for light from the ground."""
    return 90.0 - 0.5788 * tilt + 0.002693 * tilt * tilt


def rated_loss(a1: float, a2: float, a8: float, excess: float) -> float:
    """The loss in W/m² at a temperature ``excess`` above the air's."""
    return excess * (a1 + excess * (a2 + a8 * excess * excess))


def loss_slope(a1: float, a2: float, a8: float, excess: float) -> float:
    """The derivative of ``rated_loss``, in W/(m² K)."""
    return a1 + excess * (2 * a2 + 4 * a8 * excess * excess)


def stagnation_rise(absorbed: float, a1: float, a2: float, a8: float = 0.0) -> float:
    """The excess over the air at which losses equal ``absorbed``."""
    square = a1 * a1 + 4 * a2 * absorbed
    root = a1 + math.sqrt(square if square > 0.0 else 0.0)
    rise = 2 * absorbed / root if root > 0.0 else 0.0
    if a8 > 0.0 and absorbed > 0.0:
        quartic = math.sqrt(math.sqrt(absorbed / a8))
        rise = rise if 0.0 < rise < quartic else quartic
        for _ in range(8):  # Newton's method, from above and within a factor of 2
            rise -= (rated_loss(a1, a2, a8, rise) - absorbed) / loss_slope(a1, a2, a8, rise)
    return rise


def rated_gain(absorbed: float, a1: float, a2: float, excess: float, lag: float, a8: float = 0.0) -> float:
    """Solve q = absorbed - a1 x - a2 x² - a8 x⁴, where x = excess + lag q is the rating's temperature above the air.

    ``excess`` is the inlet's. ``lag`` is 0 on the inlet basis, and 1 / (2 m cp) on the mean basis.
    """
    if lag == 0.0:
        return absorbed - rated_loss(a1, a2, a8, excess)
    at_inlet = absorbed - excess * (a1 + a2 * excess)
    slope = 1.0 + lag * (a1 + 2 * a2 * excess)
    square = slope * slope + 4 * a2 * lag * lag * at_inlet
    gain = 2 * at_inlet / (slope + math.sqrt(square if square > 0.0 else 0.0))
    if a8 > 0.0:
        for _ in range(200):  # Newton's method, from above
            x = excess + lag * gain
            change = absorbed - rated_loss(a1, a2, a8, x) - gain
            change /= 1.0 + lag * max(loss_slope(a1, a2, a8, x), 0.0)
            gain += change
            if abs(change) <= 1e-12 * abs(gain):
                break
    return gain


def flow_correction(loss: float, test_rate: float, rate: float) -> float:
    """F_R at the capacity rate ``rate`` over F_R in the test, where ``loss`` is F_R U_L in the test."""
    share = loss / test_rate
    if share < 1e-9:
        return 1.0
    share = share if share < 0.999 else 0.999
    return -rate * math.expm1(math.log1p(-share) * test_rate / rate) / (share * test_rate)


def series_factor(closing: float, count: int) -> float:
    """A string's mean gain over its first collector's. Each closes the share ``closing`` of the gap to stagnation."""
    if closing < 1e-9:
        return 1.0
    return -math.expm1(count * math.log1p(-closing)) / (count * closing) if closing < 1.0 else 1.0 / count


def within_stagnation(
    gain: float, absorbed: float, a1: float, a2: float, excess: float, rate: float, a8: float = 0.0
) -> float:
    """Cut a gain down so that the outlet does not pass the stagnation temperature, as it would at a tiny flow."""
    outlet = excess + gain / rate
    if gain * (absorbed - outlet * (a1 + abs(outlet) * (a2 + a8 * outlet * outlet))) < 0.0:
        most = rate * (stagnation_rise(absorbed, a1, a2, a8) - excess)
        return most if abs(most) < abs(gain) else gain
    return gain
