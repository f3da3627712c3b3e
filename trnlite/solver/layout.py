"""Fills the kernel's tables from a plan. Nothing here depends on the values of parameters, only on the wiring."""

import math
from typing import Any

from ..api.bundles import Stream
from ..api.fields import Inlet, Input, Outlet, Output, State, Switch
from ..base.fingerprint import is_library
from ..compiler.records import Image, Work
from ..plan.nodes import RESULTS, Node, Port
from ..plan.plan import Plan
from ..plan.streams import inlets_of
from ..plan.thresholds import has_jump
from .binding import Binding
from .ceilings import add_ceilings
from .kernel.tables import MOST_HELD, MOST_UNKNOWNS, Kernel
from .timed import add_replay, add_sun_blocks

MOST_FLIPS = 3
"""Changes of a switch in one step; one, if no other can give it cause. Odd, so that a cycling one alternates."""
SCALES = {"degC": 1.0, "K": 1.0, "kg/s": 0.001, "W": 100.0, "W/m2": 10.0, "J": 1e4, "Pa": 10.0}
"""The change in each unit that weighs like one kelvin. Other units get ``OTHER_SCALE``."""
OTHER_SCALE = 0.01
TEMPERATURE_REACH = 60.0
"""How far in K a guess may move a temperature, so that it stays where components' equations hold."""


class Layout:
    """The image of the kernel's tables, and the ports behind their rows."""

    def __init__(self, plan: Plan, bindings: dict[str, Binding], cells: int) -> None:
        self.signal_rows: dict[int, int] = {}
        """The row of each cell that is summed over time."""
        self.stream_rows: dict[Port, int] = {}
        """The row of each stream whose enthalpy is summed."""
        extremes = [s.port for s in plan.figures.statistics if s.kind in ("min", "max")]
        self.extreme_rows = {port: row for row, port in enumerate(dict.fromkeys(extremes))}
        self.sources: dict[int, Port] = {}
        """The port behind each cell that feeds a loop's wire."""
        self.plan, self.bindings, self.kernel = plan, bindings, Kernel()
        # A fluid's properties are put in place once, unless some component changes them as it runs.
        self._fluids_vary = any({"cp", "density"} & binding.found.stored for binding in bindings.values())
        self._watched = {self.cell(statistic.port) for statistic in plan.figures.statistics}
        self._watched |= {self.cell(p) for s in plan.series if not s.by_default for p in s.ports}
        self._wired = {
            self.cell(port) for binding in bindings.values() for port in binding.node.wires.values()
        }
        self._readers: dict[str, list[str]] = {}
        """For each component, those that read it."""
        for node in plan.wiring.nodes.values():
            for name in {port.node for port in node.wires.values()}:
                self._readers.setdefault(name, []).append(node.name)
        self._mark_components()
        self._mark_blocks()
        for block in plan.blocks:
            self._add_block(block)
        self._add_recording()
        add_sun_blocks(self.kernel, plan)
        add_replay(self.kernel, plan, self.cell)
        add_ceilings(self.kernel, plan, self.cell)
        self._size_work(cells)
        self.image = Image(self.kernel)

    def cell(self, port: Port) -> int:
        """The cell of a port."""
        return self.bindings[port.node].cell(port)

    def origin(self, port: Port) -> int:
        """The cell whose sum over time is that of a port: for a wired input, its source's."""
        return self.cell(self.plan.wiring.nodes[port.node].wires.get(port, port))

    def _mark_components(self) -> None:
        """Note where the next component's rows begin."""
        kernel = self.kernel
        kernel.wires.first.append(len(kernel.wires.source))
        kernel.states.first.append(len(kernel.states.cell))
        kernel.switches.first.append(len(kernel.switches.cell))
        kernel.blend.first_output.append(len(kernel.blend.output_cell))

    def _mark_blocks(self) -> None:
        """Note where the next block's rows begin."""
        kernel = self.kernel
        kernel.blocks.first_component.append(len(kernel.components.first_cell))
        kernel.wires.first_inbound.append(len(kernel.wires.inbound_source))
        kernel.tears.first.append(len(kernel.tears.wire))
        kernel.course.first.append(len(kernel.course.tear))
        kernel.controls.first.append(len(kernel.controls.cell))
        kernel.streams.first.append(len(kernel.streams.cell))
        kernel.streams.first_joint.append(len(kernel.streams.joint_source))
        kernel.signals.first.append(len(kernel.signals.cell))

    def _add_block(self, block: list[Node]) -> None:
        kernel = self.kernel
        place = {node.name: number for number, node in enumerate(block, kernel.blocks.first_component[-1])}
        for node in block:
            binding = self.bindings[node.name]
            kernel.components.first_cell.append(binding.base)
            kernel.components.has_commit.append("commit" in binding.hooks)
            self._add_wires(node, place)
            self._add_flows_passed_on(node)
            self._add_states(node)
            self._mark_components()
        self._add_controls(block, place)
        self._add_signals(block)
        deciders = sum(bool(node.fields_of(Switch)) for node in block)
        iterates = (
            len(kernel.tears.wire) > kernel.tears.first[-1]
            or len(kernel.controls.cell) > kernel.controls.first[-1]
        )
        kernel.blocks.is_simple.append(len(block) == 1 and not iterates and not deciders)
        kernel.switches.most_flips.append(deciders if deciders < 2 else MOST_FLIPS)
        kernel.blocks.must_be_finite.append(not block[0].name.startswith("(summary"))
        kernel.blocks.has_streams.append(any(node.fields_of(Inlet) for node in block))
        self._mark_blocks()

    def _add_wire(
        self, source: int, target: int, tolerance: float = 0.0, gate: int = -1, signal: int = 0
    ) -> None:
        wires = self.kernel.wires
        wires.source.append(source)
        wires.target.append(target)
        wires.tolerance.append(tolerance)
        wires.gate.append(gate)
        wires.is_signal.append(signal)

    def _scale(self, source: Port, target: Port) -> float:
        return SCALES.get(self.plan.wiring.unit(target) or self.plan.wiring.unit(source) or "", OTHER_SCALE)

    def _add_wires(self, node: Node, place: dict[str, int]) -> None:
        wires, binding, unwatched = self.kernel.wires, self.bindings[node.name], []
        # In the order of their sources, so that the order in which a deck lists a mixer's inlets cannot matter.
        for target, source in sorted(node.wires.items(), key=lambda wire: self.cell(wire[1])):
            is_stream = isinstance(node.fields[target.field], Inlet)
            if is_stream and target.part in ("cp", "density") and not self._fluids_vary:
                continue
            overwritten = (
                not is_library(type(node.component)) and (target.part or target.field) in binding.found.stored
            )
            if source.node not in place and not overwritten:
                wires.inbound_source.append(self.cell(source))
                wires.inbound_target.append(binding.cell(target))
                wires.inbound_is_flow.append(is_stream and target.part == "flow" and len(place) > 1)
            elif source.node not in place or target.field in binding.only_for_switch:
                unwatched.append((self.cell(source), binding.cell(target)))
            else:
                self._add_loop_wire(node, source, target, place)
        wires.watched_end.append(len(wires.source))
        for cells in unwatched:
            self._add_wire(*cells)

    def _add_loop_wire(self, node: Node, source: Port, target: Port, place: dict[str, int]) -> None:
        tears, streams, declared = self.kernel.tears, self.kernel.streams, node.fields[target.field]
        is_stream, scale, gate = isinstance(declared, Inlet), self._scale(source, target), -1
        self.sources[self.cell(source)] = source
        if isinstance(declared, Inlet) and target.part == "temp":
            gate = self.origin(target._replace(part="flow")) if declared.needs_flow else gate
            if target._replace(part=None) in self.plan.wiring.bundles:
                streams.joint_source.append(self.cell(source))
                streams.joint_target.append(self.cell(target))
        if place[source.node] >= place[node.name]:
            torn = [self.kernel.wires.source[wire] for wire in tears.wire[tears.first[-1] :]]
            tears.is_repeat.append(self.cell(source) in torn)
            giver = self.plan.wiring.nodes[source.node]
            is_ours = isinstance(giver.fields[source.field], Outlet) and is_library(type(giver.component))
            if is_ours and not tears.is_repeat[-1]:
                self.kernel.course.tear.append(len(tears.wire))
            tears.wire.append(len(self.kernel.wires.source))
            tears.source_component.append(place[source.node])
            tears.target_component.append(place[node.name])
            tears.weight.append(1 / scale)
            tears.floor.append(0.0 if "flow" in (source.part, target.part) else -math.inf)
            tears.reach.append(TEMPERATURE_REACH if self.plan.wiring.unit(source) == "degC" else math.inf)
        signal = 0 if is_stream or declared.energy else 1 if source.node.startswith("(") else 2
        self._add_wire(
            self.cell(source), self.cell(target), scale * self.plan.settings["tolerance"], gate, signal
        )

    def _add_flows_passed_on(self, node: Node) -> None:
        """Copies from a component's inlets to its outlets: the flow, and the fluid's properties if they vary."""
        for name, declared in node.fields_of(Outlet).items():
            inherits = declared.fluid is None or getattr(node.component, declared.fluid) is None
            parts = [1] * bool(declared.of) + [2, 3] * (self._fluids_vary and inherits)
            for outlet in (Port(node.name, name, index) for index in node.indices(name)) if parts else ():
                for inlet in inlets_of(node, outlet, declared.fluid_of)[:1]:
                    for part in parts:
                        self._add_wire(self.cell(inlet) + part, self.cell(outlet) + part)

    def _add_states(self, node: Node) -> None:
        kernel, binding = self.kernel, self.bindings[node.name]
        for name in node.fields_of(State):
            kernel.states.cell.extend(binding.cells(name))
        for name in node.fields_of(Switch):
            kernel.switches.cell.extend(binding.cells(name))
        outputs = node.fields_of(Output)
        if node.fields_of(Switch) and not node.fields_of(State) and not node.is_plant:
            if not any(declared.implicit for declared in outputs.values()) and self._may_blend(node):
                kernel.blend.output_cell.extend(cell for name in outputs for cell in binding.cells(name))

    def _may_blend(self, controller: Node) -> bool:
        """Whether a share of a controller's signal does what being on for that share of the time would.

        It does not if the signal works a valve and something else: half a pump's flow would go half each way.
        """
        nodes, signals, driven = self.plan.wiring.nodes, [controller.name], {}
        for name in signals:
            for reader in self._readers.get(name, ()):
                if nodes[reader].is_plant:
                    driven[reader] = len(nodes[reader].fields_of(Outlet)) > len(
                        nodes[reader].fields_of(Inlet)
                    )
                elif reader not in signals and not nodes[reader].fields_of(Switch):
                    signals.append(reader)
        return len(driven) < 2 or not any(driven.values())

    def _is_logic(self, node: Node, place: dict[str, int], depth: int = 0) -> bool:
        """Whether a signal may come from on/off logic of the user's own, within its loop."""
        if has_jump(node) or not is_library(type(node.component)):
            return True
        earlier = (self.plan.wiring.nodes[port.node] for port in node.wires.values() if port.node in place)
        return depth < 4 and any(
            self._is_logic(other, place, depth + 1) for other in earlier if not other.is_plant
        )

    def _behind(self, source: Port, place: dict[str, int]) -> Port:
        """The controller's signal that an expression only scales or passes on, or else the port itself."""
        nodes = self.plan.wiring.nodes
        inside = {port for port in nodes[source.node].wires.values() if port.node in place}
        inner = inside.pop() if nodes[source.node].purpose and len(inside) == 1 else None
        return inner if inner and not nodes[inner.node].is_plant else source

    def _add_controls(self, block: list[Node], place: dict[str, int]) -> None:
        """Implicit outputs, and then the signals that controllers and expressions give to the plant."""
        nodes, controls = self.plan.wiring.nodes, self.kernel.controls
        implicit = [
            port
            for node in block
            for name, x in node.fields_of(Output).items()
            if x.implicit
            for port in node.ports(name)
        ]
        targets: dict[Port, Port] = {port: port for port in implicit}
        for node in [node for node in block if node.is_plant] if len(block) > 1 else ():
            for target, source in node.wires.items():
                named = self._behind(source, place)
                giver = nodes[named.node]
                if (
                    named.node in place
                    and named.node in self.plan.in_loops
                    and not giver.is_plant
                    and not giver.fields_of(Switch)
                ):
                    targets[named] = target if named == source else targets.get(named, named)
        controls.implicit_end.append(len(controls.cell) + len(implicit))
        for source, target in targets.items():
            declared: Any = nodes[target.node].fields[target.field]
            low, high = getattr(declared, "min", None), getattr(declared, "max", None)
            self.sources[self.cell(source)] = source
            controls.cell.append(self.cell(source))
            controls.component.append(place[source.node])
            controls.tolerance.append(self._scale(source, target) * self.plan.settings["tolerance"])
            controls.low.append(0.0 if target.part == "flow" else -math.inf if low is None else low)
            controls.high.append(math.inf if high is None else high)
            controls.is_logic.append(source not in implicit and self._is_logic(nodes[source.node], place))

    def _sort_signals(
        self, node: Node, unsummed: list[int], means: list[tuple[int, bool]], rest: list[int]
    ) -> None:
        """Add a node's cells to those that only feed others, those that sub-steps average, and the rest."""
        binding, streams = self.bindings[node.name], self.kernel.streams
        for name, declared in node.fields_of(Input, Inlet, *RESULTS).items():
            cells = binding.cells(name)
            if declared.bundle is Stream:
                for index, cell in zip(node.indices(name), cells[::4], strict=True):
                    port = Port(node.name, name, index)
                    if isinstance(declared, Outlet):
                        means += [(cell, True), (cell + 1, False)]
                        rest += [other for other in (cell + 2, cell + 3) if other in self._watched]
                    if isinstance(declared, Outlet) or port in self.plan.wiring.fluids:
                        self.stream_rows[port] = len(streams.cell)
                        streams.cell.append(cell)
            elif isinstance(declared, Output):
                shown = declared.record or bool(declared.energy) or bool(node.aliases)
                kept = (
                    [part.record for part in declared.bundle.parts.values()] if declared.bundle else [shown]
                )
                for i, cell in enumerate(cells):
                    if (
                        kept[i % len(kept)]
                        or cell in self._watched
                        or (cell in self._wired and not declared.bundle)
                    ):
                        means.append((cell, False))
                    elif cell in self._wired:
                        unsummed.append(cell)
            elif not isinstance(declared, Input):
                rest += cells
            elif declared.energy:
                rest += [binding.cell(port) for port in node.ports(name) if port not in node.wires]
            if declared.energy in ("in", "out"):
                streams.power_cell.extend(self.origin(port) for port in node.ports(name))

    def _add_signals(self, block: list[Node]) -> None:
        signals = self.kernel.signals
        unsummed: list[int] = []
        means: list[tuple[int, bool]] = []
        rest: list[int] = []
        for node in block:
            self._sort_signals(node, unsummed, means, rest)
        signals.first_summed.append(len(signals.cell) + len(unsummed))
        signals.outputs_end.append(len(signals.cell) + len(unsummed) + len(means))
        signals.cell.extend([*unsummed, *(cell for cell, _ in means), *rest])
        signals.is_stream_temp.extend(
            [*[0] * len(unsummed), *(is_temp for _, is_temp in means), *[0] * len(rest)]
        )

    def _add_recording(self) -> None:
        recording = self.kernel.recording
        self.signal_rows = {cell: row for row, cell in enumerate(self.kernel.signals.cell)}
        for series in self.plan.series:
            recording.signal.extend(self.signal_rows[self.cell(port)] for port in series.ports)
            recording.is_state.extend([series.is_state] * len(series.ports))
        recording.extreme_cell.extend(map(self.cell, self.extreme_rows))

    def _size_work(self, cells: int) -> None:
        """Give every count its value, and every work table its length."""
        kernel = self.kernel
        blocks, components = len(self.plan.blocks), len(kernel.components.first_cell)
        kernel.blocks.count, kernel.streams.power_count = blocks, len(kernel.streams.power_cell)
        kernel.recording.count, kernel.recording.extreme_count = (
            len(kernel.recording.signal),
            len(self.extreme_rows),
        )
        unknowns = min(len(kernel.tears.wire), MOST_UNKNOWNS)
        lengths = (
            (kernel.blocks, blocks), (kernel.components, components), (kernel.tears, len(kernel.tears.wire)),
            (kernel.controls, len(kernel.controls.cell)), (kernel.search, MOST_HELD + len(kernel.controls.cell)),
            (kernel.newton, unknowns), (kernel.states, len(kernel.states.cell)),
            (kernel.switches, len(kernel.switches.cell)), (kernel.signals, len(kernel.signals.cell)),
            (kernel.recording, len(self.extreme_rows)), (kernel.failures, blocks), (kernel, cells),
            (kernel.ceilings, len(kernel.ceilings.cell)), (kernel.course, len(kernel.course.tear)),
        )  # fmt: skip
        for group, length in lengths:
            for table in vars(group).values():
                if isinstance(table, Work):
                    table.length = length
        switches, streams = kernel.switches, kernel.streams
        kernel.blocks.requested_step = kernel.blocks.step_cap = Work(blocks, math.inf)
        kernel.components.methods = Work(3 * components)
        kernel.controls.slope = Work(len(kernel.controls.cell), 1.0)
        kernel.controls.found, kernel.newton.block = Work(len(kernel.controls.cell), math.nan), -1
        kernel.newton.jacobian = kernel.newton.factors = Work(unknowns**2)
        switches.flips = switches.cycling_steps = Work(components)
        switches.last_cycled, switches.is_blending = Work(components, -1), Work(blocks)
        kernel.blend.output_off = kernel.blend.output_on = Work(len(kernel.blend.output_cell))
        kernel.blend.input_low = kernel.blend.input_high = Work(len(kernel.wires.source))
        kernel.blend.share = Work(components, 0.5)
        streams.enthalpy, streams.imbalance = Work(len(streams.cell)), Work(blocks)
        streams.joint_imbalance = Work(len(streams.joint_source))
        kernel.failures.oldest_seen = kernel.failures.last_seen = Work(len(kernel.wires.source))
