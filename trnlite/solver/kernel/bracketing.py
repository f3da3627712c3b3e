"""Finds the value of a control signal that its controller confirms, by holding it at trial values.

The residual is what the controller wants less the trial. A bounded controller wants more at its lowest value and less
at its highest, so the sign changes in between and a bracket closes in on that place, whatever the gain.
"""

import math

from ...api.component import Clock
from .newton import solve_by_newton
from .substitution import SEARCHING, substitute
from .tables import SOLVED, STALLED, Kernel

LOOSER = 30.0
"""A held signal's plant is consistent whatever the signal, so its residual may be this many tolerances."""
ROUNDS = 5
"""Rounds in which the levels are solved in turn, before they are solved one within another."""
STEEP, STEEPEST = 2.0, 300.0
"""Substitution fails on a residual whose slope is past the first. None past the second is remembered."""
MOST_TRIALS = 80
MOST_EXPANSIONS = 12
"""Trials without a change of sign, each up to four times as far out, after which there is taken to be no solution."""


def restart(kernel: Kernel, level: int) -> None:
    """Forget a level's bracket, but keep its trial."""
    search = kernel.search
    search.trials[level], search.too_low[level], search.too_high[level] = 0, math.nan, math.nan


def hold(kernel: Kernel, cell: int, component: int, control: int, tolerance: float, floor: float) -> None:
    """Add a level, at its cell's present value."""
    search, level = kernel.search, kernel.search.levels
    search.cell[level], search.component[level], search.control[level] = cell, component, control
    search.tolerance[level], search.trial[level] = tolerance, kernel.values[cell]
    search.floor[level] = floor
    search.levels += 1


def _allowed(kernel: Kernel, level: int) -> float:
    search = kernel.search
    return search.tolerance[level] + kernel.run.relative_tolerance * abs(search.trial[level])


def is_confirmed(kernel: Kernel, level: int) -> bool:
    """Whether a level's component gives the value that is held. Nearly off is not off."""
    search, control = kernel.search, kernel.search.control[level]
    trial, wanted = search.trial[level], search.wanted[level]
    allowed = _allowed(kernel, level) * kernel.run.strictness
    if control >= 0:  # a steep residual is far from zero even near its root
        allowed = LOOSER * search.tolerance[level] * max(1.0, 0.1 * kernel.controls.slope[control])
        allowed += 0.1 * kernel.run.relative_tolerance * abs(trial)
    return abs(wanted - trial) <= allowed and (wanted != 0.0 or trial == 0.0)


def _note_trial(kernel: Kernel, level: int) -> None:
    """Narrow the bracket with the trial that has just been solved."""
    search = kernel.search
    trial, wanted = search.trial[level], search.wanted[level]
    bracketed = (
        search.too_low[level] == search.too_low[level] and search.too_high[level] == search.too_high[level]
    )
    # A secant is only worth its trial while it cuts the residual, on its side, to less than half.
    if wanted > trial:
        before = search.wanted_at_low[level] - search.too_low[level]
        search.too_low[level], search.wanted_at_low[level] = trial, wanted
    else:
        before = search.wanted_at_high[level] - search.too_high[level]
        search.too_high[level], search.wanted_at_high[level] = trial, wanted
    search.is_slow[level] = 1 if bracketed and abs(wanted - trial) > 0.5 * abs(before) else 0
    search.trials[level] += 1


def _has_closed(kernel: Kernel, level: int) -> bool:
    """Whether the bracket is too narrow to matter. One that reaches down to zero ends there."""
    search = kernel.search
    low, high = search.too_low[level], search.too_high[level]
    narrow = abs(high - low) <= _allowed(kernel, level) * (1.0 if search.control[level] >= 0 else 1e-4)
    return narrow and (search.trial[level] == 0.0 or low * high != 0.0)


def _secant(kernel: Kernel, level: int) -> float:
    """The next trial by the slope of the last two, or by the slope that an earlier search found."""
    search, control = kernel.search, kernel.search.control[level]
    trial, wanted = search.trial[level], search.wanted[level]
    if search.trials[level] == 1:
        return trial + (wanted - trial) / (
            kernel.controls.slope[control] if control >= 0 and wanted != 0.0 else 1.0
        )
    if wanted == search.last_wanted[level]:  # the controller is at a limit
        return wanted
    moved = trial - search.last_trial[level]
    slope = 1.0 - (wanted - search.last_wanted[level]) / moved
    if not slope > 1e-6:  # flat or rising: go on in the same direction, further each time
        return trial + math.copysign(max(4.0 * abs(moved), abs(wanted - trial)), wanted - trial)
    if control >= 0:
        kernel.controls.slope[control] = min(max(slope, 0.05), STEEPEST)
        if slope > STEEP:
            kernel.blocks.needs_search[kernel.run.block], kernel.controls.found[control] = 1, trial
    return trial + (wanted - trial) / slope


def _next_trial(kernel: Kernel, level: int) -> None:
    """Move a level on: by the secant, but within its bracket, and to the middle if that shrinks too slowly."""
    search, control = kernel.search, kernel.search.control[level]
    trial, wanted, new = search.trial[level], search.wanted[level], _secant(kernel, level)
    low, high = search.too_low[level], search.too_high[level]
    if low == low and high == high:
        least = 0.5 * _allowed(kernel, level) * (1.0 if control >= 0 else 1e-4)
        if abs(high - low) <= 2.0 * least:
            new = 0.0
        else:
            if abs(new - trial) < least:  # step over the root, so that the bracket closes
                new = trial + math.copysign(least, low + high - 2.0 * trial)
            if search.is_slow[level] or not (new - low) * (high - new) > 0.0:
                new = 0.5 * (low + high)
    elif control >= 0:
        if (
            search.trials[level] >= MOST_EXPANSIONS // 2
        ):  # the residual levels off, and the secant only creeps
            reach = max(abs(new - trial), 4.0 * abs(trial - search.last_trial[level]))
            new = trial + math.copysign(reach, wanted - trial)
            limit = kernel.controls.high[control] if wanted > trial else kernel.controls.low[control]
            if search.trials[level] >= MOST_EXPANSIONS - 2 and abs(limit) < math.inf:
                new = limit  # the last trials must not fall short of it
        # No further than the plant's limits, nor below zero, unless the controller itself goes there.
        lowest = max(kernel.controls.low[control], 0.0 if trial >= 0.0 else -math.inf)
        new = max(min(lowest, wanted), min(new, max(kernel.controls.high[control], wanted)))
    search.last_trial[level], search.last_wanted[level], search.trial[level] = (
        trial,
        wanted,
        max(new, search.floor[level]),
    )


def settle(kernel: Kernel, clock: Clock, block: int) -> int:
    """Solve the rest of a block for the present trials."""
    search, calls = kernel.search, kernel.run.calls
    for level in range(search.levels):
        kernel.values[search.cell[level]] = search.trial[level]
        kernel.components.is_due[search.component[level]] = 1
    status = substitute(kernel, clock, block, False, SEARCHING)
    size = kernel.blocks.first_component[block + 1] - kernel.blocks.first_component[block]
    kernel.run.passes_left -= 1 + (kernel.run.calls - calls) // size
    if status == STALLED and kernel.run.strictness < 1.0:
        kernel.run.strictness = 0.1  # the components' own noise may lie above the strict tolerance
    return solve_by_newton(kernel, clock, block) if status == STALLED else status


def _solve_levels(kernel: Kernel, clock: Clock, block: int, first: int, last: int) -> int:
    """Solve level ``last`` for each trial of the one before it, and so on out to ``first``. The block is settled."""
    search = kernel.search
    for level in range(first, last + 1):
        restart(kernel, level)
    while True:
        level = last
        while level >= first:
            if not is_confirmed(kernel, level):
                _note_trial(kernel, level)
                if not _has_closed(kernel, level):
                    break
            level -= 1
        if level < first:
            return SOLVED
        if (
            search.trials[level] >= MOST_EXPANSIONS
            and not abs(search.too_low[level] - search.too_high[level]) >= 0.0
        ):
            kernel.run.passes_left = 0
        spent = (
            search.trials[level] >= min(MOST_TRIALS, kernel.run.max_iterations) or kernel.run.passes_left <= 0
        )
        if spent or not abs(search.wanted[level]) < math.inf:
            return STALLED
        _next_trial(kernel, level)
        for inner in range(level + 1, last + 1):
            restart(kernel, inner)
        status = settle(kernel, clock, block)
        if status != SOLVED:
            return status


def search_levels(kernel: Kernel, clock: Clock, block: int) -> int:
    """Find the values of all the levels that are held, or the places where their controllers jump.

    Controllers that barely feel each other, as across a store, can be solved in turn. Others must be nested.
    """
    search, status = kernel.search, settle(kernel, clock, block)
    for _ in range(ROUNDS if search.levels > 1 else 0):
        moved = False
        for level in range(search.levels):
            if status != SOLVED:
                return status
            before, status = search.trial[level], _solve_levels(kernel, clock, block, level, level)
            moved = moved or abs(search.trial[level] - before) > LOOSER * search.tolerance[level]
        if not moved:
            return status
    return _solve_levels(kernel, clock, block, 0, search.levels - 1) if status == SOLVED else status
