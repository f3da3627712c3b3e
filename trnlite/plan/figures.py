"""The figures of a run: ``[summary]``, read before it and worked out from its tallies afterwards."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..api.fields import Output
from ..base import units
from ..base.errors import AlreadyReported, InputError
from ..deck import values
from ..deck.conversion import as_heat, labelled, shown, simplified
from ..deck.formula import Formula
from ..deck.syntax import Tree
from .checker import check_name
from .nodes import Port
from .wiring import Wiring


class Statistic(NamedTuple):
    """``total`` (value × seconds), ``mean``, ``min``, ``max`` or ``final`` of a port."""

    kind: str
    port: Port


@dataclass
class Period:
    """The statistics of the whole run, or of one of its calendar months."""

    seconds: float
    month: int = 0
    """The month's number from January of the run's first year, from 0."""
    known: dict[Hashable, float] = field(default_factory=dict)


class Figures:
    """Named formulas over the statistics of ports."""

    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self.scope = replace(wiring.checker.scope_of(self._named), statistic=self._statistic)
        self.statistics: dict[Statistic, units.Unit | None] = {}
        """Each with the unit of its signal."""
        self.formulas: dict[str, Formula | None] = {}
        self.labels: dict[str, str] = {}
        """The words that the deck gives some figures, for the terminal and the report."""
        self._waiting: list[str] = []
        self._written = wiring.checker.deck.table("summary") or self._main_flows()
        for name in self._written:
            if name not in self.formulas:
                self._read(name)

    def _main_flows(self) -> dict[str, str]:
        return {
            f"{node.name}_{name}": f"total({node.name}.{name})"
            for _, node in sorted(self.wiring.nodes.items())
            for name, declared in node.fields.items()
            if isinstance(declared, Output)
            and declared.unit == "W"
            and declared.record
            and declared.size is None
        }

    def _read(self, name: str) -> None:
        result = None
        self._waiting.append(name)
        with self.wiring.checker.at(("summary", name), self._written[name]):
            if not str(name).isprintable() or not name:
                check_name(name)
            written = self._written[name]
            if isinstance(written, dict) and isinstance(written.get("label"), str):
                self.labels[name], written = (
                    written["label"],
                    {k: x for k, x in written.items() if k != "label"},
                )
            written = written["value"] if isinstance(written, dict) and set(written) == {"value"} else written
            result = self._in_own_unit(written) if isinstance(written, dict) else shown(self.read(written))
            result = values.reported(result, self.scope)
        self._waiting.pop()
        self.formulas[name] = result

    def _in_own_unit(self, table: dict[str, Any]) -> Formula:
        """A figure written with the unit that it is wanted in."""
        if set(table) != {"value", "unit"} or not isinstance(table["unit"], str):
            raise InputError(
                'a figure with a unit is written { value = "total(tank.loss)", unit = "MJ" }, and may have a label.'
            )
        return labelled(self.read(table["value"]), table["unit"])

    def read(self, value: Any) -> Formula:
        """The formula of an expression of statistics, figures, constants and parameters."""
        return values.formula(value, self.scope)

    def _named(self, name: str) -> Formula:
        checker = self.wiring.checker
        if name in self._written and not (name in self._waiting[-1:] and name in checker.constants):
            if name in self._waiting:
                raise InputError(f"it depends on itself: {' -> '.join([*self._waiting, name])}.")
            if name not in self.formulas:
                self._read(name)
            if (figure := self.formulas[name]) is None:
                raise AlreadyReported
            return figure if figure.constant is not None else figure.standing_for(name)
        if "." not in name and name != "time":
            return checker.constant(name, tuple(self._written))
        read = self.wiring.named(name)
        if read.constant is None:
            raise InputError(
                f'"{name}" changes through the run. Write total({name}), mean, min, max or final.', "signal"
            )
        return read

    def _statistic(self, kind: str, tree: Tree) -> Formula:
        return self.statistic(kind, self.wiring.scope.translate(tree))

    def statistic(self, kind: str, signal: Formula) -> Formula:
        """The formula of a signal's ``total``, ``mean``, ``min``, ``max`` or ``final`` value."""
        signal = values.reported(simplified(signal), self.scope)
        name = f"(summary {len(self.wiring.nodes)})"
        statistic = Statistic(kind, self.wiring.calculate(signal, name, "an expression of the summary"))
        self.statistics.setdefault(statistic, signal.unit)
        result = signal.standing_for(statistic)
        if kind == "total":
            unit, factor = units.integral(signal.unit or units.ONE)
            result = replace(
                result.scaled(factor), unit=signal.unit and unit, levels=None, shifted=False, typed=None
            )
        return as_heat(result)

    def value(self, formula: Formula, period: Period) -> float:
        """A formula's value over a period. What is undefined is NaN."""

        def operand(name: Hashable) -> float:
            if name not in period.known:
                figure = self.formulas[str(name)]
                period.known[name] = self.value(figure, period) if figure else math.nan
            return period.known[name]

        result = formula.evaluate(operand)
        return result if math.isfinite(result) else math.nan

    def summary(self, period: Period) -> dict[str, float]:
        """All the figures over a period, in the deck's order."""
        for name, formula in self.formulas.items():
            period.known[name] = self.value(formula, period) if formula else math.nan
        return {name: period.known[name] for name in self._written}

    def table(self, statistics: Mapping[Statistic, list[float]], count: int) -> dict[str, list[float]]:
        """Each figure over ``count`` periods, from each statistic over them."""
        columns: dict[Any, list[float]] = dict(statistics)
        for name, formula in self.formulas.items():  # each comes after those that it uses
            found = formula.evaluate_each(columns, count) if formula else [math.nan] * count
            columns[name] = [x if math.isfinite(x) else math.nan for x in found]
        return {name: columns[name] for name in self.formulas}

    def units(self) -> dict[str, str]:
        """The unit of each figure; empty if it is not known."""
        return {
            name: f.unit.text if f and f.unit and not f.guessed else "" for name, f in self.formulas.items()
        }
