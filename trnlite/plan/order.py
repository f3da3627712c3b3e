"""The order of evaluation: strongly connected blocks in topological order, each following the fluid."""

import functools
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from ..base import cache

Vertex = tuple[str, int, bool, str]
"""A component's name, its number of inlets if it stores anything, whether it has an outlet, and its type."""
Edge = tuple[str, str, bool, str]
"""Source, target, whether a stream runs between them, and the fields that are wired."""
_LARGE = 200


def reach(names: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    """Some nodes, their neighbours, the neighbours of those, and so on."""
    waiting = list(found := set(names))
    while waiting:
        fresh = set(neighbours(waiting.pop())) - found
        found |= fresh
        waiting += fresh
    return found


def _condensed(graph: Any) -> list[list[int]]:
    import networkx as nx

    dag = nx.condensation(graph)
    members = {block: sorted(dag.nodes[block]["members"]) for block in dag}
    # Depth first, so that the parts of one system stay together among many.
    waiting = {block: dag.in_degree(block) for block in dag}
    ready = sorted((block for block in dag if not waiting[block]), key=members.__getitem__, reverse=True)
    order = []
    while ready:
        block = ready.pop()
        order.append(members[block])
        for after in sorted(dag[block], key=members.__getitem__, reverse=True):
            waiting[after] -= 1
            if not waiting[after]:
                ready.append(after)
    return order


def _loop_order(graph: Any, members: list[int], traits: list[Vertex]) -> list[int]:
    """Cut a loop where it enters a store, whose outlets change least, or else where its fluid sets out."""
    import networkx as nx

    order: list[int] = []
    pending = [members]
    while pending:
        group = pending.pop()
        if len(group) == 1:
            order += group
            continue
        inside = set(group)
        loop = nx.DiGraph((a, b, data) for a in group for b, data in graph[a].items() if b in inside)

        def rank(name: int, loop: Any = loop) -> tuple[Any, ...]:
            streams = sum(stream for _, _, stream in loop.in_edges(name, data="stream"))
            return (-traits[name][1], streams, not traits[name][2], traits[name][0].startswith("("), name)

        for cut in sorted(group, key=rank)[: 1 + len(group) // _LARGE * 20]:
            loop.remove_edges_from(list(loop.in_edges(cut)))
        pending += reversed(_condensed(loop))
    return order


def _blocks(vertices: tuple[Vertex, ...], edges: tuple[Edge, ...]) -> list[list[str]]:
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from((vertex[0], {"type": vertex[3]}) for vertex in vertices)
    graph.add_edges_from((a, b, {"stream": stream, "fields": fields}) for a, b, stream, fields in edges)
    # Ties are broken by a component's place in the wiring, so that renaming one changes nothing.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that hashes differ between versions of networkx
        places = nx.weisfeiler_lehman_subgraph_hashes(
            graph, edge_attr="fields", node_attr="type", iterations=4
        )
    ranked = sorted(vertices, key=lambda vertex: (vertex[3], places[vertex[0]][-1], vertex[0]))
    graph = nx.relabel_nodes(graph, {vertex[0]: number for number, vertex in enumerate(ranked)})
    return [
        [ranked[number][0] for number in _loop_order(graph, members, ranked)] for members in _condensed(graph)
    ]


@functools.lru_cache(maxsize=32)
def ordered_blocks(vertices: tuple[Vertex, ...], edges: tuple[Edge, ...]) -> list[list[str]]:
    """Return the blocks in order. Both arguments are sorted, so a deck's own order cannot matter.

    The answer is cached on disk, since importing networkx takes longer than simulating a year.
    """
    blocks: list[list[str]] = cache.cached_json(
        "order", f"{cache.version(__file__, 'networkx')} {vertices} {edges}", lambda: _blocks(vertices, edges)
    )
    return blocks
