"""The wiring as a picture, or as text for Mermaid and Graphviz."""

import itertools
from collections import defaultdict
from html import escape
from typing import Any

MOST_COMPONENTS = 80
HEIGHT, ROW, GAP = 44, 62, 46
Link = tuple[str, str, str]


def _links(system: dict[str, Any]) -> dict[Link, list[str]]:
    """The wires between each two components, streams apart from signals."""
    links = defaultdict(list)
    for wire in system["wires"]:
        source, target = (wire[end].split(".")[0] for end in ("from", "to"))
        links[source, target, wire["kind"]].append(f"{wire['from']} → {wire['to']}")
    return links


def as_text(system: dict[str, Any], form: str) -> str:
    """The wiring as ``"mermaid"`` or ``"dot"``. Names hold only letters, digits and underscores."""
    ids = {component["name"]: f"n{i}" for i, component in enumerate(system["components"])}
    lines = (
        ["flowchart LR"]
        if form == "mermaid"
        else ["digraph system {", "  rankdir=LR; node [shape=box, style=rounded];"]
    )
    for component in system["components"]:
        name, kind = component["name"], "".join(c for c in component["type"] if c.isalnum() or c == "_")
        lines.append(
            f'  {ids[name]}["{name}<br/>{kind}"]'
            if form == "mermaid"
            else f'  {ids[name]} [label="{name}\\n{kind}"];'
        )
    for wire in system["wires"]:
        (source, _, port), target = wire["from"].partition("."), wire["to"].split(".")[0]
        arrow, style = {"stream": ("==>", "bold"), "bundle": ("-->", "solid"), "signal": ("-.->", "dashed")}[
            wire["kind"]
        ]
        if form == "mermaid":
            lines.append(f'  {ids[source]} {arrow}|"{port}"| {ids[target]}')
        else:
            lines.append(f'  {ids[source]} -> {ids[target]} [label="{port}", style={style}];')
    return "\n".join(lines if form == "mermaid" else [*lines, "}"])


def _columns(names: list[str], links: list[Link]) -> dict[str, int]:
    """A column for each component: sunlight and fluid run left to right, as far as loops allow."""
    import networkx as nx

    main = nx.DiGraph([link[:2] for link in links if link[2] != "signal"])
    main.add_nodes_from(names)
    lit = {link[0] for link in links if link[2] == "bundle"}
    starts = sorted(names, key=lambda name: (main.in_degree(name) > 0, name not in lit))
    main.add_edges_from((0, name) for name in starts)
    order = {name: i for i, name in enumerate(nx.dfs_preorder_nodes(main, 0))}
    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    # A pump is drawn before what it feeds, so it is the way back to it that runs leftward.
    for source, target, _ in sorted(
        links, key=lambda x: (x[2] == "signal", main.in_degree(x[1]) <= 2, order[x[0]])
    ):
        graph.add_edge(*((target, source) if nx.has_path(graph, target, source) else (source, target)))
    column: dict[str, int] = {}
    for name in (ranked := list(nx.topological_sort(graph))):
        column[name] = max((column[before] + 1 for before in graph.predecessors(name)), default=0)
    for name in reversed(ranked):
        if graph.out_degree(name) >= max(graph.in_degree(name), 1):
            column[name] = min(column[after] for after in graph[name]) - 1
    return column


def _rows(column: dict[Any, int], paths: list[list[Any]]) -> dict[Any, float]:
    """A height for each box and bend: drawn toward its neighbours', and kept clear of the others in its column."""
    neighbours, stacks = defaultdict(list), defaultdict(list)
    for a, b in (pair for path in paths for pair in itertools.pairwise(path)):
        neighbours[a].append(b)
        neighbours[b].append(a)
    for place, number in column.items():
        stacks[number].append(place)
    y = {place: float(ROW * i) for stack in stacks.values() for i, place in enumerate(stack)}
    for _ in range(40):
        for number in sorted(stacks):
            wish = {
                p: sum(y[n] for n in neighbours[p]) / len(neighbours[p]) if neighbours[p] else y[p]
                for p in stacks[number]
            }
            floor = -1e9
            for place in sorted(wish, key=wish.__getitem__):
                half = ROW / 2 if isinstance(place, str) else 7
                y[place] = max(wish[place], floor + half)
                floor = y[place] + half
            drift = sum(y[place] - wish[place] for place in wish) / len(wish)
            y.update({place: y[place] - drift for place in wish})
    return {place: height - min(y.values()) + ROW / 2 for place, height in y.items()}


def as_svg(system: dict[str, Any]) -> str:
    """The wiring as SVG, styled by the page. Empty if there is too much to draw."""
    kinds = {component["name"]: component["type"] for component in system["components"]}
    if len(kinds) > MOST_COMPONENTS:
        return ""
    links = {link: wires for link, wires in _links(system).items() if link[0] != link[1]}
    column: dict[Any, int] = dict(_columns(list(kinds), list(links)))
    paths = []
    for link in links:
        first, last = column[link[0]], column[link[1]]
        bends = [(link, number) for number in range(first, last, 1 if last > first else -1)][1:]
        column |= {bend: bend[1] for bend in bends}
        paths.append([link[0], *bends, link[1]])
    y, widths = _rows(column, paths), [0.0] * (max(column.values()) + 1)
    for name, kind in kinds.items():
        widths[column[name]] = max(widths[column[name]], 8.2 * len(name) + 18, 5.9 * len(kind) + 18)
    lefts = list(itertools.accumulate([4.0, *(width + GAP for width in widths)]))
    sockets = defaultdict(list)
    for number, path in enumerate(paths):
        for end, beside in ((path[0], path[1]), (path[-1], path[-2])):
            sockets[end, column[beside] > column[end]].append((y[beside], number))

    def height(place: Any, right: bool, number: int) -> float:
        users = [user for _, user in sorted(sockets.get((place, right), []))]
        return y[place] + (HEIGHT * ((users.index(number) + 1) / (len(users) + 1) - 0.5) if users else 0)

    shapes = []
    for number, (path, (link, wires)) in enumerate(zip(paths, links.items(), strict=True)):
        right, course = column[path[1]] > column[path[0]], ""
        for a, b in itertools.pairwise(path):
            x1, x2 = (
                lefts[column[a]] + widths[column[a]] * right,
                lefts[column[b]] + widths[column[b]] * (not right),
            )
            y1, y2, middle = height(a, right, number), height(b, not right, number), (x1 + x2) / 2
            course += f"{'L' if course else 'M'}{x1:.0f},{y1:.0f}"
            course += f"C{middle:.0f},{y1:.0f} {middle:.0f},{y2:.0f} {x2:.0f},{y2:.0f}"
        shapes.append(
            f'<path class="{link[2]}" d="{course}" marker-end="url(#{link[2]})">'
            f"<title>{escape(chr(10).join(wires))}</title></path>"
        )
    for name, kind in kinds.items():
        left, width = lefts[column[name]], widths[column[name]]
        shapes.append(
            f'<g transform="translate({left + width / 2:.0f},{y[name]:.0f})">'
            f'<rect x="{-width / 2:.0f}" y="{-HEIGHT / 2}" '
            f'width="{width:.0f}" height="{HEIGHT}" rx="7"/><text y="-2">{escape(name)}</text>'
            f'<text class="kind" y="13">{escape(kind)}</text></g>'
        )
    heads = "".join(
        f'<marker id="{kind}" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="10" markerHeight="10" '
        f'markerUnits="userSpaceOnUse" orient="auto"><polygon class="{kind}" points="0,0 10,5 0,10"/></marker>'
        for kind in ("stream", "bundle", "signal")
    )
    across, down = lefts[-1] - GAP + 4, max(y.values()) + ROW / 2
    size = f'viewBox="0 0 {across:.0f} {down:.0f}" style="max-width:{across:.0f}px;min-width:{0.7 * across:.0f}px"'
    content = f"<defs>{heads}</defs>{''.join(shapes)}"
    return f'<svg class="diagram" role="img" aria-label="System diagram" {size}>{content}</svg>'
