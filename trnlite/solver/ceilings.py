"""Limits on a block's sub-steps that follow from its wiring, which no one component can see."""

import bisect
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ..api.fields import Inlet, Switch
from ..base.fingerprint import is_library
from ..base.timeline import DAY
from ..plan.nodes import Node, Port
from ..plan.order import reach
from ..plan.plan import Plan, once_per_plan
from ..plan.thresholds import reads_sunlight
from .kernel.tables import Kernel

if TYPE_CHECKING:
    from .program import Program

AT_THRESHOLD = 300.0
"""The sub-step in s, by day, of logic that acts on the sunlight."""
FOLLOWING_SUN = 900.0
"""The same, of a loop in which a controller modulates on what a collector gives."""
IN_RIVALRY = 60.0
"""The sub-step of a tank that its own heater and a thermostat's source both hold at about one temperature."""
WITH_BACKUP = 300.0
"""The same, if the heater is set lower."""
RIVALRY = 3.0
"""A tank's heater competes with a thermostat unless it stops this many K below where that one starts."""
_THERMOSTAT = {"temp", "setpoint", "dead_band", "signal"}


class Ceiling(NamedTuple):
    """It holds while ``port`` is above zero, and for ``memory`` seconds after."""

    block: int
    port: Port
    longest: float
    memory: float = 0.0
    thermostat: str = ""
    """The rival of the tank that has the port."""


def _tank_of(plan: Plan, thermostat: Node) -> Node | None:
    """The tank with a heater of its own that a thermostat senses, unless the thermostat works that heater."""
    if not is_library(type(thermostat.component)) or not _THERMOSTAT <= thermostat.fields.keys():
        return None
    sensed = thermostat.wires.get(Port(thermostat.name, "temp"))
    tank = plan.wiring.nodes[sensed.node] if sensed else thermostat
    is_heated = is_library(type(tank.component)) and tank.sizes.get("heater_setpoint")
    is_worked = any(port.node == thermostat.name for port in tank.wires.values())
    return tank if is_heated and not is_worked and thermostat.settings.get("mode") != "cooling" else None


def _follows_sun(plan: Plan, block: list[Node]) -> bool:
    """Whether a signal that is not on/off goes from a sunlit component of a block to a part of its plant."""
    signals = {node.name: node for node in block if not node.is_plant and not node.fields_of(Switch)}
    if not signals:
        return False
    lit = {node.name for node in block if node.fields_of(Inlet) and reads_sunlight(plan.wiring, node)}
    given = {port.node for node in block if node.is_plant for port in node.wires.values()} & signals.keys()
    behind = reach(
        given, lambda name: (port.node for port in signals[name].wires.values()) if name in signals else ()
    )
    return bool(behind & lit)


@once_per_plan
def ceilings(plan: Plan) -> list[Ceiling]:
    """Those that a run of this wiring may need, in the order of their blocks."""
    found = []
    for number, block in enumerate(plan.blocks):
        names = {node.name for node in block}
        if (at_threshold := names & plan.thresholds) or _follows_sun(plan, block):
            ports = {port for node in block for port in node.wires.values() if port.node not in names}
            lights = [port for port in sorted(ports, key=str) if plan.wiring.unit(port) == "W/m2"]
            found += [
                Ceiling(number, port, AT_THRESHOLD if at_threshold else FOLLOWING_SUN) for port in lights
            ]
        for node in block:
            if (tank := _tank_of(plan, node)) and tank.name in names:
                found.append(Ceiling(number, Port(tank.name, "heater_heat"), WITH_BACKUP, DAY, node.name))
    return found


def add_ceilings(kernel: Kernel, plan: Plan, cell: Callable[[Port], int]) -> None:
    """Fill the kernel's table of them."""
    table, numbers = kernel.ceilings, [ceiling.block for ceiling in ceilings(plan)]
    table.first.extend(bisect.bisect_left(numbers, block) for block in range(len(plan.blocks) + 1))
    table.cell.extend(cell(ceiling.port) for ceiling in ceilings(plan))
    table.memory.extend(ceiling.memory for ceiling in ceilings(plan))


def is_rivalry(program: "Program", ceiling: Ceiling) -> bool:
    """Whether a tank's heater and a thermostat are set, as their inputs are now, to about the same temperature."""
    nodes = program.plan.wiring.nodes

    def highest(name: str, field: str) -> float:
        return float(max(program.values[program.layout.cell(port)] for port in nodes[name].ports(field)))

    start = highest(ceiling.thermostat, "setpoint") - highest(ceiling.thermostat, "dead_band")
    return highest(ceiling.port.node, "heater_setpoint") > start - RIVALRY


def set_ceilings(program: "Program") -> None:
    """Give each ceiling its sub-step for a run."""
    step, longest = program.plan.timeline.step, program.kernel.ceilings.longest
    for row, ceiling in enumerate(ceilings(program.plan)):
        if ceiling.thermostat:
            longest[row] = IN_RIVALRY if is_rivalry(program, ceiling) else ceiling.longest
        else:  # halves of a step would not see their own sun
            is_long = step > max(ceiling.longest, 2 * AT_THRESHOLD)
            longest[row] = min(ceiling.longest, step / 3) if is_long else math.inf
