"""The time loop. It is compiled once, like a component, and serves every deck.

All values live in ``values``. The other attributes are flat tables that ``program.py`` fills. Components are
numbered in the order of evaluation, a block is a run of them, and a table ``x_at`` gives each component's or
block's first row in the tables ``x_...``.
"""

import math
from typing import Any

from ..api.component import Clock
from .loops import (
    COMMIT,
    GAVE_UP,
    NOT_FINITE,
    RAISED,
    RECOVERY,
    SLACK,
    SOLVED,
    TOO_LONG,
    call,
    evaluate,
    solve,
)


def set_clock(k: Any, clock: Clock, end: float, dt: float) -> None:
    """Describe the step of length ``dt`` that ends at ``end``."""
    clock.time, clock.dt, clock.year_time = end, dt, end + k.offset
    middle = end + k.offset - 0.5 * dt
    if not 0.0 <= middle - k.midnight < 86400.0:
        day = int(middle / 86400.0)
        k.midnight = day * 86400.0
        month = int(day / 366) * 12
        while k.month_edges[month + 1] <= middle:
            month += 1
        clock.month = month % 12 + 1
        clock.day = day - int(k.month_edges[month - month % 12] / 86400.0) + 1
        clock.weekday = (day + k.first_weekday) % 7
    clock.hour = (middle - k.midnight) * (1 / 3600)


def accept(k: Any, clock: Clock, block: int) -> bool:
    """Commit a block's step or sub-step. Return whether a hook raised."""
    v, dt = k.values, clock.dt
    first, end = k.block_at[block], k.block_at[block + 1]
    c = first
    while c < end:
        if k.methods[3 * c + COMMIT] != 0 and call(k, clock, c, COMMIT):
            return True
        if k.flips[c] > k.most_flips[block] and k.stuck_step[c] != k.done:
            k.stuck_step[c] = k.done
            k.stuck[c] += 1
        c += 1
    i, last = k.state_at[first], k.state_at[end]
    while i < last:
        k.start[i] = v[k.state_cell[i]]
        i += 1
    i, last = k.stream_at[block], k.stream_at[block + 1]
    while i < last:
        cell = k.stream_cell[i]
        k.enthalpy[i] += v[cell] * v[cell + 1] * v[cell + 2] * dt
        i += 1
    if k.is_simple[block]:
        return False
    i, last = k.switch_at[first], k.switch_at[end]
    while i < last:
        k.switch_start[i] = k.switch_now[i] = v[k.switch_cell[i]]
        i += 1
    i, last, leak = k.joint_at[block], k.joint_at[block + 1], 0.0
    while i < last:
        sent, seen = k.joint_source[i], k.joint_target[i]
        k.joint_leak[i] += (v[sent] * v[sent + 1] - v[seen] * v[seen + 1]) * v[sent + 2] * dt
        leak += abs(k.joint_leak[i])
        i += 1
    k.leak[block] = leak
    return False


def gather(k: Any, block: int, share: float, final: bool) -> None:
    """Add a sub-step to its block's means. After the last, put the means in the outputs' place."""
    v = k.values
    i, last = k.signal_at[block], k.mean_end[block]
    while i < last:
        k.mean[i] += share * v[k.signal_cell[i]]
        i += 1
    i, last = k.outlet_at[block], k.outlet_at[block + 1]
    while i < last:  # a stream's temperature is weighted by its flow, which is the next signal
        row = k.outlet_signal[i]
        k.weighted[row] += share * v[k.signal_cell[row]] * v[k.signal_cell[row] + 1]
        if final:
            k.mean[row] = k.weighted[row] / k.mean[row + 1] if k.mean[row + 1] > 0.0 else k.mean[row]
            k.weighted[row] = 0.0
        i += 1
    i, last = k.signal_at[block], k.mean_end[block] if final else 0
    while i < last:
        cell = k.signal_cell[i]
        k.latest[i], v[cell], k.mean[i] = v[cell], k.mean[i], 0.0
        i += 1


def inflow_jumps(k: Any, block: int) -> bool:
    """Whether a flow that enters a loop is far from that of the step before."""
    jumps, i = False, k.flow_at[block]
    while i < k.flow_at[block + 1]:
        new, old = k.values[k.flow_source[i]], k.values[k.flow_target[i]]
        jumps |= abs(new - old) > 0.1 * (new + old) and k.done > 0
        i += 1
    return jumps


def cross(k: Any, clock: Clock, block: int, end: float) -> int:
    """Take a block through the step that ends at ``end``, in sub-steps if its components ask for them."""
    v, step, upset = k.values, k.step, inflow_jumps(k, block)
    i, last = k.outer_at[block], k.outer_at[block + 1]
    while i < last:
        v[k.outer_target[i]] = v[k.outer_source[i]]
        i += 1
    if k.was_split[block]:
        k.was_split[block] = 0
        i = k.signal_at[block]
        while i < k.mean_end[block]:
            v[k.signal_cell[i]] = k.latest[i]
            i += 1
    left, outcome = step, SOLVED
    while True:
        dt = left
        if k.longest[block] < left:
            most = float(int(left / k.min_step + 1e-6))
            pieces = float(int(left / (k.longest[block] if k.longest[block] > 1e-3 else 1e-3) + 0.9))
            pieces = most if pieces > most else pieces
            dt = left / pieces if pieces > 1.0 else left
        if dt != clock.dt or left != step or clock.time != end:
            set_clock(k, clock, end - (left - dt), dt)
        divisible = dt > 1.999999 * k.min_step
        if k.is_simple[block]:
            c = k.block_at[block]
            status = RAISED if evaluate(k, clock, c) else SOLVED
            k.longest[block] = k.wish[c]
            if status == SOLVED and divisible and k.wish[c] * SLACK < dt:
                status = TOO_LONG
        else:
            status, upset = solve(k, clock, block, divisible, upset), False
        if status == TOO_LONG:
            k.longest[block] = k.longest[block] if k.longest[block] < dt / SLACK else dt / SLACK
            i = k.switch_at[k.block_at[block]]
            while i < k.switch_at[k.block_at[block + 1]]:
                upset |= k.switch_now[i] != k.switch_start[i]
                v[k.switch_cell[i]] = k.switch_now[i] = k.switch_start[i]
                i += 1
            continue
        if status >= RAISED:
            return status
        if accept(k, clock, block):
            return RAISED
        outcome = status if status > outcome else outcome
        if k.caution[block] < step:
            k.caution[block] *= RECOVERY
            k.longest[block] = k.caution[block] if k.caution[block] < k.longest[block] else k.longest[block]
        if dt != step:
            k.was_split[block] = 1
            k.counts[1] += 1
            gather(k, block, dt / step, dt == left)
        if dt == left:
            return outcome
        left -= dt


def record(k: Any) -> None:
    """Close a recording interval."""
    share, out, row, rows, sums = 1.0 / k.pending, k.out, k.row, k.rows, k.sums
    i, last = 0, k.record_count
    k.row, k.pending = row + 1, 0
    if k.record_every == 1:  # the values are the means, and the sums can run on
        while i < last:
            out[i * rows + row] = k.values[k.record_cell[i]]
            i += 1
        return
    while i < last:
        signal = k.record_signal[i]
        out[i * rows + row] = k.values[k.record_cell[i]] if k.record_is_state[i] else sums[signal] * share
        i += 1
    i, last, totals = 0, k.signal_at[k.blocks], k.totals
    while i < last:
        totals[i] += sums[i]
        sums[i] = 0.0
        i += 1


class Kernel:
    """The solver's entry point. ``status`` tells why it returned."""

    def advance(self: Any, clock: Clock) -> None:
        """Solve the steps from ``done`` up to ``until``."""
        v, sums, cells = self.values, self.sums, self.signal_cell
        while self.done < self.until:
            end = (self.done + 1) * self.step
            converged, block = True, 0
            while block < self.blocks:
                status = cross(self, clock, block, end)
                i, last, finite = self.summed_from[block], self.signal_at[block + 1], True
                while i < last and status < RAISED:
                    value = v[cells[i]]
                    sums[i] += value
                    finite &= abs(value) < math.inf
                    i += 1
                if status < RAISED and not finite and self.must_be_finite[block]:
                    status, self.culprit = NOT_FINITE, self.block_at[block]
                if status >= RAISED:
                    self.status = status
                    return
                converged &= status == SOLVED
                block += 1
            i, last, throughput = 0, self.power_count, 0.0
            while i < last:
                throughput += abs(v[self.power_cell[i]])
                i += 1
            self.throughput += throughput
            i = 0
            while i < self.extreme_count:
                value = v[self.extreme_cell[i]]
                self.least[i] = value if value < self.least[i] else self.least[i]
                self.greatest[i] = value if value > self.greatest[i] else self.greatest[i]
                i += 1
            self.done += 1
            self.pending += 1
            if self.pending == self.record_every or self.done == self.steps:
                record(self)
            if not converged:
                self.unconverged += 1
                if self.unconverged > self.max_unconverged:
                    self.status = GAVE_UP
                    return
