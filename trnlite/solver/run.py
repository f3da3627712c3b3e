"""Drives the kernel through a run in short stretches, between which Python records, reports and listens."""

import contextlib
import math
import time
from pathlib import Path
from typing import Any

from ..api.context import Context
from ..base.errors import RunError
from ..compiler.records import point
from ..results.results import Results
from . import builds, diagnosis, end_state, snapshots
from .ceilings import set_ceilings
from .interrupts import watching
from .outcome import describe, describe_run
from .program import Program, Progress
from .recorder import Recorder
from .tally import Tally

STRETCH = 0.1
"""Seconds of computing between two looks at the keyboard."""


class Run:
    """A program under way, with the tally of its months and its recording."""

    def __init__(self, program: Program, overrides: dict[str, Any], output: Path | None) -> None:
        self.program, timeline = program, program.plan.timeline
        self.recorder = Recorder(program.plan, output)
        self.details = describe_run(program.plan, overrides)
        self.tally = Tally(program)
        set_ceilings(program)
        # A step belongs to the month of its middle.
        edges = (program.month_edges[1:] - timeline.offset) / timeline.step
        self.month_ends = [min(math.ceil(edge - 0.5), timeline.steps) for edge in edges.tolist()]
        """The step at which each month ends."""
        self.month, self.seconds = 0, 0.0
        compiled = all(binding.is_compiled for binding in program.order)
        self._stretch = max(1, 8000 // len(program.order)) if compiled else 1
        recording = program.kernel.recording
        recording.buffer, recording.capacity = point(self.recorder.buffer), self.recorder.buffer.shape[1]
        recording.line_stride, recording.column_stride = (
            stride // 8 for stride in self.recorder.buffer.strides
        )

    def _close_months(self, done: int) -> None:
        while self.month < len(self.month_ends) - 1 and self.month_ends[self.month] <= done:
            self.tally.close_month(self.month, done)
            self.month += 1

    def _take_stretch(self, done: int, until: int) -> int:
        """Solve for about ``STRETCH`` seconds, within one month and one bufferful. Return the kernel's status."""
        every, recording = self.program.plan.settings["record_every"], self.program.kernel.recording
        began = time.perf_counter()
        room = (self.recorder.buffer.shape[1] - recording.filled) * every - recording.pending
        until = min(until, self.month_ends[self.month], done + self._stretch, done + room)
        status = self.program.advance(until)
        seconds = max(time.perf_counter() - began, 1e-6)
        pace, self.seconds = (until - done) / seconds, self.seconds + seconds
        self._stretch = max(1, min(int(pace * STRETCH), 16 * self._stretch, Context.flush_steps))
        if self.seconds > STRETCH and until > done + 500 and not status:
            self.program.specialise((self.program.plan.timeline.steps - until) / pace)
        return status

    def advance(self, until: int, progress: Progress | None = None) -> None:
        """Solve up to step number ``until``."""
        program, run, recording = self.program, self.program.kernel.run, self.program.kernel.recording
        with watching(program) as interrupted:
            while (done := run.done) < until:
                self._close_months(done)
                status = self._take_stretch(done, until)
                if interrupted:
                    raise KeyboardInterrupt
                if status:
                    raise diagnosis.failure(program, status)
                program.call_hook("flush")
                if recording.filled == self.recorder.buffer.shape[1] and run.done < run.steps:
                    self.recorder.write(recording.filled)
                    recording.filled = 0
                if progress:
                    progress("Simulating", run.done / run.steps)
        self._close_months(done)

    def outcome(self) -> dict[str, Any]:
        """What is known of the steps so far."""
        self.tally.close_month(self.month, self.program.kernel.run.done)
        return describe(self.program, self.tally.totals(), self.seconds)


def simulate(
    program: Program, overrides: dict[str, Any], output: Path | None, progress: Progress | None = None,
    first: snapshots.ProgramState | None = None,
) -> Results:  # fmt: skip
    """Run a program. A run that fails leaves ``output`` as it was, and keeps its own steps beside it.

    With ``first``, the state that ``setup`` left, the results also hold the state in which the run ends.
    """
    run, shared, recording = Run(program, overrides, output), program.plan.shared, program.kernel.recording
    run.recorder.open(run.details)
    try:
        run.advance(program.plan.timeline.steps, progress)
        builds.note_run(program.layout.image, run.seconds)
        ending = {} if first is None else {"end_state": end_state.capture(program, first)}
        shared.complete = True
        program.call_hook("finish")
        outcome = run.outcome() | ending
    except BaseException as error:
        finishing, shared.complete = shared.complete, False
        with contextlib.suppress(RunError):
            if not finishing:
                program.call_hook("finish")
        kept = run.recorder.abandon(recording.filled, run.outcome)
        if kept and isinstance(error, RunError):
            error.args = (f"{error}\nThe steps so far are in {kept}.",)
        elif kept:
            error.add_note(f"The steps so far are in {kept}.")
        raise
    finally:
        recording.buffer = point(program.clock_cells)  # a program that is kept must not keep the series alive
    return run.recorder.close(recording.filled, outcome)
