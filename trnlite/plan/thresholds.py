"""Finds on/off logic that acts on the sunlight, and joins it with the plant that it drives.

A long step's mean sunlight hides the part of the step that lies beyond a threshold. The solver takes such logic
through sub-steps, and whatever must see the same sub-steps has to be in one block with it.
"""

from ..api.fields import Inlet, State, Switch
from ..deck import machine
from .nodes import Node
from .wiring import Wiring

_JUMPING = {
    *range(machine.LESS, machine.OR + 1),
    machine.NOT,
    machine.SIGN,
    *range(machine.FLOOR, machine.ROUND + 1),
}


def has_jump(node: Node) -> bool:
    """Whether a node is an expression that compares or rounds."""
    component = node.component
    return isinstance(component, machine.Calculation) and bool(_JUMPING & set(component.code[::2].tolist()))


def reads_sunlight(wiring: Wiring, node: Node) -> bool:
    """Whether one of a node's inputs is an irradiance."""
    return any(wiring.unit(port) == "W/m2" for port in node.wires.values())


def _passes_on_sunlight(wiring: Wiring, node: Node, known: dict[str, set[str]]) -> set[str]:
    """The nodes, this one too, through which its value follows at once from the sun, as a PV inverter's does."""
    if node.name not in known:
        known[node.name] = set()
        gives_light = any(declared.bundle for declared in node.fields.values()) and not node.is_plant
        if not gives_light and not node.fields_of(Inlet, State):
            sources = (wiring.nodes[name] for name in {port.node for port in node.wires.values()})
            found = set().union(*(_passes_on_sunlight(wiring, source, known) for source in sources))
            known[node.name] = found | {node.name} if found or reads_sunlight(wiring, node) else set()
    return known[node.name]


def _after(blocks: list[list[Node]], names: set[str]) -> set[str]:
    """Some nodes, and all that depend on them."""
    found = set(names)
    for block in blocks:
        if any(node.name in found or any(p.node in found for p in node.wires.values()) for node in block):
            found |= {node.name for node in block}
    return found


def _before(blocks: list[list[Node]], names: set[str]) -> set[str]:
    """Some nodes, and all that they depend on."""
    found = set(names)
    for block in reversed(blocks):
        if any(node.name in found for node in block):
            found |= {name for node in block for name in (node.name, *(p.node for p in node.wires.values()))}
    return found


def _joined(blocks: list[list[Node]], names: set[str]) -> list[list[Node]]:
    """The blocks, with those of some nodes and all between them made one."""
    after, before = _after(blocks, names), _before(blocks, names)
    return [
        *(block for block in blocks if block[0].name not in after),
        [node for block in blocks if block[0].name in after & before for node in block],
        *(block for block in blocks if block[0].name in after - before),
    ]


def _worked_by(wiring: Wiring, name: str) -> set[str]:
    """The parts of the plant that a signal reaches, directly or through other signals."""
    signals, found = {name}, set[str]()
    while fresh := [
        node
        for node in wiring.nodes.values()
        if node.name not in signals
        and node.name not in found
        and any(port.node in signals for port in node.wires.values())
    ]:
        found |= {node.name for node in fresh if node.is_plant}
        signals |= {node.name for node in fresh if not node.is_plant}
    return found


def join_at_thresholds(wiring: Wiring, blocks: list[list[Node]]) -> tuple[list[list[Node]], frozenset[str]]:
    """The blocks with each such piece of logic joined to its plant, and the names of those pieces.

    The equations of a TRNSYS deck are left as TRNSYS takes them, once a step.
    """
    known: dict[str, set[str]] = {}
    names, deck = set(), wiring.checker.deck
    if any(source.is_translated for source in (deck.source, *deck.bases)):
        return blocks, frozenset()
    for node in [node for block in blocks for node in block if not node.is_plant]:
        if (has_jump(node) or node.fields_of(Switch)) and (path := _passes_on_sunlight(wiring, node, known)):
            if worked := _worked_by(wiring, node.name):
                later = (wiring.nodes[name] for name in _after(blocks, worked))
                sunlit = {other.name for other in later if other.is_plant and reads_sunlight(wiring, other)}
                blocks = _joined(blocks, path | worked | sunlit)
                names.add(node.name)
    return blocks, frozenset(names)
