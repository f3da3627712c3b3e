"""A CSV file of chosen signals."""

import contextlib
import csv
from typing import Any

import numpy as np

from trnlite import Clock, Component, Input, InputError, Parameter
from trnlite.toolkit import cell_text, replacing, total_unit

from .periods import period_start, read_period

_HEADINGS = ("time", "hours")


class Printer(Component):
    """Writes signals to a CSV file beside the results, a row for each interval.

    A row starts with the end of its interval, as a date and in hours from the start. It holds the means over
    the interval, their totals as from total(), or samples of its last step. An interval ends with the first step
    that reaches its end, and the last may be short. The file is put in place when the run is complete, and
    replaces only a file that a Printer wrote. Sweeps write none.
    """

    file = Parameter(kind=str, default=None, doc="Name of the file; the component's name with .csv if unset")
    interval = Parameter(
        kind=object, default=None, doc='A time, or "hour", "day", "month"; every step if unset'
    )
    values = Parameter(choices=["mean", "total", "sample"], default="mean", doc="What a row holds")
    delimiter = Parameter(kind=str, default=",", doc="Character between the cells")
    decimal = Parameter(choices=[".", ","], default=".", doc="Decimal mark")
    columns = Input(None, many=True, doc="Ports or expressions: a list, or a table of them by heading")

    def _check_file(self) -> None:
        if self.path is None:
            return
        if not self.path.parent.is_dir():
            raise InputError(f"there is no folder {self.path.parent} to write into.", "file")
        if self.path.exists():
            head = b"?"
            if self.path.is_file():
                with self.path.open("rb") as file:
                    head = file.read(20).removeprefix(b"\xef\xbb\xbf")
            if head and (head[:4], head[5:10]) != tuple(heading.encode() for heading in _HEADINGS):
                raise InputError(
                    f"{self.path} was not written by a Printer, and is left alone. Use another name.", "file"
                )

    def setup(self) -> None:
        if (
            len(self.delimiter) != 1
            or self.delimiter in self.decimal + '"\r\n'
            or not self.delimiter.isascii()
        ):
            raise InputError(
                'the delimiter is one character, and not the decimal mark. Try ";".', "delimiter"
            )
        self.path = self.context.output_path(self.file or f"{self.context.name}.csv")
        self._check_file()
        timeline = self.context.timeline
        self.length, self.edges = (
            (timeline.step, np.zeros(1)) if self.interval is None else read_period(self, "interval")
        )
        self.origin = float(timeline.offset if self.interval is None else 0)
        self.end = float(timeline.duration)
        self.rows = np.zeros((min(self.context.flush_steps, timeline.steps) + 1, len(self.columns) + 2))
        self.count = 0
        self._files, self._writer = contextlib.ExitStack(), None

    def commit(self, clock: Clock) -> None:
        row, sample = self.count, self.values == "sample"
        self.rows[row, 0] = clock.time
        self.rows[row, 1] += clock.dt
        for i in range(len(self.columns)):
            self.rows[row, i + 2] = (
                self.columns[i] if sample else self.rows[row, i + 2] + self.columns[i] * clock.dt
            )
        began = period_start(self.length, self.edges, self.origin, clock.year_time + 1e-6)
        if began > clock.year_time - clock.dt + 1e-6 or clock.time > self.end - 1e-6:
            self.count += 1

    def _units(self) -> list[tuple[str | None, float]]:
        units = [self.context.unit_of("columns", i) for i in range(len(self.columns))]
        return [total_unit(unit) if self.values == "total" else (unit, 1.0) for unit in units]

    def _open(self) -> Any:
        assert self.path is not None
        labels = zip(self.context.labels("columns"), self._units(), strict=True)
        headings = [
            cell_text(label if unit in (None, "1") else f"{label} [{unit}]") for label, (unit, _) in labels
        ]
        encoding = "utf-8" if "".join(headings).isascii() else "utf-8-sig"
        scratch = self._files.enter_context(replacing(self.path))
        writer = csv.writer(
            self._files.enter_context(scratch.open("w", encoding=encoding, newline="")),
            delimiter=self.delimiter,
        )
        writer.writerow([*_HEADINGS, *headings])
        return writer

    def flush(self) -> None:
        if self.path is not None:
            writer = self._writer = self._writer or self._open()
            rows = self.rows[: self.count]
            numbers = (
                rows[:, 2:] / rows[:, 1:2]
                if self.values == "mean"
                else rows[:, 2:] * [f for _, f in self._units()]
            )
            stamps = np.datetime_as_string(self.context.timeline.datetimes(rows[:, 0]), "s").tolist()
            for stamp, row in zip(
                stamps, np.column_stack([rows[:, 0] / 3600, numbers]).tolist(), strict=True
            ):
                writer.writerow(
                    [stamp.replace("T", " "), *(f"{x:.12g}".replace(".", self.decimal) for x in row)]
                )
        if self.count:
            self.rows[0] = self.rows[self.count]
            self.rows[1:], self.count = 0.0, 0

    def finish(self) -> None:
        if self.context.complete:
            self._files.close()
        else:
            self._files.__exit__(RuntimeError, RuntimeError("the run failed"), None)
