"""Checks a whole deck, and turns it into everything that the solver needs to know."""

import dataclasses
import functools
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from ..api import registry
from ..api.context import Shared
from ..api.fields import Inlet, Outlet, State
from ..base.errors import suggest
from ..base.gc_pause import resting
from ..base.timeline import DAY, TYPICAL_YEAR, Timeline
from ..deck import values
from ..deck.reader import TABLES, Deck
from ..deck.settings import SIMULATION
from .checker import Checker
from .class_checks import doubts
from .economics_table import Economics
from .figures import Figures
from .nodes import Node, make_node, own_code
from .order import ordered_blocks
from .preview import preview
from .recording import Series, select_series
from .simulation_table import read_simulation
from .slips import check_powers, idle_controllers
from .streams import check_streams, density_in
from .thresholds import join_at_thresholds
from .wiring import Wiring

MAX_COMPONENTS = 10_000
T = TypeVar("T")


class Hooks(NamedTuple):
    """What planning needs of the layers beside and above it."""

    run: Callable[[Deck], Any] | None = None
    """Runs a deck, for components' previews."""
    read_ending: Callable[[Path], dict[str, Any]] | None = None
    """Gives the details of an earlier run."""


NO_HOOKS = Hooks()


@dataclass
class Plan:
    """A checked deck, whose components are set up. It serves one run, unless ``replan`` renews it."""

    deck: Deck
    settings: dict[str, Any]
    """The ``[simulation]`` table with its defaults; ``record_every`` counts steps."""
    shared: Shared
    wiring: Wiring
    blocks: list[list[Node]]
    figures: Figures
    economics: Economics | None
    series: list[Series]
    loop_names: list[list[str]]
    """The components of each loop. A block can hold more, if on/off logic that acts on the sunlight joins them."""
    thresholds: frozenset[str]
    """The nodes of such logic."""
    derived: dict[Any, Any] = dataclasses.field(default_factory=dict)
    """What ``once_per_plan`` has kept."""

    @property
    def timeline(self) -> Timeline:
        """The run's steps and calendar."""
        return self.shared.timeline

    @property
    def figure_names(self) -> list[str]:
        """The names that the summary will have."""
        return [*self.figures.formulas, *(self.economics.names if self.economics else [])]

    def loops(self) -> list[list[Node]]:
        """The groups of components that iterate."""
        return [[self.wiring.nodes[name] for name in names] for names in self.loop_names]

    @functools.cached_property
    def in_loops(self) -> frozenset[str]:
        """The names of the components that iterate."""
        return frozenset(name for names in self.loop_names for name in names)

    def looping(self, block: int) -> list[Node]:
        """Those of one block."""
        return [node for node in self.blocks[block] if node.name in self.in_loops] or self.blocks[block]


def once_per_plan(function: Callable[[Plan], T]) -> Callable[[Plan], T]:
    """Keep what a function finds for a plan's later runs. It must follow from the wiring, and not from parameters."""

    @functools.wraps(function)
    def kept(plan: Plan) -> T:
        if function not in plan.derived:
            plan.derived[function] = function(plan)
        return cast(T, plan.derived[function])

    return kept


def _check_tables(checker: Checker) -> None:
    tables = checker.deck.tables
    for name, value in tables.items():
        if name == "title":
            if not isinstance(value, str):
                checker.add((name,), "the title must be text in quotes.")
        elif name not in TABLES:
            hint = suggest(name, [*TABLES, "title", "extends"], "A deck has")
            if isinstance(value, dict) and "type" in value:
                hint = f" Did you mean [components.{name}]?"
            elif name in SIMULATION:
                hint = " Put it under [simulation]."
            checker.add((name,), f"a deck has no {values.show(name)}.{hint}")
        elif not isinstance(value, dict):
            checker.add((name,), f"{name} must be a table, written [{name}].")
    count = len(checker.deck.table("components"))
    if count == 0:
        checker.add(
            ("components",), 'there are no components. Add a table [components.NAME], or try "trnlite new".'
        )
    elif count > MAX_COMPONENTS:
        checker.add(("components",), f"there are {count:,} components, past the limit of {MAX_COMPONENTS:,}.")
        checker.raise_problems()


def _adopt_year(checker: Checker, nodes: list[Node], timeline: Timeline) -> Timeline:
    """Follow the real calendar if the deck names no year and a component's data do."""
    for node in nodes if timeline.year is None else []:
        with own_code(checker, node):
            if node.sound and (year := node.component.calendar_year()) is not None:
                dated = dataclasses.replace(timeline, year=int(year))
                start = timeline.datetime(0)
                leap_day = dated.is_leap(0) and start.month > 2 and start.year == TYPICAL_YEAR
                return dataclasses.replace(dated, offset=timeline.offset + DAY * leap_day)
    return timeline


def _order(nodes: dict[str, Node]) -> list[list[Node]]:
    vertices = []
    wired: dict[tuple[str, str], set[tuple[str, str, bool]]] = defaultdict(set)
    for name, node in nodes.items():
        streams = node.fields_of(Inlet)
        inlets = (
            len({port[:3] for port in node.wires if port.field in streams}) if node.fields_of(State) else 0
        )
        vertices.append((name, inlets, bool(node.fields_of(Outlet)), type(node.component).__name__))
        for target, source in node.wires.items():
            wired[source.node, name].add((source.field, target.field, target.field in streams))
    edges = [(*ends, any(wire[2] for wire in wires), str(sorted(wires))) for ends, wires in wired.items()]
    blocks = ordered_blocks(tuple(sorted(vertices)), tuple(sorted(edges)))
    return [[nodes[name] for name in block] for block in blocks]


def _is_loop(block: list[Node]) -> bool:
    return len(block) > 1 or any(source.node == block[0].name for source in block[0].wires.values())


def _wire(checker: Checker, shared: Shared, allow_python: bool) -> Wiring:
    """Make the components, wire them, and give every stream its fluid."""
    deck = checker.deck
    for source in (deck.source, *deck.bases):
        if source.path is not None:
            shared.inputs["deck" if source is deck.source else source.path.name] = source.path
    tables = deck.table("components")
    own_folders = {
        registry.code_folder(table["type"], deck.origin(("components", name, "type")).folder)
        for name, table in tables.items()
        if isinstance(table, dict)
        and isinstance(kind := table.get("type"), str)
        and ":" in kind
        and kind.isprintable()
    }
    wiring = Wiring(checker, shared.timeline.before)
    with registry.loading:
        if own_folders:
            registry.forget_changed(own_folders)
        for name in sorted(tables):
            if node := make_node(checker, name, shared, allow_python, wiring.unit_of):
                wiring.nodes[name] = node
        if own_folders:
            shared.inputs |= {path.name: path for path in registry.loaded_files()}
    wiring.expand_lists()
    wiring.connect()
    check_streams(wiring)
    check_powers(wiring)
    return wiring


@resting()
def make_plan(
    deck: Deck, allow_python: bool = True, output_folder: Path | None = None,
    hooks: Hooks = NO_HOOKS, densities: dict[str, float | None] | None = None,
) -> Plan:  # fmt: skip
    """Check a deck and set up its components, or raise one ``InputError`` with all its problems.

    Fluids are known only once all is wired. So volume flows are first read as water's, and if that turns out to be
    wrong, the deck is read again with the ``densities`` that were found.
    """
    checker = Checker(deck, densities)
    _check_tables(checker)
    settings, timeline = read_simulation(checker, hooks.read_ending)
    timeline_sound = not any(key[0] == "simulation" for key, _ in checker.problems)
    shared = Shared(timeline, output_folder, warnings=checker.warnings, is_trusted=allow_python)
    if isinstance(earlier := settings.pop("earlier_file", None), Path):
        shared.inputs["simulation.continue_from"] = earlier
    wiring = _wire(checker, shared, allow_python)
    found = {name: density_in(wiring.nodes[name]) for name in checker.densities if name in wiring.nodes}
    if densities is None and any(density != checker.densities[name] for name, density in found.items()):
        return make_plan(deck, allow_python, output_folder, hooks, found)
    nodes = [node for node in wiring.nodes.values() if not node.purpose]
    shared.preview = lambda name, keys: preview(wiring, shared.timeline, hooks.run, name, keys)
    if timeline_sound:
        shared.timeline = _adopt_year(checker, nodes, timeline)
        for node in nodes:
            if node.sound:
                with own_code(checker, node):
                    node.component.setup()
                    for text in doubts(node.component):
                        node.component.context.warn(text)
        wiring.fill_arrays(shared.timeline)
    figures = Figures(wiring)
    economics = Economics(deck.table("economics"), figures) if deck.table("economics") else None
    series = []
    with checker.at(("simulation", "record"), settings["record"]):
        series = select_series(wiring, settings["record"])
    checker.raise_problems()
    checker.warnings += idle_controllers(wiring)
    blocks = _order(wiring.nodes)
    loops = [[node.name for node in block] for block in blocks if _is_loop(block)]
    blocks, thresholds = join_at_thresholds(wiring, blocks)
    shared.looped = frozenset(node.name for block in blocks if _is_loop(block) for node in block)
    return Plan(deck, settings, shared, wiring, blocks, figures, economics, series, loops, thresholds)
