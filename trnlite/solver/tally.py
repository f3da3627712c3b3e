"""Reads the kernel's running sums month by month, for the summary and the energy balance."""

import functools
import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from ..api.fields import Array
from ..base.timeline import DAY
from ..plan.figures import Period
from .program import Program

_JOINS: dict[str, Any] = {"total": sum, "mean": sum, "min": min, "max": max, "final": lambda each: each[-1]}


class Mark(NamedTuple):
    """The state of the sums at the end of a month, or at the start of the run."""

    done: int
    month: int
    reading: Array


class Tally:
    """Integrals over time of what the summary and the energy balance need, at the end of each month."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self._marks = [Mark(0, 0, program.gauges.read(program.memory))]
        self._reset_extremes()

    def save(self) -> Any:
        """What ``restore`` needs to bring the tally back to this moment."""
        return tuple(self._marks)

    def restore(self, saved: Any) -> None:
        """Go back to what ``save`` gave."""
        self._marks = list(saved)

    def _reset_extremes(self) -> None:
        if self.program.layout.extreme_rows:
            recording = self.program.kernel.recording
            recording.least[:], recording.greatest[:] = math.inf, -math.inf

    def close_month(self, month: int, done: int) -> None:
        """Note the sums after step number ``done``, if there have been steps since the last call."""
        if done != self._marks[-1].done:
            self._marks.append(Mark(done, month, self.program.gauges.read(self.program.memory)))
            self._reset_extremes()

    def totals(self) -> "Totals":
        """What the months so far come to."""
        return Totals(self.program, self._marks)


class Totals:
    """The statistics of a run's months, and its energy balance."""

    def __init__(self, program: Program, marks: list[Mark]) -> None:
        self.program, self.layout, self.plan = program, program.layout, program.plan
        step, signals = self.plan.timeline.step, program.kernel.signals
        self.sums: Array = (signals.totals[:] + signals.sums[:]) * step
        """The integral of every signal."""
        self.index = [mark.month for mark in marks[1:]]
        """Each month's number from January of the run's first year."""
        self.seconds = [(mark.done - before.done) * step for before, mark in itertools.pairwise(marks)]
        self._readings = np.array([mark.reading for mark in marks])
        self.by_month = program.gauges.statistics(self._readings, self.seconds)
        """Each statistic's values."""

    @functools.cached_property
    def months(self) -> list[Period]:
        """The statistics of each month."""
        return [
            Period(seconds, month, {statistic: values[row] for statistic, values in self.by_month.items()})
            for row, (seconds, month) in enumerate(zip(self.seconds, self.index, strict=True))
        ]

    def _joined(self, span: slice) -> Period:
        """The statistics of some months together."""
        lengths = self.seconds[span]
        period = Period(sum(lengths))
        for statistic, values in self.by_month.items():
            each = values[span] or [math.nan]
            if statistic.kind == "mean" and lengths:
                each = [x * seconds / period.seconds for x, seconds in zip(each, lengths, strict=True)]
            period.known[statistic] = _JOINS[statistic.kind](each)
        return period

    def whole(self) -> Period:
        """The statistics of all the months together."""
        period = self._joined(slice(None))
        for statistic, row in self.program.gauges.summed.items() if period.seconds else ():
            total = self.sums.item(row)  # the running sum, with no further rounding
            period.known[statistic] = total / (period.seconds if statistic.kind == "mean" else 1)
        return period

    def years(self) -> dict[str, Period]:
        """The statistics of each year by its label. Years are the calendar's, unless the run starts with a month."""
        timeline, first = self.plan.timeline, self.index[0]
        shift = first if timeline.offset in timeline.month_edges() else 0
        years = {}
        for number, group in itertools.groupby(self.index, lambda month: (month - shift) // 12):
            months = list(group)
            period = self._joined(slice(self.index.index(months[0]), self.index.index(months[-1]) + 1))
            label = str(timeline.year + number if timeline.year and not shift else number + 1)
            years[label + f" ({period.seconds / DAY:.0f} d)" * (period.seconds < 364 * DAY)] = period
        return years

    def energy(self) -> tuple[dict[str, Any], list[str]]:
        """The flows of energy in kWh by month, each component's residual, the error overall, and warnings."""
        balance, exchanged = (
            self.program.balance,
            self.program.kernel.streams.throughput * self.plan.timeline.step,
        )
        amounts = self.program.gauges.amounts(self._readings)
        details, warnings = balance.close(amounts, exchanged, self.plan.settings["tolerance"])
        return details, warnings + balance.mass_warnings(self.sums)
