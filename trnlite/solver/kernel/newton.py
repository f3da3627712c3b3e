"""A damped Newton's method on a loop's torn wires, with Broyden's update between Jacobians.

One pass over the loop maps guesses for the torn wires to new values. The residual is the difference.
"""

import math

from ...api.component import Clock
from .substitution import SEARCHING, is_settled, propose, residual, sweep
from .tables import MOST_UNKNOWNS, NOT_FINITE, RAISED, SOLVED, STALLED, Kernel, rows

NUDGE = 1e-4
"""The step of the finite differences, in kelvin or its like."""
MOST_STEPS = 30
MOST_CUTS = 5
"""Times that a line search may cut a move to a quarter."""
MOST_SETBACKS = 4
"""Steps along which the residual may fail to fall before the method gives up."""


def _pass_at(kernel: Kernel, clock: Clock, block: int, length: float) -> float:
    """Pass over the loop ``length`` along ``move``. Return the squared residual, or -1 if a component raised."""
    newton, total = kernel.newton, 0.0
    for i in range(newton.size):
        tear = newton.tear[i]
        propose(kernel, tear, newton.point[i] + length * newton.move[i] / kernel.tears.weight[tear])
    for component in rows(kernel.blocks.first_component, block):
        kernel.components.is_due[component] = 1
    kernel.run.passes_left -= 1
    status = sweep(kernel, clock, block, SEARCHING)
    for i in range(newton.size):
        newton.new_residual[i] = residual(kernel, newton.tear[i])
        total += newton.new_residual[i] * newton.new_residual[i]
    return -1.0 if status == RAISED else total if total < math.inf and status != NOT_FINITE else math.inf


def _accept(kernel: Kernel, learn: bool) -> None:
    """Make the last pass the best guess. With ``learn``, correct the Jacobian so that it explains the step."""
    newton, size, squared = kernel.newton, kernel.newton.size, 0.0
    for i in range(size):
        tear = newton.tear[i]
        seen = kernel.values[kernel.wires.target[kernel.tears.wire[tear]]]
        newton.move[i], newton.point[i] = (seen - newton.point[i]) * kernel.tears.weight[tear], seen
        squared += newton.move[i] * newton.move[i]
    for i in range(size):
        if learn and squared > 0.0:
            surprise = newton.new_residual[i] - newton.residual[i]
            for j in range(size):
                surprise -= newton.jacobian[i * size + j] * newton.move[j]
            for j in range(size):
                newton.jacobian[i * size + j] += surprise * newton.move[j] / squared
        newton.residual[i] = newton.new_residual[i]


def _differentiate(kernel: Kernel, clock: Clock, block: int, everything: bool) -> bool:
    """Find the Jacobian, at first only for the wires that are moving. Return whether a component raised."""
    newton, size = kernel.newton, kernel.newton.size
    newton.block = block
    for j in range(size):
        nudge, known = (-NUDGE if newton.residual[j] < 0.0 and newton.point[j] > 0.0 else NUDGE), False
        if everything or newton.residual[j] != 0.0:
            for i in range(size):
                newton.move[i] = nudge if i == j else 0.0
            squared = _pass_at(kernel, clock, block, 1.0)
            if squared < 0.0:
                return True
            known = squared < math.inf
        for i in range(size):
            newton.jacobian[i * size + j] = (
                (newton.new_residual[i] - newton.residual[i]) / nudge if known else 0.0
            )
        if not known or (newton.new_residual[j] == 0.0 and newton.residual[j] == 0.0):
            newton.jacobian[j * size + j] = -1.0
    return False


def _solve_for_move(kernel: Kernel) -> float:
    """Gaussian elimination with pivoting. Return the share of the move that stays within every wire's reach."""
    newton, size, matrix, move = kernel.newton, kernel.newton.size, kernel.newton.factors, kernel.newton.move
    for i in range(size):
        for j in range(size):  # the shift makes a loop that only creeps move far, and in the right direction
            matrix[i * size + j] = newton.jacobian[i * size + j] - (1e-5 if i == j else 0.0)
        move[i] = -newton.residual[i]
    for j in range(size):
        best = j
        for i in range(j + 1, size):
            best = i if abs(matrix[i * size + j]) > abs(matrix[best * size + j]) else best
        for k in range(j, size):
            matrix[j * size + k], matrix[best * size + k] = matrix[best * size + k], matrix[j * size + k]
        move[j], move[best] = move[best], move[j]
        for i in range(size):
            factor = 0.0 if i == j else matrix[i * size + j] / matrix[j * size + j]
            for k in range(j, size):
                matrix[i * size + k] -= factor * matrix[j * size + k]
            move[i] -= factor * move[j]
    length = 1.0
    for i in range(size):
        move[i] /= matrix[i * size + i]
        if not abs(move[i]) < math.inf:
            move[i] = newton.residual[i]
        reach = kernel.tears.reach[newton.tear[i]] * kernel.tears.weight[newton.tear[i]]
        length = reach / abs(move[i]) if length * abs(move[i]) > reach else length
    return length


def _has_turned(kernel: Kernel) -> bool:
    """Whether the last pass's residual points against that of the best guess."""
    newton, product = kernel.newton, 0.0
    for i in range(newton.size):
        product += newton.new_residual[i] * newton.residual[i]
    return product < 0.0


def _search_line(kernel: Kernel, clock: Clock, block: int, length: float, best: float) -> tuple[float, bool]:
    """Shorten a move that made things worse. Return the squared residual, and whether to go there even if it is worse.

    A stream that circles through a small load has the same residual everywhere, until a valve begins to open. If one
    move overshoots that place and the next falls short of it, only the first is a place from which to go on.
    """
    squared = math.inf
    for _ in range(MOST_CUTS):
        has_overshot, length = _has_turned(kernel), 0.25 * length
        squared = _pass_at(kernel, clock, block, length)
        if squared <= 1.0001 * best:
            if has_overshot and squared > 0.999 * best and not _has_turned(kernel):
                return _pass_at(kernel, clock, block, 4.0 * length), True
            break
    return squared, squared > 1.0001 * best and _has_turned(kernel)


def _begin(kernel: Kernel, block: int) -> None:
    newton, tears = kernel.newton, kernel.tears
    newton.size = 0
    for tear in rows(tears.first, block):
        if not tears.is_repeat[tear] and newton.size < MOST_UNKNOWNS:
            newton.tear[newton.size], newton.move[newton.size] = tear, 0.0
            newton.point[newton.size] = kernel.values[kernel.wires.source[tears.wire[tear]]]
            newton.size += 1


def solve_by_newton(kernel: Kernel, clock: Clock, block: int) -> int:
    """Settle a block's torn wires, with its switches and the levels of any search held."""
    _begin(kernel, block)
    best, setbacks, stale = _pass_at(kernel, clock, block, 0.0), 0, kernel.newton.block != block
    _accept(kernel, False)
    for _ in range(MOST_STEPS if kernel.run.max_iterations > MOST_STEPS else kernel.run.max_iterations):
        if best < 0.0 or is_settled(kernel, block, SEARCHING):
            break
        if setbacks == MOST_SETBACKS or kernel.run.passes_left < 0 or best == math.inf:
            return STALLED
        if stale and _differentiate(kernel, clock, block, setbacks > 0):
            return RAISED
        length = _solve_for_move(kernel)
        squared, is_forced = _pass_at(kernel, clock, block, length), False
        if stale and squared > 1.0001 * best:  # a fresh Jacobian's direction is worth a line search
            squared, is_forced = _search_line(kernel, clock, block, length, best)
        if is_forced:
            best, setbacks = squared, setbacks + 1
        elif (
            squared > 1.0001 * best
        ):  # go back, or if the Jacobian was fresh, on by a step of plain substitution
            for i in range(kernel.newton.size):
                kernel.newton.move[i] = kernel.newton.residual[i]
            best = _pass_at(kernel, clock, block, 1.0 if stale else 0.0)
            setbacks, stale = setbacks + stale, True
        else:
            stale, best = squared > 0.25 * best, squared
        _accept(kernel, not stale)
    return RAISED if best < 0.0 else SOLVED if is_settled(kernel, block, SEARCHING) else STALLED
