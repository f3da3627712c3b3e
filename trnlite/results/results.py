"""The results of a run."""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..api.fields import Array
from ..base import units
from ..base.errors import InputError, suggest
from ..base.timeline import TYPICAL_YEAR, Timeline


@dataclass(frozen=True)
class SeriesInfo:
    """A series' unit and description, and its ``kind``: ``"mean"`` over each interval, or value at its ``"end"``."""

    units: str
    long_name: str
    kind: str


@dataclass
class SeriesInMemory:
    """Gives some rows of a series by its name."""

    arrays: dict[str, Array]

    def __call__(self, name: str, rows: slice) -> Array:
        return self.arrays[name][rows]


@dataclass
class SeriesInBuffer:
    """The same, for series that are lines of one array. A line whose values lie apart is copied, once."""

    buffer: Array
    lines: dict[str, int | slice]
    _taken: dict[str, Array] = field(default_factory=dict)

    def __call__(self, name: str, rows: slice) -> Array:
        if name not in self._taken:
            lines = self.buffer[self.lines[name]]
            self._taken[name] = (lines if lines.strides[-1] == lines.itemsize else lines.copy()).T
        return self._taken[name][rows]


class NoSuchSeries(InputError, KeyError):
    """A series was asked for that the results do not hold."""

    __str__ = InputError.__str__


class Results:
    """Figures and series of a run. ``results["tank.temp_top"]`` is an array with a value for each of ``time``."""

    def __init__(
        self,
        details: dict[str, Any],
        series: dict[str, SeriesInfo],
        rows: int,
        fetch: Callable[[str, slice], Array],
        path: Path | None = None,
    ) -> None:
        self.details = details
        """The result file's root attributes, as docs/results.md describes them."""
        self.series = series
        """Each recorded series by name."""
        self.path = path
        """The result file, if there is one."""
        self._rows, self._fetch = rows, fetch
        solver = details.get("solver", {})
        self.title: str = details["title"]
        self.complete: bool = details.get("complete", False)
        """Whether the run reached its end."""
        self.summary: dict[str, float] = details.get("summary", {})
        """The figures of ``[summary]`` and ``[economics]``. One that is undefined is NaN."""
        self.summary_units: dict[str, str] = details.get("summary_units", {})
        """The unit of each figure."""
        self.notes: dict[str, float] = {
            label: note["value"] for label, note in details.get("notes", {}).items()
        }
        """The lines that components add under the summary, such as the hours of stagnation."""
        self.warnings: list[str] = details.get("warnings", [])
        """What to know before trusting the figures."""
        self.steps: int = solver.get("steps", 0)
        """The number of steps taken."""
        self.unconverged_steps: int = solver.get("unconverged_steps", 0)
        """Those of them in which the solver found no solution."""
        self.balance_error: float = solver.get("balance_error", math.nan)
        """The energy that is unaccounted for, as a fraction of what passed through the system."""
        self.timeline = Timeline(**{k: v for k, v in details["timeline"].items() if k != "record_every"})

    @property
    def time(self) -> Array:
        """The end of each recorded interval, in seconds from the start."""
        return row_times(self.timeline, self.details["timeline"]["record_every"], 0, self._rows)

    def __getitem__(self, name: str) -> Array:
        return self.time if name == "time" else self._series(name, slice(None))

    def _series(self, name: str, rows: slice) -> Array:
        if name in self.series:
            return self._fetch(name, rows)
        element = re.fullmatch(r"(.+)\[(-?\d+)\](.*)", str(name))
        if element and element[1] + element[3] in self.series:
            values = self._fetch(element[1] + element[3], rows)
            if values.ndim == 2 and -values.shape[1] <= int(element[2]) < values.shape[1]:
                return values[:, int(element[2])]
        ending = next((known for known in self.series if known.endswith(f".{name}")), "")
        hint = suggest(ending or str(name), self.series) or " Name it in simulation.record."
        if name in self.summary and not ending:
            hint = " That is a figure of the summary, which has values only by month."
        raise NoSuchSeries(f'The results have no series "{name}".{hint}')

    def __contains__(self, name: object) -> bool:
        return name in self.series

    def __iter__(self) -> Iterator[str]:
        return iter(self.series)

    def keys(self) -> list[str]:
        """The names of the recorded series."""
        return list(self.series)

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={value:.6g}" for name, value in list(self.summary.items())[:12])
        return f"<Results of {self.steps} steps, {len(self.series)} series: {figures}>"

    def columns(self, names: Iterable[str] | None = None) -> Iterator[tuple[str, Array, SeriesInfo]]:
        """Yield the name, values and description of series, with a column for each element of an array."""
        return self._columns(names, slice(None))

    def _columns(self, names: Iterable[str] | None, rows: slice) -> Iterator[tuple[str, Array, SeriesInfo]]:
        for name in self.series if names is None else [names] if isinstance(names, str) else names:
            values = self._series(name, rows)
            info = self.series.get(name) or self.series[re.sub(r"\[-?\d+\]", "", name)]
            if values.ndim == 1:
                yield name, values, info
            else:
                yield from ((f"{name}[{index}]", column, info) for index, column in enumerate(values.T))

    def to_dataframe(self, names: Iterable[str] | None = None, *, stamp: str = "end") -> Any:
        """The series as a pandas table, indexed by the ``"end"``, ``"middle"`` or ``"start"`` of each interval.

        pandas puts midnight in the day that it begins, so resample a table with ``stamp="start"``.
        """
        import pandas as pd

        shares = {"end": 0.0, "middle": 0.5, "start": 1.0}
        if stamp not in shares:
            raise InputError(f'stamp is "end", "middle" or "start", not "{stamp}".')
        times = self.time - shares[stamp] * np.diff(self.time, prepend=0.0)
        index = pd.DatetimeIndex(self.timeline.datetimes(times), name="time")
        return pd.DataFrame({name: values for name, values, _ in self.columns(names)}, index=index)

    def over(self, edges: Array, values: Array, info: SeriesInfo, totals: bool = False) -> tuple[Array, str]:
        """A series over the periods between ``edges``, with its unit: end values, means, or totals of rates."""
        return over_periods(np.concatenate([[0.0], self.time]), edges, values, info, totals)

    def to_csv(
        self, path: str | os.PathLike[str], names: Iterable[str] | None = None, *, by: str = "step",
        totals: bool = True, delimiter: str = ",", decimal: str = ".",
        progress: Callable[[str, float | None], None] | None = None,
    ) -> None:  # fmt: skip
        """Write series by recorded ``"step"``, or by ``"hour"``, ``"day"`` or ``"month"`` as ``monthly`` has them."""
        from .export import export

        export(self, Path(path), names, by, totals, delimiter, decimal, progress)

    def _repr_html_(self) -> str:
        import html

        rows = "".join(
            f'<tr><th style="text-align:left">{html.escape(name)}</th>'
            f"<td>{'undefined' if math.isnan(x) else f'{x:.5g}'}"
            f'</td><td style="text-align:left">{html.escape(shown_unit(self.summary_units.get(name, "")))}</td></tr>'
            for name, x in self.summary.items()
        )
        health = f"{self.steps} steps, {self.unconverged_steps} unconverged; balance error {self.balance_error:.1e}"
        warnings = "".join(f"<p>Warning: {html.escape(warning)}</p>" for warning in self.warnings)
        return f"{warnings}<table><caption>{html.escape(self.title)}</caption>{rows}</table><p>{health}</p>"

    def monthly(self) -> Any:
        """A pandas table with a row for each calendar month: the summary's figures, then the series.

        Powers and flows are totals, as from ``total()``; other signals are means, and states end values. The units
        are in ``attrs["units"]``.
        """
        import pandas as pd

        months = self.details.get("months", {"index": [], "seconds": [], "summary": {}})
        table, labels = (
            dict(months["summary"]),
            {name: self.summary_units[name] for name in months["summary"]},
        )
        edges = np.concatenate([[0.0], np.cumsum(months["seconds"])])
        for name, values, info in self.columns() if self._rows else ():
            table[name], labels[name] = self.over(edges, values, info, totals=True)
        first = self.timeline.year or TYPICAL_YEAR
        index = [
            pd.Period(year=first + month // 12, month=month % 12 + 1, freq="M") for month in months["index"]
        ]
        frame = pd.DataFrame(table, index=pd.PeriodIndex(index, freq="M", name="month"))
        frame.attrs["units"] = labels
        return frame


def over_periods(
    times: Array, edges: Array, values: Array, info: SeriesInfo, totals: bool
) -> tuple[Array, str]:
    """``Results.over`` for values whose intervals lie between ``times``."""
    if info.kind == "end":
        return values[np.clip(np.searchsorted(times[1:], edges[1:] + 1e-6) - 1, 0, None)], info.units
    integrals = np.diff(np.interp(edges, times, np.concatenate([[0.0], np.cumsum(values * np.diff(times))])))
    unit, factor = units.total_unit(info.units)
    if totals and unit in ("kWh", "kWh/m2", "kg", "m3"):
        return integrals * factor, unit
    return integrals / np.diff(edges), info.units


def shown_unit(unit: str) -> str:
    """A unit as it is printed for people."""
    return (
        ""
        if unit == "1"
        else re.sub(r"(?<=[mKs])2\b", "²", unit).replace("m3", "m³").replace("degC", "°C").replace("deg", "°")
    )


def row_times(timeline: Timeline, every: int, first: int, stop: int) -> Array:
    """The end times of the rows from ``first`` up to ``stop``. The run's last row may be short."""
    return np.minimum(np.arange(first + 1, stop + 1) * every, timeline.steps) * float(timeline.step)
