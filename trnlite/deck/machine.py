"""The stack machine that evaluates expressions, in Python for constants and compiled for signals.

No operation raises: what has no value gives NaN, so that ``if`` can pass over it.
"""

import math

from ..api.component import Clock, Component
from ..api.fields import Array, Input, Output

NUMBER, LOAD, TIME, IF = range(4)
ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, POWER, MIN, MAX, ATAN2, FMOD = range(4, 14)
LESS, LESS_EQUAL, GREATER, GREATER_EQUAL, EQUAL, UNEQUAL, AND, OR = range(14, 22)
NEGATE, NOT, ABS, SIGN, SQRT, EXP, LOG, LOG10, FLOOR, CEIL, TRUNC, ROUND = range(22, 34)
SIN, COS, TAN, ASIN, ACOS, ATAN, TANH = range(34, 41)
_WHOLE = 2.0**52


def _floor(a: float) -> float:
    return float(math.floor(a)) if abs(a) < _WHOLE else a


def _power(a: float, b: float) -> float:
    if a == 0.0:
        return math.inf if b < 0.0 else 1.0 if b == 0.0 else 0.0
    if a < 0.0 and b != _floor(b):
        return math.nan
    return math.inf if b * math.log(abs(a)) > 709.0 else math.pow(a, b)


def binary(operation: int, a: float, b: float) -> float:
    """Apply an operation that takes two operands."""
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == MULTIPLY:
        return a * b
    if operation == DIVIDE:
        return a / b if b != 0.0 else a * math.inf
    if operation == AND and (a == 0.0 or b == 0.0):
        return 0.0
    if operation == OR and (abs(a) > 0.0 or abs(b) > 0.0):
        return 1.0
    if a != a or b != b:
        return math.nan
    if operation == MIN:
        return a if a < b else b
    if operation == MAX:
        return a if a > b else b
    if operation == MODULO:
        return a % b if b != 0.0 else math.nan
    if operation == FMOD:
        return math.copysign(abs(a) % abs(b), a) if b != 0.0 else math.nan
    if operation == POWER:
        return _power(a, b)
    if operation == ATAN2:
        return math.atan2(a, b)
    if a < b:
        true = operation == LESS or operation == LESS_EQUAL or operation == UNEQUAL
    elif a > b:
        true = operation == GREATER or operation == GREATER_EQUAL or operation == UNEQUAL
    else:
        true = operation == LESS_EQUAL or operation == GREATER_EQUAL or operation == EQUAL
    return 1.0 if true or operation == AND else 0.0


def _circular(operation: int, a: float) -> float:
    if operation == ATAN:
        return math.atan(a)
    if operation == TANH:
        return math.tanh(a)
    if abs(a) == math.inf or (operation >= ASIN and abs(a) > 1.0):
        return math.nan
    if operation == SIN:
        return math.sin(a)
    if operation == COS:
        return math.cos(a)
    if operation == TAN:
        return math.tan(a)
    return math.asin(a) if operation == ASIN else math.acos(a)


def unary(operation: int, a: float) -> float:
    """Apply an operation that takes one operand."""
    if operation == NEGATE or a != a:
        return -a
    if operation >= SIN:
        return _circular(operation, a)
    if operation == NOT:
        return 1.0 if a == 0.0 else 0.0
    if operation == ABS:
        return abs(a)
    if operation == SIGN:
        return 1.0 if a > 0.0 else -1.0 if a < 0.0 else 0.0
    if operation == EXP:
        return math.exp(a) if a < 709.0 else math.inf
    if operation == ROUND:
        return _floor(a + 0.5)
    if operation >= FLOOR:
        return _floor(a) if operation == FLOOR or (operation == TRUNC and a > 0.0) else -_floor(-a)
    if a <= 0.0:
        return math.nan if a < 0.0 else 0.0 if operation == SQRT else -math.inf
    return math.sqrt(a) if operation == SQRT else math.log(a) if operation == LOG else math.log10(a)


Numbers = Array | list[float]


def execute(code: Numbers, operands: Numbers, time: float, stack: Numbers) -> float:
    """Run ``code``, which holds an operation and its argument by turns."""
    top, at = -1, 0
    while at < len(code):
        operation, argument = int(code[at]), code[at + 1]
        at += 2
        if operation <= TIME:
            top += 1
            stack[top] = (
                operands[int(argument)] if operation == LOAD else time if operation == TIME else argument
            )
        elif operation == IF:
            top -= 2
            if stack[top] == stack[top]:
                stack[top] = stack[top + 1] if stack[top] != 0.0 else stack[top + 2]
        elif operation < NEGATE:
            top -= 1
            stack[top] = binary(operation, stack[top], stack[top + 1])
        else:
            stack[top] = unary(operation, stack[top])
    return stack[0]


class Calculation(Component):
    """An expression of ports, as a component of its own."""

    operands = Input(None, many=True)
    value = Output(None, record=False)
    code: Array
    stack: Array

    def step(self, clock: Clock) -> None:
        self.value = execute(self.code, self.operands, clock.time, self.stack)
