"""A deck as it was written: its tables, where each value came from, ``extends`` and overrides."""

import functools
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..base.errors import InputError, Problem, problem_list, suggest
from ..base.files import read_text
from ..base.outputs import IMPORT_MARK
from .lines import Key, key_lines
from .settings import SIMULATION

MAX_DECK_BYTES = 10 * 1024**2
TABLES = ("simulation", "constants", "components", "summary", "economics")
_NOT_DECKS = {
    ".h5": 'To see results, try "trnlite report {path}".',
    ".tpf": "Have Simulation Studio write its .dck file, and give that.",
}
_BACKSLASH = (
    " In double quotes a backslash starts an escape: write a Windows path with forward slashes, "
    "or in single quotes."
)


@dataclass
class Source:
    """Where values come from: a file, or overrides. Files that they name are relative to ``folder``."""

    name: str
    folder: Path
    text: str = ""
    path: Path | None = None

    @property
    def is_translated(self) -> bool:
        """Whether the importer wrote it. Its bare numbers and factors are then known to be in the right units."""
        return self.text.startswith(f"# {IMPORT_MARK}")

    @functools.cached_property
    def lines(self) -> dict[Key, int]:
        """The line of each key."""
        return key_lines(self.text)


@dataclass
class Deck:
    """The tables of a deck, unchecked. ``origins`` holds the source of what did not come from ``source``."""

    tables: dict[str, Any]
    source: Source
    origins: dict[Key, Source] = field(default_factory=dict)
    bases: list[Source] = field(default_factory=list)
    """The decks that this one extends."""
    warnings: list[str] = field(default_factory=list)

    def origin(self, key: Key) -> Source:
        """The source of a value."""
        return next(
            (self.origins[key[:n]] for n in range(len(key), 0, -1) if key[:n] in self.origins), self.source
        )

    def locate(self, key: Key) -> tuple[str, int]:
        """The place of a value in words, such as ``line 14``, and a number to sort by."""
        source = self.origin(key)
        line = next((source.lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in source.lines), 0)
        words = ([] if source is self.source else [source.name]) + ([f"line {line}"] if line else [])
        return " ".join(words), line

    def overridden(self, overrides: Mapping[str, Any]) -> "Deck":
        """A copy with values such as ``{"tank.volume": 0.25}`` put in. None removes a value."""
        deck = replace(self, tables=dict(self.tables), origins=dict(self.origins))
        problems, here = [], Path.cwd()
        for name, value in overrides.items():
            try:
                key = deck.key_of(str(name))
                table = deck.tables
                for word in key[:-1]:
                    if not isinstance(table.get(word, {}), dict):
                        raise InputError(f'"{word}" is not a table.')
                    table[word] = table = dict(table.get(word, {}))
            except InputError as error:
                problems.append(Problem(f"override {name}", str(error)))
                continue
            if value is None:
                table.pop(key[-1], None)
            else:
                table[key[-1]] = value
            deck.origins = {
                known: origin for known, origin in deck.origins.items() if known[: len(key)] != key
            }
            deck.origins[key] = Source(f"override {name}", here)
        if problems:
            raise problem_list(self.source.name, problems)
        return deck

    def key_of(self, name: str) -> Key:
        """The key that an override's name stands for."""
        words = tuple(name.strip().split("."))
        constants, components = (self.table(table) for table in ("constants", "components"))
        if len(words) == 1:
            if words[0] in constants:
                return ("constants", words[0])
            if words[0] == "title":
                return words
            meant = f"simulation.{words[0]}" if words[0] in SIMULATION else name
            options = [*constants, *(f"simulation.{key}" for key in SIMULATION)]
            hint = suggest(meant, options) or " Set a parameter as COMPONENT.NAME, or simulation.NAME."
            raise InputError(f'the deck has no constant "{name}".{hint}')
        if words[0] in TABLES:
            return words
        if words[0] not in components:
            hint = suggest(words[0], [*components, *TABLES], "There are")
            raise InputError(f'the deck has no component "{words[0]}".{hint}')
        return ("components", *words)

    def table(self, name: str) -> dict[str, Any]:
        """A top-level table, or an empty one if it is absent or no table."""
        table = self.tables.get(name)
        return table if isinstance(table, dict) else {}


def parse_value(text: str) -> Any:
    """The value of ``--set NAME=text``: TOML, or else the text itself."""
    try:
        table = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text.strip()
    return table["value"] if len(table) == 1 else text


def _parse(source: Source) -> dict[str, Any]:
    try:
        tables = tomllib.loads(source.text)
        if source.is_translated:
            _update_import(tables)
        return tables
    except RecursionError:
        problem = Problem("", "its lists or tables are nested too deeply.")
    except ValueError as error:
        lines = source.text.split("\n")
        match = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
        number = int(match[1]) if match and match[1] else len(source.text.rstrip().split("\n"))
        line = lines[min(number, len(lines)) - 1].strip()
        cause = str(error)[: match.start() if match else 200]
        hint = ""
        if re.search(r'"[^"]*\\', line):
            hint = _BACKSLASH
        elif re.search("[“”‘’]", line):
            hint = " Use straight quotes, not curly ones."
        elif "\xa0" in line:
            hint = " It holds a no-break space, as text from a web page may: type its blanks again."
        elif re.match(r"[^=]+=\s*-?\d+,\d", line):
            hint = " Write decimals with a point."
        elif "overwrite" in cause or "twice" in cause:
            hint = " It is given twice."
        elif re.match(r"""[^=]+=\s*[^\s"'\[{]""", line):
            hint = ' Put quantities, ports and other text in quotes, as in "300 L".'
        shown = "".join(c if c.isprintable() else " " for c in line[:80])
        problem = Problem(f"line {number}", f"{shown} is not valid TOML ({cause}).{hint}")
    raise problem_list(source.name, [problem])


def _merge(deck: Deck, table: dict[str, Any], changes: dict[str, Any], key: Key) -> None:
    for name, value in changes.items():
        here = (*key, name)
        is_value = len(here) > (2 if here[0] == "components" else 99 if here[0] == "economics" else 1)
        if isinstance(value, dict) and isinstance(table.get(name), dict) and not is_value:
            _merge(deck, table[name], value, here)
        else:
            table[name] = value
            deck.origins = {
                known: origin for known, origin in deck.origins.items() if known[: len(here)] != here
            }
            deck.origins[here] = deck.source


def _update_import(tables: dict[str, Any]) -> None:
    """The first release imported Type 9 with ``stamp = "end"``, yet meant ``start`` as where the first row begins."""
    components = tables.get("components")
    for table in components.values() if isinstance(components, dict) else ():
        if isinstance(table, dict) and (table.get("type"), table.get("stamp")) == ("DataReader", "end"):
            if table.get("missing") == [] and table.get("repeat") and "time" not in table:
                table["stamp"] = "start"


def from_text(source: Source, reading: tuple[Path, ...] = ()) -> Deck:
    """Parse a deck, and fold in the one that it extends."""
    deck = Deck(_parse(source), source)
    changes = deck.tables
    parent, removals = changes.pop("extends", None), changes.pop("remove", [])
    if parent is None and not removals:
        return deck

    def refuse(key: str, message: str) -> InputError:
        return problem_list(source.name, [Problem(f"line {source.lines.get((key,), 1)}", message)])

    if not isinstance(parent, str) or not parent.isprintable():
        raise refuse(
            "remove" if parent is None else "extends", 'name the base deck, as in extends = "base.toml".'
        )
    path = source.folder / parent.replace("\\", "/")
    if not path.is_file():
        raise refuse("extends", f"there is no deck {path} to extend.")
    if path.resolve() in reading or len(reading) > 50:
        raise refuse("extends", f'extending "{parent}" leads back to this deck.')
    base = read(path, reading)
    deck = Deck(base.tables, source, {(name,): base.source for name in base.tables} | base.origins)
    deck.bases = [base.source, *base.bases]
    for name in removals if isinstance(removals, list) else [removals]:
        try:
            key = base.key_of(name if name not in base.table("components") else f"components.{name}")
        except (InputError, AttributeError, TypeError):
            key = (str(name),)
        table: Any = deck.tables
        for word in key[:-1]:
            table = table.get(word) if isinstance(table, dict) else None
        if not isinstance(table, dict) or table.pop(key[-1], None) is None:
            raise refuse("remove", f'"{parent}" has no "{name}" to remove.')
    _merge(deck, deck.tables, changes, ())
    return deck


def read(path: Path, reading: tuple[Path, ...] = ()) -> Deck:
    """Read a deck from a file."""
    if path.suffix.lower() in _NOT_DECKS:
        raise InputError(f"{path} is not a deck. {_NOT_DECKS[path.suffix.lower()].format(path=path)}")
    if not os.path.exists(path) and os.path.isfile(f"{path}.toml"):
        raise InputError(f'There is no file {path}. Did you mean "{path}.toml"?')
    source = Source(str(path), path.absolute().parent, read_text(path, MAX_DECK_BYTES), path.absolute())
    return from_text(source, (*reading, path.resolve()))
