"""Friction in a round pipe, for the sizing functions and for hydraulic components alike."""

import math


def friction_factor(reynolds: float, roughness: float) -> float:
    """Darcy's factor at a relative ``roughness``: 64 / Re up to 2300, Haaland's from 4000, and a line between."""
    if reynolds <= 2300.0:
        return 64.0 / reynolds
    root = -1.8 * math.log10((roughness / 3.7) ** 1.11 + 6.9 / (reynolds if reynolds > 4000.0 else 4000.0))
    turbulent = 1.0 / (root * root)
    return (
        turbulent
        if reynolds >= 4000.0
        else turbulent + (64.0 / 2300 - turbulent) * (4000.0 - reynolds) / 1700.0
    )
