"""The components of one run: made from their tables, with parameters read and ports laid out."""

import copy
import functools
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..api import registry
from ..api.component import Component
from ..api.context import Context, Shared
from ..api.fields import REQUIRED, Alias, Field, Inlet, Input, Outlet, Output, Parameter, State, Switch
from ..base.errors import AlreadyReported, InputError, suggest
from ..base.fingerprint import is_library
from ..deck import values
from ..deck.lines import Key
from ..deck.reader import TABLES
from .checker import Catching, Checker, check_name
from .class_checks import check_class
from .supplied import Driven

MAX_ARRAY = 10**7
RESULTS = (Output, Outlet, State, Switch)


class Port(NamedTuple):
    """One number of a component: a field, with an index if it is a list and a part if it is a bundle."""

    node: str
    field: str
    element: int | None = None
    part: str | None = None

    def __str__(self) -> str:
        index = "" if self.element is None else f"[{self.element}]"
        return f"{self.node}.{self.field}{index}" + (f".{self.part}" if self.part else "")


@functools.lru_cache(maxsize=1024)
def _fields_of(cls: type[Component], kinds: tuple[type, ...]) -> dict[str, Any]:
    return {name: declared for name, declared in cls._fields.items() if isinstance(declared, kinds)}


@functools.lru_cache(maxsize=1024)
def _is_plant(cls: type[Component]) -> bool:
    return any(isinstance(declared, Inlet | Outlet) or declared.energy for declared in cls._fields.values())


@dataclass
class Node:
    """A component in a run."""

    name: str
    component: Component
    settings: dict[str, Any] = field(default_factory=dict)
    wires: dict[Port, Port] = field(default_factory=dict)
    """The source of each of its inputs that has one."""
    sizes: dict[str, int] = field(default_factory=dict)
    aliases: dict[str, Alias] = field(default_factory=dict)
    sound: bool = True
    """False once one of its settings has a problem."""
    laid_out: bool = True
    """False if its parameters could not be read, so that sizes and aliases are unknown."""
    purpose: str = ""
    """For an expression's own node: what it computes, in words."""

    def __post_init__(self) -> None:
        self.fields: dict[str, Field[Any]] = self.component._fields
        """The declarations of its class."""

    def fields_of(self, *kinds: type) -> dict[str, Any]:
        """The declarations of some kinds, in the class's order."""
        return _fields_of(type(self.component), kinds)  # type: ignore[arg-type]

    @property
    def is_plant(self) -> bool:
        """Whether it carries fluid or energy, and not only signals."""
        return _is_plant(type(self.component))  # type: ignore[arg-type]

    def key(self, *names: str) -> Key:
        """Where one of its settings stands in the deck."""
        return ("components", self.name, *names)

    def labels(self, name: str) -> list[str] | None:
        """The names of a list's entries, if the deck gave it, or the inlets that it follows, as a table."""
        size = self.fields[name].size
        value = self.settings.get(size if isinstance(size, str) else name)
        return [str(label) for label in value] if isinstance(value, dict) else None

    def indices(self, name: str) -> list[int | None]:
        """The indices of a field's elements: just None if it is no list."""
        return list(range(self.sizes[name])) if name in self.sizes else [None]

    def ports(self, name: str) -> list[Port]:
        """All the numbers of a field."""
        bundle = self.fields[name].bundle
        parts = bundle.parts if bundle else [None]
        return [Port(self.name, name, index, part) for index in self.indices(name) for part in parts]

    def holder(self, port: Port) -> Any:
        """The bundle that holds a port."""
        value = getattr(self.component, port.field)
        return value if port.element is None else value[port.element]

    def assign(self, port: Port, value: float) -> None:
        """Give a port its value before the run."""
        if port.part is not None:
            setattr(self.holder(port), port.part, value)
        elif port.element is not None:
            getattr(self.component, port.field)[port.element] = value
        else:
            setattr(self.component, port.field, value)


def own_code(checker: Checker, node: Node) -> Catching:
    """Note what a component's plain-Python code raises as a problem of the deck."""

    def note(error: Any) -> None:
        node.sound = False
        if isinstance(error, OverflowError) and is_library(type(node.component)):
            checker.add(node.key(), f'"{node.name}" has a setting that is too large to calculate with.')
        elif not isinstance(error, InputError):
            checker.add(node.key(), f'"{node.name}" could not be set up. {registry.explain(error)}')
        elif not isinstance(error, AlreadyReported):
            checker.add(
                node.key(*error.key.split(".")) if error.key else node.key(), f'"{node.name}": {error}'
            )

    return Catching((Exception, SystemExit), note)  # the user's code may raise anything


def _instance(checker: Checker, name: str, table: dict[str, Any], allow_python: bool) -> Component:
    kind, key = table.get("type"), ("components", name, "type")
    if isinstance(kind, Component):
        # The settings are read from the table, and may hold large arrays.
        kept = {id(value): value for key, value in table.items() if key != "type"}
        return copy.deepcopy(kind, kept | {id(getattr(kind, "_settings", kept)): {}})
    if not isinstance(kind, str) or not kind.isprintable():
        raise InputError(f'"{name}" needs a type, such as type = "Tank".')
    try:
        cls = registry.find(kind, checker.deck.origin(key).folder, allow_python)
    except InputError as error:
        raise InputError(f'"{name}" has type = {values.show(kind)}; {error}') from None
    try:
        return cls()
    except Exception as error:  # the user's code may raise anything
        raise InputError(f'"{name}" could not be made. {registry.explain(error)}') from None


@functools.lru_cache(maxsize=256)
def _parameters(cls: Any) -> list[tuple[str, Any]]:
    """A unit that is a function may look at the other parameters, so those come first."""
    return sorted(_fields_of(cls, (Parameter,)).items(), key=lambda entry: callable(entry[1].unit))


def _read_parameters(checker: Checker, node: Node, shared: Shared) -> None:
    component = node.component
    for name, declared in _parameters(type(component)):  # type: ignore[arg-type]
        value = node.settings.get(name, declared.default)
        if value is None or (
            name not in node.settings and declared.kind is float and not isinstance(value, str)
        ):
            result = value if value is None or value is REQUIRED else float(value)
        elif value is REQUIRED or (callable(declared.unit) and not node.sound):
            result = REQUIRED
        else:
            result, key = REQUIRED, node.key(name)
            with own_code(checker, node), checker.at(key, value):
                unit = declared.unit(component) if callable(declared.unit) else declared.unit
                if isinstance(value, Driven):
                    raise InputError("it is a parameter, which is fixed for the run. Give it as an override.")
                folder = lambda key=key: checker.deck.origin(key).folder  # noqa: E731
                result = values.parameter(value, declared, name, unit, checker.scope, folder)
            if isinstance(result, Path):
                shared.inputs[f"{node.name}.{name}"] = result
        node.sound &= result is not REQUIRED
        vars(component)[name] = result


def _size(node: Node, name: str) -> int | None:
    declared = node.fields[name]
    if declared.many:
        value = node.settings.get(name, ())
        return len(value) if isinstance(value, list | tuple | dict | np.ndarray) else 1
    size = declared.size
    if isinstance(size, str):
        if size in node.fields and node.fields[size].many:
            return _size(node, size)
        value = getattr(node.component, size)
        size = len(value) if hasattr(value, "__len__") else value or 0
    size = size(node.component) if callable(size) else size
    if size is not None and (size != int(size) or not 0 <= size <= MAX_ARRAY):
        raise InputError(f"{name} cannot have {size:g} elements.")
    return None if size is None else int(size)


def lay_out(node: Node, checker: Checker) -> None:
    """Give every port its size and its first value."""
    component = node.component
    for name, declared in node.fields_of(Input, Inlet, *RESULTS).items():
        size = _size(node, name) if declared.many or declared.size is not None else None
        first: Any = 0.0
        if isinstance(declared, State | Switch):
            first = declared.initial
            first = getattr(component, first) if isinstance(first, str) else first
        elif isinstance(declared, Input) and declared.default is not REQUIRED and not declared.bundle:
            first = declared.default
            if isinstance(first, str):
                first = checker.number(first, declared.unit if isinstance(declared.unit, str) else None)
        if declared.bundle:
            first = declared.bundle() if size is None else [declared.bundle() for _ in range(size)]
        elif size is not None:
            first = np.zeros(size) + (0.0 if declared.many or first is None else first)
        elif first is not None:
            first = bool(first) if isinstance(declared, Switch) else float(first)
        if size is not None:
            node.sizes[name] = size
        vars(component)[name] = first


def _check_keys(checker: Checker, node: Node) -> None:
    kind = type(node.component).__name__
    settable = node.fields_of(Parameter, Input, Inlet)
    misspelt = ""
    for name in node.settings:
        if name not in settable:
            node.sound = False
            if name in node.fields:
                role = "an output" if isinstance(node.fields[name], Output) else "a result"
                hint = f' It is {role}: wire it to an input elsewhere, as "{node.name}.{name}".'
            else:
                hint = suggest(str(name), settable, f"A {kind} takes")
                misspelt += hint if "Did you mean" in hint else ""
            checker.add(node.key(name), f'"{node.name}" has no parameter or input {values.show(name)}.{hint}')
    for name, declared in settable.items():
        if declared.default is REQUIRED and name not in node.settings:
            node.sound = False
            unit = f" in {declared.unit}" if isinstance(declared.unit, str) and declared.unit != "1" else ""
            what = (
                "the outlet that feeds it"
                if isinstance(declared, Inlet) and not declared.doc
                else declared.doc
            )
            if f'"{name}"' not in misspelt:
                checker.add(node.key(), f'"{node.name}" needs {name}{unit}' + (f": {what}." if what else "."))


def make_node(checker: Checker, name: str, shared: Shared, allow_python: bool, unit_of: Any) -> Node | None:
    """Make the component of a deck's table. None if even its type is unknown."""
    table = checker.deck.table("components")[name]
    with checker.at(("components", name, "type")):
        check_name(name)
        if name in (*TABLES, "time"):
            raise InputError(f'"{name}" cannot name a component: the deck uses that word itself.')
        if not isinstance(table, dict):
            raise InputError(f'"{name}" must be a table: write [components.{name}], with its type below.')
        component = _instance(checker, name, table, allow_python)
        check_class(type(component))
        settings = getattr(component, "_settings", {}) if isinstance(table["type"], str) else {}
        settings = {
            key: value for key, value in (settings | table).items() if key != "type" and value is not None
        }
        for key, value in settings.items():
            declared = component._fields.get(key) if isinstance(value, dict) else None
            if (
                declared
                and declared.many
                and set(value) & set(declared.bundle.parts if declared.bundle else ())
            ):
                settings[key] = [value]  # one bundle in parts, not a table of bundles
            elif declared and declared.many and hasattr(value.get("values"), "ndim"):
                settings[key] = [value]  # one series
        node = Node(name, component, settings)
        vars(component)["context"] = Context(
            name,
            shared,
            settings,
            checker.number,
            lambda *at: unit_of(name, *at),
            frozenset(
                key for key in settings if checker.deck.origin(("components", name, key)).is_translated
            ),
        )
        _check_keys(checker, node)
        keys_sound, node.sound = node.sound, True
        _read_parameters(checker, node, shared)
        if node.sound:
            with own_code(checker, node):
                lay_out(node, checker)
        node.laid_out = node.sound
        node.sound &= keys_sound
        return node
    return None
