"""An expression as code for the stack machine, with what is known of its unit.

A bare factor keeps its term's unit, with two exceptions that docs/units.md explains: it may be a conversion made by
hand, as in ``energy * 3.6``, or stand for a quantity whose unit was left out, as in ``350 * area``. A formula
remembers enough about its bare factors to recognise both when it meets another unit.
"""

import enum
import functools
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..base import units
from ..base.units import Unit
from . import machine

Code = list[tuple[int, Hashable]]
ROUNDED = 1e-3
"""How far a conversion made by hand may be from the exact one, as 0.278 is from 1 / 3.6."""
LEAST_ABSOLUTE = 200.0
"""From this many kelvin, a quantity in K is a temperature and not a difference."""


class Factor(enum.IntEnum):
    """What a term has been multiplied by, beside numbers that have units."""

    NONE = 0
    NUMBER = 1
    """A number typed in place, which as a rule is a pure one."""
    UNKNOWN = 2
    """A constant or a signal without a unit, which may stand for any."""


@dataclass
class Formula:
    """Code in postfix order. What ``LOAD`` refers to is up to whoever resolved the names."""

    code: Code = field(default_factory=list)
    unit: Unit | None = None
    """The unit of its value, if its bare factors are pure numbers."""
    factor: Factor = Factor.NONE
    by_hand: tuple[float, ...] = ()
    """The products that can be made from its bare factors. Any of them may be a conversion."""
    guessed: bool = False
    """Whether its bare factors probably carry units, so that ``unit`` must not be shown."""
    written: tuple[float, Unit] | None = None
    """The number and unit as they were typed, if it is nothing but a quantity."""
    typed: Unit | None = None
    """The unit of a quantity in it that is now counted in another, as ``"10 kWh"`` is in J."""
    levels: float | None = None
    """Of a temperature: 1 for a level, 0 for a difference, 2 for a sum of two levels, and None if it is open."""
    shifted: bool = False
    """Whether it holds a temperature typed in °F or K, whose value in °C is right only if it is a level."""
    doubts: tuple[str, ...] = ()
    """Warnings for whoever wrote it."""

    @classmethod
    def number(cls, value: float, unit: Unit | None = None) -> "Formula":
        """A constant, brought to base units if it has a unit."""
        if unit is None:
            return cls([(machine.NUMBER, float(value))], None, Factor.NUMBER)
        base = units.base(unit)
        scale, shift = units.conversion(unit, base)
        result = cls.known([(machine.NUMBER, value * scale + shift)], base)
        if units.is_kelvin(unit) and value * scale >= LEAST_ABSOLUTE:
            result.levels = 1.0
        result.written, result.shifted = (float(value), unit), bool(unit.offset and shift)
        result.typed = unit if scale != 1 and base.powers and not unit.offset else None
        return result

    @classmethod
    def known(cls, code: Code, unit: Unit | None) -> "Formula":
        """Code whose value is in ``unit``, or in any unit if that is None."""
        if unit is None:
            return cls(code, None, Factor.UNKNOWN)
        return cls(code, unit, levels=float(bool(unit.offset)) if units.is_temperature(unit) else None)

    @classmethod
    def load(cls, operand: Hashable, unit: Unit | None) -> "Formula":
        """The value of an operand."""
        return cls.known([(machine.LOAD, operand)], unit)

    def standing_for(self, operand: Hashable) -> "Formula":
        """The value of an operand that is worked out by this formula."""
        return replace(self, code=[(machine.LOAD, operand)], written=None, doubts=())

    @property
    def exact(self) -> bool:
        """Whether every number in it has a unit, so that its own is beyond doubt."""
        return self.unit is not None and not self.factor

    @property
    def constant(self) -> float | None:
        """The value, if it depends on nothing."""
        operation, argument = self.code[0]
        return argument if len(self.code) == 1 and operation == machine.NUMBER else None  # type: ignore[return-value]

    @property
    def operand(self) -> Hashable | None:
        """The operand, if the formula is nothing but that."""
        return self.code[0][1] if len(self.code) == 1 and self.code[0][0] == machine.LOAD else None

    def converts(self, ratio: float) -> bool:
        """Whether some of its bare factors multiply to ``ratio``."""
        return any(abs(product - ratio) <= ROUNDED * ratio for product in self.by_hand)

    def doubting(self, doubt: str) -> "Formula":
        """This with one more warning."""
        return replace(self, doubts=(*self.doubts, doubt))

    def flat(self) -> tuple[list[float], list[Hashable]]:
        """The code as the machine takes it, and its operands in order."""
        operands: dict[Hashable, int] = {}
        code: list[float] = []
        for operation, argument in self.code:
            index = operands.setdefault(argument, len(operands)) if operation == machine.LOAD else argument
            code += [operation, index]  # type: ignore[list-item]
        return code, list(operands)

    _flat = functools.cached_property(flat)

    def evaluate(self, value_of: Callable[[Hashable], float], time: float = math.nan) -> float:
        """The value, given the values of the operands."""
        if (operand := self.operand) is not None:
            return float(value_of(operand))
        code, operands = self._flat
        return machine.execute(code, [float(value_of(x)) for x in operands], time, [0.0] * len(self.code))

    def evaluate_each(self, columns: Mapping[Hashable, Sequence[float]], count: int) -> list[float]:
        """``count`` values, given as many of each operand."""
        (code, operands), stack = self._flat, [0.0] * len(self.code)
        if code[::2] == [machine.LOAD, machine.NUMBER, machine.MULTIPLY]:  # most are a total in another unit
            return [x * code[3] for x in columns[operands[0]]]
        rows: Any = zip(*(columns[x] for x in operands), strict=True) if operands else [()] * count
        return [machine.execute(code, row, math.nan, stack) for row in rows]

    def scaled(self, scale: float, shift: float = 0.0, unit: Unit | None = None) -> "Formula":
        """``scale`` times this, plus ``shift``, under another unit if one is given."""
        code = self.code
        if not math.isclose(scale, 1, rel_tol=1e-13):
            code = _joined(machine.MULTIPLY, [code, [(machine.NUMBER, scale)]])
        if shift:
            code = _joined(machine.ADD, [code, [(machine.NUMBER, shift)]])
        return replace(self, code=code, unit=unit or self.unit)


def _joined(operation: int, parts: Sequence[Code]) -> Code:
    code = [instruction for part in parts for instruction in part]
    code.append((operation, 0.0))
    if len(code) == len(parts) + 1 and all(part[0][0] == machine.NUMBER for part in parts):
        return [(machine.NUMBER, Formula(code).evaluate(lambda operand: math.nan))]
    return code


def apply(operation: int, arguments: Sequence[Formula], like: Formula) -> Formula:
    """An operation of the machine, whose result has the unit and the history of ``like``."""
    doubts = tuple(dict.fromkeys(doubt for argument in (*arguments, like) for doubt in argument.doubts))
    code = _joined(operation, [argument.code for argument in arguments])
    return replace(like, code=code, written=None, doubts=doubts)
