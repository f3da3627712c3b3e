"""Successive substitution: call a loop's components in turn until its torn wires stop moving."""

import math

from ...api.component import Clock
from ...compiler.native import invoke
from .tables import NOT_FINITE, RAISED, SOLVED, STALLED, STEP, TOO_LONG, Kernel, rows

FREE, SEARCHING, SIGNALS_HELD = range(3)
"""What a pass holds still: nothing, the levels of a search, or every signal."""
SLACK = 1.35
"""A step is kept unless it is this many times longer than a component asked for."""
BRISK = 0.1
"""A loop converges briskly if a pass shrinks the squared residual by this factor."""
PATIENCE = 4
"""Passes that may fail to do so. After that, substitution has stalled unless it is brisk on average."""
ALIGNED = 0.99
"""The squared cosine from which a residual counts as pointing along an earlier one."""


def call(kernel: Kernel, clock: Clock, component: int, hook: int) -> bool:
    """Call a hook of a component. Return whether it raised."""
    kernel.run.component = component
    method, cell = kernel.components.methods[3 * component + hook], kernel.components.first_cell[component]
    if invoke(method, kernel.values, cell, clock):
        kernel.run.hook = hook
        return True
    return False


def feed(kernel: Kernel, component: int, mode: int) -> None:
    """Give a component those inputs that can change within a step."""
    wires = kernel.wires
    for wire in rows(wires.first, component):
        if mode != SIGNALS_HELD or not wires.is_signal[wire]:
            kernel.values[wires.target[wire]] = kernel.values[wires.source[wire]]


def can_blend(kernel: Kernel, component: int) -> bool:
    """Whether a share of a component's outputs stands for a share of the time."""
    return kernel.blend.first_output[component] < kernel.blend.first_output[component + 1]


def evaluate(kernel: Kernel, clock: Clock, component: int, mode: int) -> bool:
    """Give a component its inputs and its start-of-step states, and call ``step``. Return whether it raised."""
    values, states, search = kernel.values, kernel.states, kernel.search
    feed(kernel, component, mode)
    kernel.components.is_due[component] = 0
    if can_blend(kernel, component) and kernel.components.is_frozen[component]:
        return False
    for state in rows(states.first, component):
        values[states.cell[state]] = states.start[state]
    clock.longest = math.inf
    raised = call(kernel, clock, component, STEP)
    kernel.components.requested_step[component] = clock.longest
    kernel.run.calls += 1
    if mode == SEARCHING:
        for level in range(search.levels):
            if search.component[level] == component:
                search.wanted[level] = values[search.cell[level]]
                values[search.cell[level]] = search.trial[level]
    return raised


def is_open(kernel: Kernel, wire: int) -> bool:
    """Whether a wire's value matters: the temperature of a stream at rest may not."""
    return kernel.wires.gate[wire] < 0 or kernel.values[kernel.wires.gate[wire]] != 0.0


def has_moved(kernel: Kernel, wire: int, mode: int) -> bool:
    """Whether a wire's source has left the value that its target last saw."""
    wires, run = kernel.wires, kernel.run
    if mode == SIGNALS_HELD and wires.is_signal[wire]:
        return False
    new = kernel.values[wires.source[wire]]
    allowed = run.strictness * (wires.tolerance[wire] + run.relative_tolerance * abs(new))
    return not abs(new - kernel.values[wires.target[wire]]) <= allowed and is_open(kernel, wire)


def sweep(kernel: Kernel, clock: Clock, block: int, mode: int) -> int:
    """One pass: call each component that is due, or one of whose inputs has moved."""
    wires, requested = kernel.wires, math.inf
    for component in rows(kernel.blocks.first_component, block):
        due = kernel.components.is_due[component] != 0
        if not due:
            for wire in range(wires.first[component], wires.watched_end[component]):
                if has_moved(kernel, wire, mode):
                    if not abs(kernel.values[wires.source[wire]]) < math.inf:
                        return NOT_FINITE
                    due = True
                    break
        if due and evaluate(kernel, clock, component, mode):
            return RAISED
        if kernel.components.requested_step[component] < requested:
            requested = kernel.components.requested_step[component]
    kernel.blocks.requested_step[block] = requested
    return SOLVED


def is_settled(kernel: Kernel, block: int, mode: int) -> bool:
    """Whether every torn wire gave what its target saw."""
    for tear in rows(kernel.tears.first, block):
        if has_moved(kernel, kernel.tears.wire[tear], mode):
            return False
    return True


def residual(kernel: Kernel, tear: int) -> float:
    """What a torn wire's source gives less what its target saw, weighted by its unit."""
    wire = kernel.tears.wire[tear]
    change = kernel.values[kernel.wires.source[wire]] - kernel.values[kernel.wires.target[wire]]
    return change * kernel.tears.weight[tear] if is_open(kernel, wire) else 0.0


def propose(kernel: Kernel, tear: int, guess: float) -> None:
    """Put a guess in the place of a source's value. The source will have to confirm it."""
    tears = kernel.tears
    kernel.values[kernel.wires.source[tears.wire[tear]]] = (
        guess if guess > tears.floor[tear] else tears.floor[tear]
    )
    kernel.components.is_due[tears.source_component[tear]] = 1
    kernel.components.is_due[tears.target_component[tear]] = 1


def extrapolate(kernel: Kernel, block: int, passes: int) -> bool:
    """Anderson's method on the last three passes. Return whether the loop converges briskly."""
    tears = kernel.tears
    # Sums of products of the residual r, its last change a, and the change before that b.
    rr, aa, ab, bb, ra, rb, before = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    for tear in rows(tears.first, block):
        given, r = kernel.values[kernel.wires.source[tears.wire[tear]]], residual(kernel, tear)
        a, b = r - tears.residual[tear], tears.residual_change[tear]
        rr, aa, ab, bb, ra, rb = rr + r * r, aa + a * a, ab + a * b, bb + b * b, ra + r * a, rb + r * b
        before += tears.residual[tear] * tears.residual[tear]
        tears.earlier_change[tear], tears.given_change[tear] = (
            tears.given_change[tear],
            given - tears.given[tear],
        )
        tears.given[tear], tears.residual[tear], tears.residual_change[tear] = given, r, a
    kernel.run.squared_residual = rr
    if passes == 1 or not aa > 0.0:
        return passes == 1
    brisk, determinant = rr < BRISK * before, aa * bb - ab * ab
    # A slow loop, as of a stream that recirculates, is extrapolated only once its residuals shrink along one line.
    in_line = (
        passes > 2 and rr < 0.9999 * before and rr - ra > 0.0 and (rr - ra) * (rr - ra) > 0.98 * rr * before
    )
    if brisk or in_line:
        last, earlier = ra / aa, 0.0
        if passes > 2 and determinant > 1e-3 * aa * bb:
            last, earlier = (ra * bb - rb * ab) / determinant, (rb * aa - ra * ab) / determinant
        for tear in rows(tears.first, block):
            # A wire that has only now begun to move carries news, such as a pump's start, and not an error.
            if tears.residual[tear] != 0.0 and tears.residual[tear] != tears.residual_change[tear]:
                move = last * tears.given_change[tear] + earlier * tears.earlier_change[tear]
                if abs(move) < tears.reach[tear]:
                    propose(kernel, tear, tears.given[tear] - move)
    return brisk


def keep_secant(kernel: Kernel, clock: Clock, block: int) -> None:
    """Keep how the residuals and the wires changed from the first pass to the second."""
    tears, squared = kernel.tears, 0.0
    for tear in rows(tears.first, block):
        tears.kept_residual[tear], tears.kept_given[tear] = (
            tears.residual_change[tear],
            tears.given_change[tear],
        )
        squared += tears.residual_change[tear] * tears.residual_change[tear]
    kernel.blocks.kept_scale[block], kernel.blocks.kept_dt[block] = 1.0 / squared, clock.dt


def follow_secant(kernel: Kernel, block: int) -> None:
    """After a first pass, guess by an earlier step's secant. In a loop that is nearly linear, that saves a pass."""
    tears, product = kernel.tears, 0.0
    for tear in rows(tears.first, block):
        product += tears.residual[tear] * tears.kept_residual[tear]
    share = product * kernel.blocks.kept_scale[block]
    if share * product > ALIGNED * kernel.run.squared_residual:
        for tear in rows(tears.first, block):
            move = share * tears.kept_given[tear]
            matters = abs(move) > kernel.wires.tolerance[tears.wire[tear]] and tears.residual[tear] != 0.0
            if matters and abs(move) < tears.reach[tear]:
                propose(kernel, tear, tears.given[tear] - move)


def may_substitute(kernel: Kernel, block: int) -> bool:
    """Whether substitution is worth trying: there is no implicit output, and no control signal was steep just now."""
    first = kernel.controls.first
    if first[block] == first[block + 1]:
        return True
    return kernel.controls.implicit_end[block] == first[block] and not kernel.blocks.needs_search[block]


def substitute(kernel: Kernel, clock: Clock, block: int, divisible: bool, mode: int) -> int:
    """Iterate a block, with its switches held, until it settles or stalls."""
    passes, slow, bound = 0, 0, 0.0
    while True:
        status = sweep(kernel, clock, block, mode)
        if status != SOLVED:
            return status
        if divisible and kernel.blocks.requested_step[block] * SLACK < clock.dt:
            return TOO_LONG
        if is_settled(kernel, block, mode):
            return SOLVED
        passes += 1
        if (
            slow >= PATIENCE and not kernel.run.squared_residual < 0.9999 * bound
        ) or passes >= kernel.run.max_iterations:
            return STALLED
        if not extrapolate(kernel, block, passes):
            slow += 1
        elif mode == FREE and passes == 2:
            keep_secant(kernel, clock, block)
        elif mode == FREE and passes == 1 and kernel.blocks.kept_dt[block] == clock.dt:
            follow_secant(kernel, block)
        bound = max(BRISK * bound, kernel.run.squared_residual)


def converge(kernel: Kernel, clock: Clock, block: int, divisible: bool) -> int:
    """Solve a block with its switches held: by substitution if that will do, or else by ``fallback.py``."""
    status = substitute(kernel, clock, block, divisible, FREE) if may_substitute(kernel, block) else STALLED
    if status == STALLED:
        kernel.run.block = block
        status = RAISED if invoke(kernel.run.fallback, kernel, 0, clock) else kernel.run.status
        if status == SOLVED and divisible and kernel.blocks.requested_step[block] * SLACK < clock.dt:
            return TOO_LONG
    return status


def renew_flows(kernel: Kernel, clock: Clock, block: int) -> bool:
    """Renew a loop's flows before its first component, as a rule a costly store, works with the old ones.

    What has a switch goes first, and then the rest. Return whether a component raised.
    """
    first, switches = kernel.blocks.first_component, kernel.switches.first
    for turn in range(2):
        for component in range(first[block] + 1, first[block + 1]):
            if (switches[component] < switches[component + 1]) == (turn == 0):
                if evaluate(kernel, clock, component, FREE):
                    return True
    return False
