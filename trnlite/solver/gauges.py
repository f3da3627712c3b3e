"""Takes from the kernel's memory, in one operation, all that is wanted of it at the end of a month."""

import itertools

import numpy as np

from ..api.fields import Array
from ..plan.figures import Statistic
from .balance import Balance
from .layout import Layout


class Gauges:
    """Knows where those numbers lie. That follows from the wiring, so it serves many runs."""

    def __init__(self, layout: Layout, balance: Balance) -> None:
        image, statistics = layout.image, list(layout.plan.figures.statistics)
        self._step, self._balance = layout.plan.timeline.step, balance
        self.summed = {
            s: layout.signal_rows[layout.cell(s.port)] for s in statistics if s.kind in ("total", "mean")
        }
        """The row in ``Signals`` of each statistic that is an integral."""
        self._others = [s for s in statistics if s not in self.summed]

        def start(group: str, table: str) -> int:
            return image.spans[image.cell_of(group, table)][0]

        others = [
            image.head + layout.cell(s.port)
            if s.kind == "final"
            else start("recording", "least" if s.kind == "min" else "greatest") + layout.extreme_rows[s.port]
            for s in self._others
        ]
        rows = np.array([*self.summed.values(), *balance.rows], dtype=int)
        parts = (
            start("signals", "totals") + rows, start("signals", "sums") + rows, np.array(others, dtype=int),
            image.head + balance.cells, start("streams", "enthalpy") + np.arange(len(layout.stream_rows)),
        )  # fmt: skip
        self._cells, ends = np.concatenate(parts), np.cumsum([0, *map(len, parts)]).tolist()
        self._totals, self._sums, self._as_they_are, self._held, self._carried = itertools.starmap(
            slice, itertools.pairwise(ends)
        )

    def read(self, memory: Array) -> Array:
        """A reading of them all."""
        return memory.take(self._cells)

    def _integrals(self, readings: Array) -> Array:
        return (readings[:, self._totals] + readings[:, self._sums]) * self._step

    def statistics(self, readings: Array, seconds: list[float]) -> dict[Statistic, list[float]]:
        """Each statistic's value over the spans between some readings, which are the rows of an array."""
        integrals = self._integrals(readings)[:, : len(self.summed)]
        found: dict[Statistic, list[float]] = {
            s: [x / length for x, length in zip(values, seconds, strict=True)] if s.kind == "mean" else values
            for s, values in zip(self.summed, (integrals[1:] - integrals[:-1]).T.tolist(), strict=True)
        }
        return found | dict(zip(self._others, readings[1:, self._as_they_are].T.tolist(), strict=True))

    def amounts(self, readings: Array) -> Array:
        """For each reading, the joules of each of the balance's terms and streams."""
        terms = self._balance.terms(readings[:, self._held], self._integrals(readings)[:, len(self.summed) :])
        return np.concatenate([terms, readings[:, self._carried]], axis=1)
