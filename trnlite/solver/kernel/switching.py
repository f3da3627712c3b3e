"""Solves a block for one step or sub-step: converge, let the controllers decide, and again if one switches."""

import math

from ...api.component import Clock
from .blending import blend_cycling, start_cycling
from .substitution import FREE, call, can_blend, converge, feed, renew_flows
from .tables import RAISED, SOLVED, SWITCH, TOO_LONG, UNCONVERGED, Kernel, rows

FINEST_SWITCH = 4.0
"""A step in which a switch goes back and forth is halved until it is this many times ``min_step``."""
RECOVERY = 2.0
"""After that, sub-steps grow again by this factor each."""
STRICT = 0.003
"""The tolerance is cut by this factor while a loop's leftover differences add up to more energy than is allowed."""
KEPT, FLIPPED, WENT_BACK, CYCLES, FAILED = range(5)
"""What a round of decisions came to."""


def decide(kernel: Kernel, clock: Clock, block: int, component: int) -> int:
    """Let a component set its switches from converged inputs. Once it has had its flips, they stay as they are."""
    switches, values, most = kernel.switches, kernel.values, kernel.switches.most_flips[block]
    feed(kernel, component, FREE)
    if call(kernel, clock, component, SWITCH):
        return FAILED
    changed = False
    for switch in rows(switches.first, component):
        changed = changed or values[switches.cell[switch]] != switches.now[switch]
    if not changed:
        return KEPT
    switches.flips[component] += 1
    for switch in rows(switches.first, component):
        if switches.flips[component] > most:
            switches.other[switch] = values[switches.cell[switch]]
            values[switches.cell[switch]] = switches.now[switch]
        switches.now[switch] = values[switches.cell[switch]]
    if switches.flips[component] > most:
        return CYCLES
    kernel.components.is_due[component] = 1
    return FLIPPED if switches.flips[component] == 1 else WENT_BACK


def has_leapt(kernel: Kernel, block: int) -> bool:
    """Whether a control signal has gone from the lower half of its range to its top within one sub-step.

    A long one can have a second, false solution there, as when a pump at full speed mixes the tank whose heat it lacks.
    """
    controls = kernel.controls
    for control in rows(controls.first, block):
        top = controls.high[control]
        if kernel.values[controls.cell[control]] > 0.99 * top and controls.start[control] < 0.5 * top:
            return True
    return False


def blend_anew(kernel: Kernel, clock: Clock, block: int) -> int:
    """Give a block's cycling controllers their mean effect. One that cannot be blended is on and off by turns."""
    switches = kernel.switches
    for component in rows(kernel.blocks.first_component, block):
        if can_blend(kernel, component) and not kernel.components.is_frozen[component]:
            if switches.flips[component] > switches.most_flips[block] and start_cycling(
                kernel, clock, component
            ):
                return RAISED
    return blend_cycling(kernel, clock, block, False)


def solve_block(kernel: Kernel, clock: Clock, block: int, divisible: bool, flows_changed: bool) -> int:
    """Solve a block for one step or sub-step, or find that it needs a shorter one.

    ``flows_changed`` tells that the flows in the loop are no guide: an inflow has jumped, or a switch was set back.
    """
    blocks, switches, streams = kernel.blocks, kernel.switches, kernel.streams
    for component in rows(blocks.first_component, block):
        kernel.components.is_due[component], switches.flips[component] = 1, 0
    leaking = streams.imbalance[block] > streams.imbalance_allowed * (
        streams.throughput + streams.earlier_throughput
    )
    kernel.run.strictness = STRICT if leaking else 1.0
    paced, cycles, was_cycling = False, False, switches.is_blending[block] != 0
    if was_cycling:  # most likely it still is, and then full on need not be tried
        status = blend_cycling(kernel, clock, block, divisible)
    else:
        if flows_changed and renew_flows(kernel, clock, block):
            return RAISED
        status = converge(kernel, clock, block, divisible)
    while True:
        paced = paced or blocks.requested_step[block] < math.inf
        if paced:
            blocks.has_asked[block] = 1
        # A loop that fails may end with its flows off, and then ask for nothing.
        if status == UNCONVERGED and divisible and blocks.has_asked[block]:
            blocks.requested_step[block] = 0.5 * clock.dt
            return TOO_LONG
        if status > UNCONVERGED:
            return status
        if divisible and paced and has_leapt(kernel, block):
            blocks.requested_step[block] = 0.5 * clock.dt
            return TOO_LONG
        flipped, went_back = False, False
        for component in rows(blocks.first_component, block):
            if switches.first[component] < switches.first[component + 1]:
                if switches.flips[component] <= switches.most_flips[block]:
                    outcome = decide(kernel, clock, block, component)
                    if outcome == FAILED:
                        return RAISED
                    flipped = flipped or outcome == FLIPPED or outcome == WENT_BACK
                    went_back, cycles = went_back or outcome >= WENT_BACK, cycles or outcome == CYCLES
        if went_back and paced and not was_cycling:
            # The switch belongs somewhere within the step, so look closer.
            coarse = clock.dt > FINEST_SWITCH * kernel.run.min_step
            blocks.step_cap[block] = (0.5 if coarse else 1 / RECOVERY) * clock.dt
            if coarse:
                blocks.requested_step[block] = blocks.step_cap[block]
                return TOO_LONG
        if flipped:
            status, cycles = (
                converge(kernel, clock, block, divisible),
                cycles or switches.is_blending[block] != 0,
            )
        elif cycles and status == SOLVED and kernel.run.blends:
            return blend_anew(kernel, clock, block)
        else:
            return status
