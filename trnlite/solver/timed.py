"""Finds the blocks that depend on the time alone, such as the weather and a surface.

They can be asked again for a sub-step's sunlight, and a later run can take their outputs from an earlier one.
"""

from collections.abc import Callable

from ..api.fields import State
from ..base.fingerprint import is_library
from ..plan.nodes import Node, Port
from ..plan.plan import Plan
from ..plan.supplied import Playback
from .binding import hooks_of
from .ceilings import ceilings
from .kernel.tables import Kernel, rows


def _is_pure(node: Node) -> bool:
    """Whether a component is a function of the clock and its inputs, and no part of the plant."""
    cls = type(node.component)
    has_memory = hooks_of(cls) != ("step",) or node.fields_of(State) or isinstance(node.component, Playback)
    return is_library(cls) and not has_memory and not node.is_plant


def add_sun_blocks(kernel: Kernel, plan: Plan) -> None:
    """Give each block of the plant the timed blocks behind its sunlight. One with a ceiling gets all that it reads."""
    blocks, nodes, limited = kernel.blocks, plan.wiring.nodes, {ceiling.block for ceiling in ceilings(plan)}
    timed: dict[str, set[int]] = {}  # for each such component: its block, and those that it reads
    blocks.first_sun.append(0)
    for number, block in enumerate(plan.blocks):
        ports = [port for node in block for port in node.wires.values()]
        if number in limited or any(node.is_plant for node in block):
            lit = (port for port in ports if number in limited or nodes[port.node].fields[port.field].bundle)
            blocks.sun_block.extend(sorted({earlier for port in lit for earlier in timed.get(port.node, ())}))
        elif blocks.is_simple[number] and _is_pure(block[0]) and all(port.node in timed for port in ports):
            timed[block[0].name] = {number}.union(*(timed[port.node] for port in ports))
        blocks.first_sun.append(len(blocks.sun_block))


def add_replay(kernel: Kernel, plan: Plan, cell: Callable[[Port], int]) -> None:
    """Note the outputs of those blocks that are summed, or that a block of another kind reads."""
    sunny, signals = set(kernel.blocks.sun_block), kernel.signals
    others = (node for number, block in enumerate(plan.blocks) if number not in sunny for node in block)
    read = {cell(port) for node in others for port in node.wires.values()} if sunny else set()
    kernel.replay.first.append(0)
    for block in range(len(plan.blocks)):
        for row in rows(signals.first, block) if block in sunny else ():
            if row >= signals.first_summed[block] or signals.cell[row] in read:
                kernel.replay.cell.append(signals.cell[row])
        kernel.replay.first.append(len(kernel.replay.cell))
