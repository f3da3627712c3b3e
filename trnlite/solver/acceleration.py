"""Better guesses than plain substitution for a loop's backward wires. This is part of the compiled kernel.

A wire's residual is what its source gives, less what its target saw, weighted by its unit.
"""

from typing import Any

GIVEN, RESIDUAL, GIVEN_CHANGE, RESIDUAL_CHANGE, EARLIER_CHANGE = range(5)
WIDTH = 5
"""The numbers that ``past`` keeps for each backward wire."""
BRISK = 0.1
"""A loop converges briskly if a pass shrinks the squared residual by this factor."""


def propose(k: Any, back: int, value: float) -> None:
    """Put a guess in the place of a source's value. The source will have to confirm it."""
    k.values[k.wire_source[k.back_wire[back]]] = value if value > k.back_floor[back] else k.back_floor[back]
    k.due[k.back_from[back]] = k.due[k.back_to[back]] = 1


def relax(k: Any, block: int, factor: float, now: float, before: float, both: float) -> float:
    """Aitken's method, from the products of the last two residuals. Return the factor used, or 0."""
    v, first, end = k.values, k.back_at[block], k.back_at[block + 1]
    logic, i = k.pure_signals[block] != 0, first
    while i < end and logic:
        new, old = v[k.wire_source[k.back_wire[i]]], v[k.wire_target[k.back_wire[i]]]
        logic = new == old or (new + old == 1.0 and new * old == 0.0)
        i += 1
    change = now - 2 * both + before
    # Logic that flips between 0 and 1 is reported: a truth value of one half would mean nothing.
    if logic or not change > 0.0:
        return 0.0
    factor = (factor if factor != 0.0 else 1.0) * (before - both) / change
    most = 1e4 if both * both > 0.98 * now * before else 2.0
    factor = 1.0 if not factor > 0.0 else most if factor > most else 1e-4 if factor < 1e-4 else factor
    i = first
    while i < end:
        new, old = k.past[WIDTH * i + GIVEN], v[k.wire_target[k.back_wire[i]]]
        if new != old:
            propose(k, i, old + factor * (new - old))
        i += 1
    return factor


def accelerate(k: Any, block: int, passes: int, factor: float, allowed: bool) -> float:
    """Guess the next values after a pass that has not converged. Return Aitken's factor, if that is in use.

    A loop that converges briskly gets Anderson's method over three passes. A slow or oscillating one is relaxed.
    """
    v, past, first, end = k.values, k.past, k.back_at[block], k.back_at[block + 1]
    now, before, aa, ab, bb, ra, rb = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    i = first
    while i < end:
        at, wire = WIDTH * i, k.back_wire[i]
        new, old = v[k.wire_source[wire]], v[k.wire_target[wire]]
        residual = (new - old) * k.back_weight[i] if v[k.wire_gate[wire]] != 0.0 else 0.0
        a, b = residual - past[at + RESIDUAL], past[at + RESIDUAL_CHANGE]
        now, before = now + residual * residual, before + past[at + RESIDUAL] * past[at + RESIDUAL]
        aa, ab, bb, ra, rb = aa + a * a, ab + a * b, bb + b * b, ra + residual * a, rb + residual * b
        past[at + EARLIER_CHANGE], past[at + GIVEN_CHANGE] = past[at + GIVEN_CHANGE], new - past[at + GIVEN]
        past[at + RESIDUAL_CHANGE] = a
        past[at + GIVEN], past[at + RESIDUAL] = new, residual
        i += 1
    if passes == 1 or not allowed:
        return 0.0
    if factor != 0.0 or not now < BRISK * before:
        return relax(k, block, factor, now, before, now - ra) if passes > 2 else 0.0
    last, earlier, determinant = ra / aa, 0.0, aa * bb - ab * ab
    if passes > 2 and determinant > 1e-3 * aa * bb:
        last, earlier = (ra * bb - rb * ab) / determinant, (rb * aa - ra * ab) / determinant
    i = first
    while i < end:
        at = WIDTH * i
        # A wire that has only now begun to move carries news, such as a pump's start, and not an error.
        if past[at + RESIDUAL] != 0.0 and past[at + RESIDUAL] != past[at + RESIDUAL_CHANGE]:
            propose(k, i, past[at + GIVEN] - last * past[at + GIVEN_CHANGE] - earlier * past[at + EARLIER_CHANGE])
        i += 1
    return 0.0
