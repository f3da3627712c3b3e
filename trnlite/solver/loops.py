"""Solves one block for one step or sub-step. This is part of the compiled kernel, whose tables it shares."""

import math
from typing import Any

from ..api.component import Clock
from ..compiler.native import invoke
from .acceleration import accelerate

SOLVED, UNCONVERGED, TOO_LONG, RAISED, NOT_FINITE, GAVE_UP = range(6)
STEP, SWITCH, COMMIT = range(3)
SLACK = 1.35
"""A step is kept unless it is this many times longer than a component asked for."""
FINEST_SWITCH = 4.0
"""A step in which a switch goes back and forth is halved until it is this many times ``min_step``."""
RECOVERY = 2.0
"""After that, sub-steps grow again by this factor each."""
STRICT = 0.003
"""The tolerance is cut by this factor while a loop's leftover differences add up to more energy than is allowed."""
PATIENCE = 100
"""After this many passes the plain tolerance will do again: the components' own noise may be above the strict one."""
TRACED = 3
"""The last passes of a step that fails are plain ones, watched in order to explain the failure."""
FAULT_WIDTH = 6


def call(k: Any, clock: Clock, component: int, hook: int) -> bool:
    """Call a hook of a component. Return whether it raised."""
    status = invoke(k.methods[3 * component + hook], k.instances[component], clock)
    if status != 0 and status != -2:
        k.culprit, k.hook = component, hook
        return True
    return False


def feed(k: Any, c: int) -> None:
    """Give a component those inputs that can change within a step."""
    v, source, target = k.values, k.wire_source, k.wire_target
    i, end = k.wire_at[c], k.wire_at[c + 1]
    while i < end:
        v[target[i]] = v[source[i]]
        i += 1


def evaluate(k: Any, clock: Clock, c: int) -> bool:
    """Give a component its inputs and its start-of-step states, and call ``step``."""
    v, start = k.values, k.start
    feed(k, c)
    i, end = k.state_at[c], k.state_at[c + 1]
    while i < end:
        v[k.state_cell[i]] = start[i]
        i += 1
    clock.longest = math.inf
    raised = call(k, clock, c, STEP)
    k.wish[c], k.due[c] = clock.longest, 0
    k.counts[0] += 1
    return raised


def moved(k: Any, wire: int) -> bool:
    """Whether a wire's source has left the value that its target last saw."""
    v = k.values
    new = v[k.wire_source[wire]]
    if abs(new - v[k.wire_target[wire]]) <= k.strictness * (k.wire_tolerance[wire] + k.relative * abs(new)):
        return False
    return v[k.wire_gate[wire]] != 0.0  # type: ignore[no-any-return]


def trace(k: Any, c: int) -> None:
    """Keep the last three values of a component's wires."""
    i = k.wire_at[c]
    while i < k.wire_at[c + 1]:
        k.history[3 * i] = k.history[3 * i + 1]
        k.history[3 * i + 1] = k.values[k.wire_target[i]]
        k.history[3 * i + 2] = k.values[k.wire_source[i]]
        i += 1


def iterate(k: Any, clock: Clock, block: int, divisible: bool) -> int:
    """Successive substitution over a block, with its switches held."""
    first, end = k.block_at[block], k.block_at[block + 1]
    factor, passes = 0.0, 0
    while True:
        left = k.max_iterations - passes
        wish, c = math.inf, first
        while c < end:
            due = k.due[c] != 0
            i, last = k.inner_at[c], k.inner_at[c + 1]
            while i < last and not due:
                if moved(k, k.inner_wire[i]):
                    due = True
                    if not abs(k.values[k.wire_source[k.inner_wire[i]]]) < math.inf:
                        k.culprit = c
                        return NOT_FINITE
                i += 1
            if left <= TRACED:
                trace(k, c)
            if due and evaluate(k, clock, c):
                return RAISED
            wish = k.wish[c] if k.wish[c] < wish else wish
            c += 1
        k.longest[block] = wish
        if divisible and wish * SLACK < clock.dt:
            return TOO_LONG
        i, last = k.back_at[block], k.back_at[block + 1]
        while i < last and not moved(k, k.back_wire[i]):
            i += 1
        if i == last:
            return SOLVED
        if left <= 1:
            return UNCONVERGED
        passes += 1
        if passes == PATIENCE or 2 * passes >= k.max_iterations:
            k.strictness = 1.0
        factor = accelerate(k, block, passes, factor, left > TRACED + 1)


def note_fault(k: Any, clock: Clock, block: int) -> None:
    """Count a block's failure to converge. For its first, keep the time and the wire that jumps most."""
    fault = FAULT_WIDTH * block
    k.faults[fault] += 1
    worst, i = -1.0, k.inner_at[k.block_at[block]]
    while k.faults[fault] == 1 and i < k.inner_at[k.block_at[block + 1]]:
        wire = k.inner_wire[i]
        old, new = k.history[3 * wire + 1], k.history[3 * wire + 2]
        jump = (
            abs(new - old) / (abs(new) + abs(old) + 1e3 * k.wire_tolerance[wire])
            + 0.01 * k.wire_is_signal[wire]
        )
        if jump > worst and abs(new - old) > (0.0 if worst >= 0.0 else -1.0):
            worst = jump if new != old else 0.0
            k.faults[fault + 1], k.faults[fault + 2] = clock.time, wire
            k.faults[fault + 3], k.faults[fault + 4], k.faults[fault + 5] = k.history[3 * wire], old, new
        i += 1


def hold_signals(k: Any, block: int, hold: bool) -> None:
    """Freeze or release a block's inner signals. With them frozen, its streams can still come to agree."""
    i = k.inner_at[k.block_at[block]]
    while i < k.inner_at[k.block_at[block + 1]]:
        wire = k.inner_wire[i]
        k.wire_source[wire] = k.wire_target[wire] if hold and k.wire_is_signal[wire] else k.wire_origin[wire]
        i += 1


def prime(k: Any, clock: Clock, block: int) -> bool:
    """Renew a loop's flows before its first component, as a rule a costly store, works with the old ones.

    What has a switch goes first, and then the rest. Return whether a component raised.
    """
    for turn in range(2):
        c = k.block_at[block] + 1
        while c < k.block_at[block + 1]:
            if (k.switch_at[c] < k.switch_at[c + 1]) == (turn == 0) and evaluate(k, clock, c):
                return True
            c += 1
    return False


def solve(k: Any, clock: Clock, block: int, divisible: bool, upset: bool) -> int:
    """Solve a block for one step or sub-step: converge, let the switches decide, and again if one flips.

    ``upset`` tells that the flows in the loop are no guide, since an inflow has jumped or a switch was set back.
    """
    v = k.values
    first, end = k.block_at[block], k.block_at[block + 1]
    c = first
    while c < end:
        k.due[c], k.flips[c] = 1, 0
        c += 1
    if upset and prime(k, clock, block):
        return RAISED
    k.strictness = STRICT if k.leak[block] > k.leak_allowed * k.throughput else 1.0
    holding, paced = False, False
    while True:
        status = iterate(k, clock, block, divisible and not holding)
        if holding:
            hold_signals(k, block, not holding)
            return status if status >= RAISED else UNCONVERGED
        paced = paced or k.longest[block] < math.inf
        if status == UNCONVERGED and divisible and paced:
            k.longest[block] = 0.5 * clock.dt
            return TOO_LONG
        if status > UNCONVERGED:
            return status
        flipped = False
        most = k.most_flips[block]
        c = first if most > 0 else end
        while c < end:
            i, last = k.switch_at[c], k.switch_at[c + 1]
            if i < last and k.flips[c] <= most:
                feed(k, c)
                if call(k, clock, c, SWITCH):
                    return RAISED
                changed = False
                while i < last:
                    cell = k.switch_cell[i]
                    changed = changed or v[cell] != k.switch_now[i]
                    if k.flips[c] == most:
                        v[cell] = k.switch_now[i]
                    k.switch_now[i] = v[cell]
                    i += 1
                if changed:
                    k.flips[c] += 1
                    # A switch that goes back belongs somewhere within the step, so look closer.
                    if k.flips[c] > 1 and paced:
                        coarse = clock.dt > FINEST_SWITCH * k.min_step
                        k.caution[block] = (0.5 if coarse else 1 / RECOVERY) * clock.dt
                        if coarse:
                            k.longest[block] = k.caution[block]
                            return TOO_LONG
                    if k.flips[c] <= most:
                        k.due[c], flipped = 1, True
            c += 1
        if not flipped:
            if status == SOLVED:
                return SOLVED
            note_fault(k, clock, block)
            holding = True
            hold_signals(k, block, holding)
