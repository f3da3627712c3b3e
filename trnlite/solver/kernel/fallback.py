"""What takes over when substitution stalls."""

import math

from ...api.component import Clock
from .bracketing import hold, is_confirmed, search_levels
from .substitution import (
    SEARCHING,
    SIGNALS_HELD,
    is_open,
    is_settled,
    may_substitute,
    propose,
    residual,
    sweep,
)
from .tables import (
    ALTERNATES,
    CREEPS,
    DIVERGES,
    JUMPS,
    MOST_HELD,
    RAISED,
    SOLVED,
    STALLED,
    UNCONVERGED,
    Kernel,
    rows,
)

ALLOWANCE = 40
"""Passes that all methods together may take, for each of ``max_iterations``."""
NOISE = 100.0
"""Tolerances that a held wire's residual may keep once its bracket has closed.

The rest of the loop is solved only to its own tolerance, and a steep valve magnifies what that leaves.
"""
FINER = 1e-3
"""The factor on that tolerance for a second search, if more is left."""


def is_held(kernel: Kernel, cell: int) -> bool:
    """Whether a level of the search holds a cell."""
    for level in range(kernel.search.levels):
        if kernel.search.cell[level] == cell:
            return True
    return False


def hold_controls(kernel: Kernel, block: int) -> None:
    """Begin a search with all of a block's control signals."""
    controls, stalled = kernel.controls, may_substitute(kernel, block)
    kernel.search.levels = kernel.blocks.needs_search[block] = 0
    for control in rows(controls.first, block):
        if (
            stalled and controls.found[control] == controls.found[control]
        ):  # better than where substitution left it
            kernel.values[controls.cell[control]] = controls.found[control]
        cell, component = controls.cell[control], controls.component[control]
        hold(kernel, cell, component, control, controls.tolerance[control], -math.inf)


def hold_worst_tear(kernel: Kernel, block: int) -> bool:
    """Add the torn wire with the greatest residual to the search. Return whether there was one."""
    tears, wires, worst, most = kernel.tears, kernel.wires, -1, 0.0
    for tear in rows(tears.first, block):
        if abs(residual(kernel, tear)) > most and not is_held(kernel, wires.source[tears.wire[tear]]):
            worst, most = tear, abs(residual(kernel, tear))
    if worst >= 0:
        wire = tears.wire[worst]
        hold(
            kernel,
            wires.source[wire],
            tears.source_component[worst],
            -1,
            wires.tolerance[wire],
            tears.floor[worst],
        )
    return worst >= 0


def go_back(kernel: Kernel, block: int) -> None:
    """Give the torn wires the values that they had when the fallback took over."""
    for tear in rows(kernel.tears.first, block):
        if not is_held(kernel, kernel.wires.source[kernel.tears.wire[tear]]):
            propose(kernel, tear, kernel.tears.saved[tear])


def note_failure(
    kernel: Kernel, clock: Clock, block: int, kind: int, cell: int, old: float, new: float
) -> None:
    """Keep what was seen, if this is the block's first failure."""
    failures = kernel.failures
    if failures.count[block] == 0:
        failures.time[block], failures.kind[block], failures.cell[block] = clock.time, kind, cell
        failures.old[block], failures.new[block] = old, new


def is_adrift(kernel: Kernel, level: int) -> bool:
    """Whether a level holds a torn wire at a value that its source does not come near."""
    search = kernel.search
    is_near = abs(search.wanted[level] - search.trial[level]) <= NOISE * search.tolerance[level]
    return search.control[level] < 0 and not is_near and not is_confirmed(kernel, level)


def search_finely(kernel: Kernel, clock: Clock, block: int) -> int:
    """``search_levels``, and once more with a finer tolerance if it ends at what looks like a jump."""
    status, is_rough = search_levels(kernel, clock, block), False
    for level in range(kernel.search.levels):
        is_rough = is_rough or is_adrift(kernel, level)
    if status == SOLVED and is_rough and kernel.run.strictness > FINER:
        kernel.run.strictness = FINER
        return search_levels(kernel, clock, block)
    return status


def judge_jumps(kernel: Kernel, clock: Clock, block: int) -> int:
    """A search may end where its residual jumps. For a controller that is its mean effect, as at zero flow."""
    search = kernel.search
    for level in range(search.levels):
        control, low, high = search.control[level], search.wanted_at_low[level], search.wanted_at_high[level]
        steep = abs(low - high) < 1e4 * search.tolerance[level] or low - high < 0.01 * (abs(low) + abs(high))
        chatters = control >= 0 and kernel.controls.is_logic[control] != 0 and not steep
        if is_adrift(kernel, level) or (chatters and not is_confirmed(kernel, level)):
            if not abs(search.too_low[level] - search.too_high[level]) >= 0.0:  # it was never bracketed
                low, high = search.trial[level], search.wanted[level]
            note_failure(
                kernel, clock, block, JUMPS if control < 0 else ALTERNATES, search.cell[level], low, high
            )
            return UNCONVERGED
    return SOLVED


def is_pure_logic(kernel: Kernel, block: int) -> bool:
    """Whether a loop of signals only flips between 0 and 1. A truth value of one half would mean nothing."""
    logic = not kernel.blocks.has_streams[block] and not is_settled(kernel, block, SEARCHING)
    for tear in rows(kernel.tears.first, block):
        wire = kernel.tears.wire[tear]
        new, old = kernel.values[kernel.wires.source[wire]], kernel.values[kernel.wires.target[wire]]
        logic = logic and (new == old or (new + old == 1.0 and new * old == 0.0))
    return logic


def relax(kernel: Kernel, clock: Clock, block: int, mode: int) -> int:
    """The last resort: substitution for ``max_iterations`` passes, with Aitken's factor on each move."""
    tears, factor = kernel.tears, 1.0
    for passes in range(kernel.run.max_iterations):
        status = sweep(kernel, clock, block, mode)
        if status != SOLVED or is_settled(kernel, block, mode):
            return status
        along, squared = 0.0, 0.0
        for tear in rows(tears.first, block):
            change = residual(kernel, tear) - tears.residual[tear]
            along, squared = along + tears.residual[tear] * change, squared + change * change
            tears.residual[tear] += change
        if passes > 0 and squared > 0.0:
            factor = -factor * along / squared
            factor = min(max(factor, 1e-4), 2.0) if factor > 0.0 else 1.0
        for tear in rows(tears.first, block):
            wire = tears.wire[tear]
            if (
                mode != SIGNALS_HELD
                and passes + 1 < kernel.run.max_iterations
                and tears.residual[tear] != 0.0
            ):
                seen = kernel.values[kernel.wires.target[wire]]
                propose(kernel, tear, seen + factor * tears.residual[tear] / tears.weight[tear])
    return STALLED


def give_up(kernel: Kernel, clock: Clock, block: int) -> int:
    """Watch three plain passes in order to explain the failure. Then freeze the signals, so that energy balances."""
    wires, values, failures, first = (
        kernel.wires,
        kernel.values,
        kernel.failures,
        kernel.blocks.first_component,
    )
    span = range(wires.first[first[block]], wires.first[first[block + 1]])
    for _ in range(3):
        for wire in span:
            failures.oldest_seen[wire], failures.last_seen[wire] = (
                failures.last_seen[wire],
                values[wires.source[wire]],
            )
        status = sweep(kernel, clock, block, SEARCHING)
        if status != SOLVED:
            return status
    worst = -1.0
    for wire in span:
        oldest, old, new = failures.oldest_seen[wire], failures.last_seen[wire], values[wires.source[wire]]
        jump = abs(new - old) / (abs(new) + abs(old) + 1e3 * wires.tolerance[wire] + 1e-300)
        if abs(new - old) > wires.tolerance[wire]:  # a message rather names a port than a stream
            jump += 0.01 * wires.is_signal[wire]
        if jump > worst and wires.tolerance[wire] > 0.0 and is_open(kernel, wire):
            returns, grows = (
                abs(new - oldest) <= 0.01 * abs(new - old),
                abs(new - old) >= 0.999 * abs(old - oldest),
            )
            kind, worst = ALTERNATES if returns else DIVERGES if grows else CREEPS, jump
            note_failure(kernel, clock, block, kind, wires.source[wire], old, new)
    status = relax(kernel, clock, block, SIGNALS_HELD)
    return status if status >= RAISED else UNCONVERGED


def converge(kernel: Kernel, clock: Clock, block: int) -> int:
    """Bracket a loop's control signals, with Newton's method for the rest. If that fails, bracket torn wires too."""
    search, tears = kernel.search, kernel.tears
    search.levels, kernel.run.passes_left = 0, ALLOWANCE * kernel.run.max_iterations
    if may_substitute(kernel, block) and is_pure_logic(kernel, block):
        return give_up(kernel, clock, block)
    for tear in rows(tears.first, block):
        tears.saved[tear] = kernel.values[kernel.wires.source[tears.wire[tear]]]
    hold_controls(kernel, block)
    for held in range(MOST_HELD + 1):
        status = search_finely(kernel, clock, block)
        if status != STALLED:
            return judge_jumps(kernel, clock, block) if status == SOLVED else status
        go_back(kernel, block)
        status = sweep(kernel, clock, block, SEARCHING)
        if status != SOLVED:
            return status
        if held == MOST_HELD or kernel.run.passes_left <= 0 or not hold_worst_tear(kernel, block):
            break
    search.levels, kernel.run.strictness, kernel.blocks.needs_search[block] = 0, 1.0, 0
    go_back(kernel, block)
    status = relax(kernel, clock, block, SEARCHING) if may_substitute(kernel, block) else STALLED
    return give_up(kernel, clock, block) if status == STALLED else status


class Fallback(Kernel):
    """The entry point of the methods in this module, as a class for the compiler."""

    def enter(self, clock: Clock) -> None:
        self.run.status = converge(self, clock, self.run.block)
