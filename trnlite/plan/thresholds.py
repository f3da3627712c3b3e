"""Finds on/off logic that acts on the sunlight, and joins it with the plant that it drives.

A long step's mean sunlight hides the part of the step that lies beyond a threshold. The solver takes such logic
through sub-steps, and whatever must see the same sub-steps has to be in one block with it.
"""

import itertools
from collections.abc import Iterable

from ..api.fields import Inlet, State, Switch
from ..deck import machine
from .nodes import Node
from .order import reach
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


def _passes_on_at_once(node: Node) -> bool:
    """Whether a node's values follow from its inputs alone, as an inverter's do, and are not themselves sunlight."""
    gives_light = not node.is_plant and any(declared.bundle for declared in node.fields.values())
    return not gives_light and not node.fields_of(Inlet, State)


class _Graph:
    """Who reads whom, and the blocks in their order."""

    def __init__(self, wiring: Wiring, blocks: list[list[Node]]) -> None:
        self.nodes, self.blocks = wiring.nodes, blocks
        self.sources = {
            name: {port.node for port in node.wires.values()} for name, node in self.nodes.items()
        }
        self.readers: dict[str, set[str]] = {name: set() for name in self.nodes}
        for name, sources in self.sources.items():
            for source in sources:
                self.readers[source].add(name)

    def after(self, names: Iterable[str]) -> set[str]:
        """Some nodes, and all that depend on them."""
        return reach(names, self.readers.__getitem__)

    def worked_by(self, name: str) -> set[str]:
        """The parts of the plant that a signal reaches, directly or through other signals."""
        reached = reach([name], lambda x: () if self.nodes[x].is_plant else self.readers[x])
        return {x for x in reached if self.nodes[x].is_plant}

    def join(self, names: set[str]) -> None:
        """Make one block of those of some nodes, and of all between them."""
        after = self.after(names)
        within = reach(names, lambda x: self.sources[x] & after)
        self.blocks = [
            *(block for block in self.blocks if block[0].name not in after),
            [node for block in self.blocks if block[0].name in within for node in block],
            *(block for block in self.blocks if block[0].name in after and block[0].name not in within),
        ]
        for first, second in itertools.pairwise(
            [*(ring := sorted(within)), ring[0]]
        ):  # as if they were a loop
            self.readers[first].add(second)
            self.sources[second].add(first)


def join_at_thresholds(wiring: Wiring, blocks: list[list[Node]]) -> tuple[list[list[Node]], frozenset[str]]:
    """The blocks with each such piece of logic joined to its plant, and the names of those pieces.

    The equations of a TRNSYS deck are left as TRNSYS takes them, once a step.
    """
    nodes, deck = wiring.nodes, wiring.checker.deck
    logic = [x for block in blocks for x in block if not x.is_plant and (has_jump(x) or x.fields_of(Switch))]
    if not logic or any(source.is_translated for source in (deck.source, *deck.bases)):
        return blocks, frozenset()
    graph, prompt = _Graph(wiring, blocks), {name for name, node in nodes.items() if _passes_on_at_once(node)}
    first = (name for name in prompt if reads_sunlight(wiring, nodes[name]))
    lit = reach(first, lambda x: graph.readers[x] & prompt)
    found = [
        (node.name, reach([node.name], lambda x: graph.sources[x] & lit), worked, graph.after(worked))
        for node in logic
        if node.name in lit and (worked := graph.worked_by(node.name))
    ]
    # Later on, means will do for all but what meets the sun again, by itself or through other such logic.
    sunlit = {
        name for name, node in nodes.items() if found and node.is_plant and reads_sunlight(wiring, node)
    }
    sunlit = sunlit.union(*(worked for _, _, worked, _ in found))
    for _, path, _, later in found:
        graph.join(path | (later & sunlit))
    return graph.blocks, frozenset(name for name, *_ in found)
