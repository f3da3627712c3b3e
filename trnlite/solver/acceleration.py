"""Better guesses than plain substitution for a loop's backward wires. This is part of the compiled kernel.

A wire's residual is what its source gives, less what its target saw, weighted by its unit.
"""

from typing import Any

WIDTH = 5
GIVEN, RESIDUAL, GIVEN_CHANGE, RESIDUAL_CHANGE, EARLIER_CHANGE = range(WIDTH)
"""What ``past`` keeps of each backward wire: two values, their last changes, and the first one's change before."""
BRISK = 0.1
"""A loop converges briskly if a pass shrinks the squared residual by this factor."""


def propose(k: Any, back: int, value: float) -> None:
    """Put a guess in the place of a source's value. The source will have to confirm it."""
    k.values[k.wire_source[k.back_wire[back]]] = value if value > k.back_floor[back] else k.back_floor[back]
    k.due[k.back_from[back]] = k.due[k.back_to[back]] = 1


def is_logic(k: Any, block: int) -> bool:
    """Whether a loop only flips between 0 and 1. That is reported: a truth value of one half would mean nothing."""
    logic, i = k.pure_signals[block] != 0, k.back_at[block]
    while i < k.back_at[block + 1] and logic:
        new, old = k.values[k.wire_source[k.back_wire[i]]], k.values[k.wire_target[k.back_wire[i]]]
        logic = new == old or (new + old == 1.0 and new * old == 0.0)
        i += 1
    return logic  # type: ignore[no-any-return]


def relax(k: Any, block: int, factor: float) -> None:
    """Aitken's step: go ``factor`` times as far as substitution would."""
    i = k.back_at[block]
    while i < k.back_at[block + 1]:
        new, old = k.past[WIDTH * i + GIVEN], k.values[k.wire_target[k.back_wire[i]]]
        if new != old:
            propose(k, i, old + factor * (new - old))
        i += 1


def extrapolate(k: Any, block: int, last: float, earlier: float) -> None:
    """Anderson's step: take back these shares of the last two changes."""
    past, i = k.past, k.back_at[block]
    while i < k.back_at[block + 1]:
        at = WIDTH * i
        # A wire that has only now begun to move carries news, such as a pump's start, and not an error.
        if past[at + RESIDUAL] != 0.0 and past[at + RESIDUAL] != past[at + RESIDUAL_CHANGE]:
            taken = last * past[at + GIVEN_CHANGE] + earlier * past[at + EARLIER_CHANGE]
            propose(k, i, past[at + GIVEN] - taken)
        i += 1


def accelerate(k: Any, block: int, passes: int, factor: float, allowed: bool) -> float:
    """Guess the next values after a pass that has not converged. Return Aitken's factor, or 0 if none is in use.

    A loop that converges briskly is extrapolated from three passes. A slow or oscillating one is relaxed.
    """
    v, past = k.values, k.past
    # Sums of products of the residual r, its last change a, and the change before that b.
    rr, aa, ab, bb, ra, rb, before = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    i = k.back_at[block]
    while i < k.back_at[block + 1]:
        at, wire = WIDTH * i, k.back_wire[i]
        new, old = v[k.wire_source[wire]], v[k.wire_target[wire]]
        r = (new - old) * k.back_weight[i] if v[k.wire_gate[wire]] != 0.0 else 0.0
        a, b = r - past[at + RESIDUAL], past[at + RESIDUAL_CHANGE]
        rr, aa, ab, bb, ra, rb = rr + r * r, aa + a * a, ab + a * b, bb + b * b, ra + r * a, rb + r * b
        before += past[at + RESIDUAL] * past[at + RESIDUAL]
        past[at + EARLIER_CHANGE], past[at + GIVEN_CHANGE] = past[at + GIVEN_CHANGE], new - past[at + GIVEN]
        past[at + GIVEN], past[at + RESIDUAL], past[at + RESIDUAL_CHANGE] = new, r, a
        i += 1
    if passes == 1 or not allowed or not aa > 0.0:
        return 0.0
    if factor == 0.0 and rr < BRISK * before:
        last, earlier, determinant = ra / aa, 0.0, aa * bb - ab * ab
        if passes > 2 and determinant > 1e-3 * aa * bb:
            last, earlier = (ra * bb - rb * ab) / determinant, (rb * aa - ra * ab) / determinant
        extrapolate(k, block, last, earlier)
        return 0.0
    if passes == 2 or is_logic(k, block):
        return 0.0
    factor = (factor if factor != 0.0 else 1.0) * (aa - ra) / aa
    most = 1e4 if (rr - ra) * (rr - ra) > 0.98 * rr * before else 2.0  # far only if the residuals are in line
    factor = 1.0 if not factor > 0.0 else most if factor > most else 1e-4 if factor < 1e-4 else factor
    relax(k, block, factor)
    return factor
