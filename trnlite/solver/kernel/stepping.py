"""The time loop: takes each block through each step, in sub-steps if it asks for them, and records."""

import math

from ...api.component import Clock
from .forecasting import SHORT, foresee, note_course
from .substitution import FREE, SLACK, call, evaluate
from .switching import RECOVERY, solve_block
from .tables import (
    COMMIT,
    GAVE_UP,
    NOT_FINITE,
    RAISED,
    READING,
    SOLVED,
    TOO_LONG,
    UNCONVERGED,
    WRITING,
    Kernel,
    rows,
)

OWN_SUN = 1 / 3
"""If a step's first sub-step is this share of it or less, each of its sub-steps sees its own sun, not the mean."""


def set_clock(kernel: Kernel, clock: Clock, end: float, early: float, dt: float) -> None:
    """Describe the step of length ``dt`` that ends ``early`` seconds before ``end``."""
    run = kernel.run
    # Added in this order, the time of year rounds alike wherever the run began.
    clock.time, clock.dt, clock.year_time = end - early, dt, (end + run.offset) - early
    middle = clock.year_time - 0.5 * dt
    if middle < run.midnight or middle - run.midnight >= 86400.0:
        day = int(middle / 86400.0)
        run.midnight = day * 86400.0
        month = int(day / 366) * 12
        while run.month_edges[month + 1] <= middle:
            month += 1
        clock.month = month % 12 + 1
        clock.day = day - int(run.month_edges[month - month % 12] / 86400.0) + 1
        clock.weekday = (day + run.first_weekday) % 7
    clock.hour = (middle - run.midnight) * (1 / 3600)


def begin_step(kernel: Kernel, block: int) -> bool:
    """Give a block its inputs from earlier blocks. Return whether a flow into it is far from the last step's."""
    values, wires, signals, jumped = kernel.values, kernel.wires, kernel.signals, False
    for wire in rows(wires.first_inbound, block):
        new = values[wires.inbound_source[wire]]
        if wires.inbound_is_flow[wire]:
            old = values[wires.inbound_target[wire]]
            jumped = jumped or abs(new - old) > 0.1 * (new + old)
        values[wires.inbound_target[wire]] = new
    if kernel.blocks.was_split[block]:
        kernel.blocks.was_split[block] = 0
        for signal in range(signals.first[block], signals.outputs_end[block]):
            values[signals.cell[signal]] = signals.latest[signal]
    return jumped and kernel.run.has_begun != 0


def replay(kernel: Kernel, block: int) -> bool:
    """Take a block's outputs for the whole step from an earlier run, if they are at hand. Return whether they were.

    The last step is always solved, so that the run ends with every value in place.
    """
    kept, run = kernel.replay, kernel.run
    if kept.first[block] == kept.first[block + 1] or kept.mode != READING or run.done + 1 == run.steps:
        return False
    start = run.done * kept.first[kernel.blocks.count]
    for row in rows(kept.first, block):
        kernel.values[kept.cell[row]] = kept.table[start + row]
    run.calls += 1
    return True


def keep_for_replay(kernel: Kernel) -> None:
    """Add the step that has just been solved to the table."""
    kept = kernel.replay
    start = kernel.run.done * kept.first[kernel.blocks.count]
    for row in range(kept.first[kernel.blocks.count]):
        kept.table[start + row] = kernel.values[kept.cell[row]]


def renew_sun(kernel: Kernel, clock: Clock, block: int) -> bool:
    """Work out a block's sunlight again for the clock's interval. Return whether a component raised."""
    blocks = kernel.blocks
    for row in rows(blocks.first_sun, block):
        if clock.dt == kernel.run.step and replay(kernel, blocks.sun_block[row]):
            continue
        begin_step(kernel, blocks.sun_block[row])
        if evaluate(kernel, clock, blocks.first_component[blocks.sun_block[row]], FREE):
            return True
    return False


def ceiling_of(kernel: Kernel, block: int) -> float:
    """The longest sub-step that a block's wiring allows in the step that begins."""
    ceilings, longest = kernel.ceilings, math.inf
    for row in rows(ceilings.first, block):
        ceilings.idle[row] = (
            0.0 if kernel.values[ceilings.cell[row]] > 0.0 else ceilings.idle[row] + kernel.run.step
        )
        if ceilings.idle[row] <= ceilings.memory[row]:
            longest = min(longest, ceilings.longest[row])
    return longest


def next_sub_step(kernel: Kernel, block: int, left: float, ceiling: float) -> float:
    """The length that divides what is left of a step evenly, and is near what the block asked for."""
    requested = min(kernel.blocks.requested_step[block], ceiling)
    if requested >= left:
        return left
    most = int(left / kernel.run.min_step + 1e-6)
    pieces = int(left / (requested if requested > 1e-3 else 1e-3) + 0.9)
    pieces = most if pieces > most else pieces
    return left / pieces if pieces > 1 else left


def call_once(kernel: Kernel, clock: Clock, block: int, divisible: bool) -> int:
    """Solve a block that is one component with nothing to iterate."""
    component = kernel.blocks.first_component[block]
    if evaluate(kernel, clock, component, FREE):
        return RAISED
    requested = kernel.components.requested_step[component]
    kernel.blocks.requested_step[block] = requested
    return TOO_LONG if divisible and requested * SLACK < clock.dt else SOLVED


def keep_guesses(kernel: Kernel, block: int, is_retry: bool) -> None:
    """Note where a controlled loop's iteration begins, or for a shorter sub-step go back to there.

    A sub-step that was too long may have ended in a false solution, and must not lead the next try to it.
    """
    values, controls, tears = kernel.values, kernel.controls, kernel.tears
    if controls.first[block] < controls.first[block + 1]:
        for control in rows(controls.first, block):
            if is_retry:
                values[controls.cell[control]] = controls.start[control]
            controls.start[control] = values[controls.cell[control]]
        for tear in rows(tears.first, block):
            if is_retry:
                values[kernel.wires.source[tears.wire[tear]]] = tears.start[tear]
            tears.start[tear] = values[kernel.wires.source[tears.wire[tear]]]


def prepare_retry(kernel: Kernel, block: int, dt: float) -> bool:
    """Shorten a block's sub-step and set its switches back. Return whether any had changed."""
    switches, first, changed = kernel.switches, kernel.blocks.first_component, False
    if kernel.blocks.requested_step[block] > dt / SLACK:
        kernel.blocks.requested_step[block] = dt / SLACK
    for switch in range(switches.first[first[block]], switches.first[first[block + 1]]):
        changed = changed or switches.now[switch] != switches.start[switch]
        kernel.values[switches.cell[switch]] = switches.now[switch] = switches.start[switch]
    return changed


def add_to_balance(kernel: Kernel, block: int, dt: float) -> None:
    """Add up what a block's streams carry, and what goes missing between outlets and inlets."""
    values, streams, imbalance = kernel.values, kernel.streams, 0.0
    for stream in rows(streams.first, block):
        cell = streams.cell[stream]
        streams.enthalpy[stream] += values[cell] * values[cell + 1] * values[cell + 2] * dt
    for joint in rows(streams.first_joint, block):
        sent, seen = streams.joint_source[joint], streams.joint_target[joint]
        missing = values[sent] * values[sent + 1] - values[seen] * values[seen + 1]
        streams.joint_imbalance[joint] += missing * values[sent + 2] * dt
        imbalance += abs(streams.joint_imbalance[joint])
    streams.imbalance[block] = imbalance


def commit(kernel: Kernel, clock: Clock, block: int) -> bool:
    """Make a block's solution the start of what follows. Return whether a hook raised."""
    values, states, switches = kernel.values, kernel.states, kernel.switches
    for component in rows(kernel.blocks.first_component, block):
        if kernel.components.has_commit[component] and call(kernel, clock, component, COMMIT):
            return True
        for state in rows(states.first, component):
            states.start[state] = values[states.cell[state]]
        if switches.first[component] < switches.first[component + 1]:
            for switch in rows(switches.first, component):
                switches.start[switch] = switches.now[switch] = values[switches.cell[switch]]
            cycled = switches.flips[component] > switches.most_flips[block]
            if cycled and switches.last_cycled[component] != kernel.run.done:
                switches.last_cycled[component] = kernel.run.done
                switches.cycling_steps[component] += 1
    add_to_balance(kernel, block, clock.dt)
    return False


def add_to_means(kernel: Kernel, block: int, share: float) -> None:
    """Add a sub-step to its block's means. A stream's temperature is also weighted by its flow."""
    values, signals = kernel.values, kernel.signals
    for signal in range(signals.first[block], signals.outputs_end[block]):
        cell = signals.cell[signal]
        signals.mean[signal] += share * values[cell]
        if signals.is_stream_temp[signal]:
            signals.weighted[signal] += share * values[cell] * values[cell + 1]


def publish_means(kernel: Kernel, block: int) -> None:
    """Put the means in the outputs' place, which is all that later blocks see of the sub-steps."""
    values, signals = kernel.values, kernel.signals
    for signal in range(signals.first[block], signals.outputs_end[block]):
        cell = signals.cell[signal]
        signals.latest[signal], values[cell] = values[cell], signals.mean[signal]
        if signals.is_stream_temp[signal]:
            if signals.mean[signal + 1] > 0.0:
                values[cell] = signals.weighted[signal] / signals.mean[signal + 1]
            signals.weighted[signal] = 0.0
        signals.mean[signal] = 0.0
    kernel.blocks.was_split[block] = 1


def advance_block(kernel: Kernel, clock: Clock, block: int, end: float) -> int:
    """Take a block through the step that ends at ``end``."""
    blocks, step, ceiling = kernel.blocks, kernel.run.step, ceiling_of(kernel, block)
    flows_changed, left, outcome, own_sun = begin_step(kernel, block), step, SOLVED, False
    status = SOLVED
    if step <= SHORT:
        foresee(kernel, block)
    while left > 0.0:
        keep_guesses(kernel, block, status == TOO_LONG)
        dt = next_sub_step(kernel, block, left, ceiling)
        if dt != clock.dt or left != step or clock.time != end:
            set_clock(kernel, clock, end, left - dt, dt)
        if blocks.first_sun[block] < blocks.first_sun[block + 1]:
            # Decided only at the step's start, or its parts would not add up to its sunlight.
            own_sun = own_sun or (left == step and dt < 1.001 * OWN_SUN * step)
            if own_sun:
                if renew_sun(kernel, clock, block):
                    return RAISED
                begin_step(kernel, block)
        divisible = dt > 1.999999 * kernel.run.min_step
        if blocks.is_simple[block]:
            status = call_once(kernel, clock, block, divisible)
        else:
            status = solve_block(kernel, clock, block, divisible, flows_changed)
        if status == TOO_LONG:
            flows_changed = prepare_retry(kernel, block, dt)
            continue
        if status >= RAISED:
            return status
        if commit(kernel, clock, block):
            return RAISED
        if status == UNCONVERGED:
            kernel.failures.count[block] += 1
            outcome = UNCONVERGED
        if not blocks.is_simple[block] and blocks.step_cap[block] < step:
            blocks.step_cap[block] *= RECOVERY
            if blocks.step_cap[block] < blocks.requested_step[block]:
                blocks.requested_step[block] = blocks.step_cap[block]
        if dt != step:
            kernel.run.sub_steps += 1
            add_to_means(kernel, block, dt / step)
            if dt == left:
                publish_means(kernel, block)
        flows_changed, left = False, left - dt
    if step <= SHORT:
        note_course(kernel, block)
    if own_sun:  # later blocks, and the recording, see the whole step again
        set_clock(kernel, clock, end, 0.0, step)
        if renew_sun(kernel, clock, block):
            return RAISED
    return outcome


def add_to_sums(kernel: Kernel, block: int) -> bool:
    """Add a step to a block's running sums. Return whether its values are finite, or need not be."""
    signals = kernel.signals
    # Zero times anything finite is zero. The six products need not wait for each other, or for the sums.
    a, b, c, d, e, f = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    for signal in range(signals.first_summed[block], signals.first[block + 1]):
        value = kernel.values[signals.cell[signal]]
        signals.sums[signal] += value
        a, b, c, d, e, f = b, c, d, e, f, a * value
    return (a * b) * (c * d) * (e * f) == 0.0 or not kernel.blocks.must_be_finite[block]


def record(kernel: Kernel) -> None:
    """Close a recording interval."""
    recording, signals = kernel.recording, kernel.signals
    share, start, stride = (
        1.0 / recording.pending,
        recording.filled * recording.column_stride,
        recording.line_stride,
    )
    recording.filled, recording.pending = recording.filled + 1, 0
    if recording.every == 1:  # the values are the means, and the sums can run on
        for line in range(recording.count):
            recording.buffer[start + line * stride] = kernel.values[signals.cell[recording.signal[line]]]
        return
    for line in range(recording.count):
        signal = recording.signal[line]
        value = (
            kernel.values[signals.cell[signal]] if recording.is_state[line] else signals.sums[signal] * share
        )
        recording.buffer[start + line * stride] = value
    for signal in range(signals.first[kernel.blocks.count]):
        signals.totals[signal] += signals.sums[signal]
        signals.sums[signal] = 0.0


def end_step(kernel: Kernel) -> None:
    """Count a step that every block has crossed."""
    values, streams, recording, throughput = kernel.values, kernel.streams, kernel.recording, 0.0
    for power in range(streams.power_count):
        throughput += abs(values[streams.power_cell[power]])
    streams.throughput += throughput
    for row in range(recording.extreme_count):
        value = values[recording.extreme_cell[row]]
        recording.least[row] = value if value < recording.least[row] else recording.least[row]
        recording.greatest[row] = value if value > recording.greatest[row] else recording.greatest[row]
    if kernel.replay.mode == WRITING:
        keep_for_replay(kernel)
    kernel.run.done, kernel.run.has_begun = kernel.run.done + 1, 1
    recording.pending += 1
    if recording.pending == recording.every or kernel.run.done == kernel.run.steps:
        record(kernel)


def advance(kernel: Kernel, clock: Clock) -> None:
    """Solve the steps from ``run.done`` up to ``run.until``. ``run.status`` tells if something stopped that."""
    run = kernel.run
    while run.done < run.until:
        end, converged = (run.done + 1) * run.step, True
        for block in range(kernel.blocks.count):
            status = SOLVED if replay(kernel, block) else advance_block(kernel, clock, block, end)
            if status < RAISED and not add_to_sums(kernel, block):
                status = NOT_FINITE
            if status >= RAISED:
                run.status = status
                return
            converged = converged and status == SOLVED
        end_step(kernel)
        if not converged:
            run.unconverged += 1
            if run.unconverged > run.max_unconverged:
                run.status = GAVE_UP
                return
    run.status = SOLVED


class Stepper(Kernel):
    """The kernel's entry point, as a class for the compiler."""

    def enter(self, clock: Clock) -> None:
        advance(self, clock)
