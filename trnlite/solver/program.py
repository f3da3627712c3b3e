"""A plan made ready to run: the value array, the kernel's tables, and the code of every component."""

import ctypes
import functools
import math
import weakref
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from ..api.component import Clock
from ..api.fields import Array
from ..api.registry import explain
from ..base.errors import InputError, RunError
from ..base.fingerprint import survey
from ..base.gc_pause import resting
from ..compiler import native
from ..compiler.records import point
from ..compiler.slots import Slot
from ..deck.settings import LEAST_UNCONVERGED
from ..plan.nodes import Node
from ..plan.plan import Plan
from . import builds
from .balance import Balance
from .binding import Binding, hooks_of, overrides
from .gauges import Gauges
from .layout import Layout

Progress = Callable[[str, float | None], None]
"""Is told what is going on, and the share done if that is known."""
IMBALANCE = 0.02
"""The balance error that iteration may leave, as a share of the tolerance."""


class _LiveClock(Clock):
    """The clock that Python components see: each attribute reads the kernel's."""

    def __init__(self, cells: Array) -> None:
        self._cells = cells.data


def _clock_property(slot: Slot) -> property:
    kind = int if slot.kind == "int" else float

    def write(clock: _LiveClock, value: float) -> None:
        clock._cells[slot.offset] = float(value)  # type: ignore[call-overload]

    return property(lambda clock: kind(clock._cells[slot.offset]), write)


for _slot in native.CLOCK:
    setattr(_LiveClock, _slot.name, _clock_property(_slot))


class Program:
    """``kernel`` shows the solver's tables as they are now, and ``order`` the components in the order of evaluation."""

    @resting()
    def __init__(self, plan: Plan, progress: Progress | None = None) -> None:
        self.plan, self._announce = plan, None if progress is None else lambda text: progress(text, None)
        self.order: list[Binding] = []
        surveys, end = {}, 0
        for node in (node for block in plan.blocks for node in block):
            cls = type(node.component)
            if cls not in surveys:
                surveys[cls] = survey(cls, hooks_of(cls))
            self.order.append(Binding(node, surveys[cls], end))
            end = self.order[-1].end
        self.layout = Layout(plan, {binding.node.name: binding for binding in self.order}, end)
        self.balance = Balance(self.layout)
        self.gauges = Gauges(self.layout, self.balance)
        self.memory, self.kernel = self.layout.image.load()
        self.values = self.kernel.values[:]
        self.clock_cells = np.zeros(native.CLOCK_WIDTH)
        self.clock = _LiveClock(self.clock_cells)
        self.failure: BaseException | None = None
        """What went wrong in loading the fallback, which nothing can raise through compiled code."""
        for binding in self.order:
            binding.attach(self.values)
        classes = [type(binding.node.component) for binding in self.order]
        self._having = {
            hook: [n for n, cls in enumerate(classes) if overrides(cls, hook)] for hook in ("flush", "finish")
        }
        self._link()
        self._set_up_run()

    def _link(self) -> None:
        wanted = [binding for binding in self.order if binding.node.component.compiled]
        solver, *others = native.compiled(
            [builds.kernel_job(), *(binding.job() for binding in wanted)], self._announce
        )
        self._advance = native.Method(builds.address_of(solver))
        self.is_specialised = False
        self.specialise()
        compiled = dict(zip(wanted, others, strict=True))
        methods: list[int] = []
        noticed = set()
        for binding in self.order:
            methods += binding.methods(compiled.get(binding), self.clock)
            reason = compiled[binding].failure if binding in compiled else ""
            cls = type(binding.node.component)
            if reason and cls not in noticed:
                noticed.add(cls)
                self.plan.shared.warnings.append(
                    f"{cls.__name__} runs as ordinary Python, which is slower, because Numba cannot compile it. "
                    f"{reason}. Set compiled = False on the class to accept that."
                )
        self.kernel.components.methods[:] = methods
        this = weakref.ref(self)  # no cycle, so that a finished run's memory is freed at once
        self._first_fallback = native.Method(
            lambda *arguments: cast(Program, this())._load_fallback(*arguments)
        )
        self.kernel.run.fallback = native.address_of(self._first_fallback)
        unused = (ctypes.c_double * 8)()
        self._arguments = (unused, unused, self.memory.ctypes.data, self.clock_cells.ctypes.data)

    def _load_fallback(self, *arguments: int) -> int:
        """Stands in for the fallback until its first use, so that runs without it never compile it."""
        try:
            self.kernel.run.fallback = builds.fallback(self._announce)
        except BaseException as error:
            self.failure = error
            return 1
        return int(native.Method(self.kernel.run.fallback)(*arguments))

    def rebind(self, node: Node) -> bool:
        """Put a component that has been made again in its forerunner's cells. Return whether it fits them."""
        old = self.layout.bindings[node.name]
        new = Binding(node, old.found, old.base)
        if (new.shape, new.end) != (old.shape, old.end):
            return False
        self.order[self.order.index(old)] = self.layout.bindings[node.name] = new
        new.attach(self.values)
        new.methods(native.compiled([new.job()])[0], self.clock)
        return True

    @functools.cached_property
    def portable_cells(self) -> Any:
        """Which cells of ``memory`` hold no address."""
        image = self.layout.image
        mask = np.ones(len(self.memory), dtype=bool)
        mask[image.address_cells] = False
        mask[[image.head + cell for binding in self.order for cell in binding.address_cells()]] = False
        mask[image.cell_of("run", "fallback")] = False
        mask[slice(*image.spans[image.cell_of("components", "methods")])] = False
        return mask

    def take_start_values(self) -> None:
        """Make the states and switches as they are now those that the next step starts from."""
        states, switches = self.kernel.states, self.kernel.switches
        states.start[:] = self.values[states.cell]
        switches.now[:] = switches.start[:] = self.values[switches.cell]

    def call_hook(self, hook: str) -> None:
        """Call ``flush`` or ``finish`` of every component that has it."""
        for binding in map(self.order.__getitem__, self._having[hook]):
            binding.load()
            try:
                getattr(binding.node.component, hook)()
                binding.save(True)
            except Exception as error:  # the user's code may raise anything
                cause = str(error) if isinstance(error, InputError | RunError | OSError) else explain(error)
                raise RunError(f'"{binding.node.name}" failed in {hook}. {cause}') from error

    def specialise(self, seconds_ahead: float = 0.0) -> None:
        """Change to the kernel for this wiring, if there is one or it is worth making."""
        if not self.is_specialised and (address := builds.specialised(self.layout.image, seconds_ahead)):
            self._advance, self.is_specialised = native.Method(address), True

    def _set_up_run(self) -> None:
        kernel, timeline, settings = self.kernel, self.plan.timeline, self.plan.settings
        run, self.month_edges = kernel.run, timeline.month_edges()
        self.take_start_values()
        run.step, run.steps, run.offset = timeline.step, timeline.steps, timeline.offset
        run.first_weekday, run.month_edges, run.midnight = (
            timeline.first_weekday,
            point(self.month_edges),
            -math.inf,
        )
        run.min_step, run.max_iterations = settings["min_step"], settings["max_iterations"]
        allowed = settings["max_unconverged"]
        run.max_unconverged = max(LEAST_UNCONVERGED, timeline.steps // 100) if allowed is None else allowed
        run.relative_tolerance, run.blends = 0.01 * settings["tolerance"], settings["cycling"] == "mean"
        kernel.recording.every = settings["record_every"]
        # The kernel's throughput sums powers without the step, and counts each one going in and coming out.
        loops = max(len(set(kernel.streams.first_joint)) - 1, 1)
        kernel.streams.imbalance_allowed = IMBALANCE * settings["tolerance"] * timeline.step / 2 / loops

    def advance(self, until: int) -> int:
        """Solve up to step number ``until``. Return the kernel's status."""
        run = self.kernel.run
        run.until = until
        try:
            sound = self._advance(*self._arguments) in native.RETURNED
        except OSError as error:  # how ctypes tells of a crash on Windows
            raise RunError(f'The run crashed in "{self.order[run.component].node.name}": {error}.') from None
        if not sound:
            raise RunError(f"The solver broke down on {self.plan.timeline.label(self.clock.time)}.")
        if self.failure is not None:
            raise self.failure
        return run.status
