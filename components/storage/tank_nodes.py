"""Pure functions on a column of equal, well-mixed nodes, numbered from the top."""

import math

from trnlite.toolkit import Array

BLUR = 0.05
"""K over which a stratifier's inflow moves from the top of a mixed layer to its bottom."""


def node_at(height: float, nodes: int) -> int:
    """The node that holds a height, given as a fraction. A boundary belongs to the node below it."""
    return min(math.floor((1 - height) * nodes + 1e-9), nodes - 1)


def end_over_mean(turnovers: float) -> float:
    """A mixed node's change over a step, divided by the change of its mean.

    ``turnovers`` is the step over the node's time constant. The ratio falls from 2 (the trapezoid rule) to 1
    (backward Euler). It is the exact one with exp(x) cut off after x⁴, which can never overshoot.
    """
    x = turnovers
    return (24 + x * (12 + x * (4 + x))) / (12 + x * (8 + x * (3 + x)))


def mix_inversions(temps: Array, lowest: int, sums: Array, counts: Array, shifts: Array) -> float:
    """Mix every run of nodes that lies under colder ones.

    ``lowest`` is the last node that is warmer than the one above it. ``shifts`` gets the change of each node down to
    where mixing ends, and their number as its last entry. The greatest is returned. The others are work arrays.
    """
    layers, total, count, end = 0, temps[0], 1.0, len(temps)  # the lowest layer so far is not in the arrays
    for i in range(1, len(temps)):
        if temps[i] * count > total:
            total, count = total + temps[i], count + 1.0
            while layers > 0 and total * counts[layers - 1] > sums[layers - 1] * count:
                layers -= 1
                total, count = total + sums[layers], count + counts[layers]
        elif i >= lowest:
            end = i
            break
        else:
            sums[layers], counts[layers] = total, count
            layers, total, count = layers + 1, temps[i], 1.0
    shifts[len(temps)] = end
    greatest, mixed, i = 0.0, total / count, end - 1
    while i >= 0:
        if count == 0.0:
            layers -= 1
            count, mixed = counts[layers], sums[layers] / counts[layers]
        shift = mixed - temps[i]
        temps[i], shifts[i], greatest = mixed, shift, abs(shift) if abs(shift) > greatest else greatest
        i, count = i - 1, count - 1.0
    return greatest


def level_of(temps: Array, temp: float) -> float:
    """Where water at ``temp`` floats in a stable column: a node number, with a fraction between two.

    Neighbours count as at least ``BLUR`` apart. The level would otherwise jump across a mixed layer, and a loop whose
    return is at that layer's temperature would have no solution.
    """
    level = 0.0
    for i in range(1, len(temps)):
        if temp >= temps[i - 1] + BLUR:
            break
        passed = 0.5 + (0.5 * (temps[i - 1] + temps[i]) - temp) / max(temps[i - 1] - temps[i], BLUR)
        level += min(max(passed, 0.0), 1.0)
    return float(level)
