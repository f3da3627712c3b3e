"""The native deck that is being put together, and its text."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from .project import Line
from .terms import Term


@dataclass
class Table:
    """A table of the deck. ``line`` is where in the TRNSYS deck it comes from."""

    values: dict[str, Any] = field(default_factory=dict)
    remark: str = ""
    line: Line | None = None
    remarks: dict[str, str] = field(default_factory=dict)


def _quoted(text: str) -> str:
    return json.dumps("".join(c if c.isprintable() or c == "\t" else " " for c in text), ensure_ascii=False)


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _quoted(name)


def _value(value: Any) -> str:
    value = value.setting() if isinstance(value, Term) else value
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(entry)}" for key, entry in value.items()) + " }"
    if isinstance(value, list):
        entries = [_value(entry) for entry in value]
        long = sum(map(len, entries)) > 80 and all(isinstance(entry, list) for entry in value)
        return (
            "[\n" + "".join(f"  {entry},\n" for entry in entries) + "]" if long else f"[{', '.join(entries)}]"
        )
    return _quoted(value) if isinstance(value, str) else str(value).lower()


def _comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text)


def as_toml(title: str, heading: list[str], tables: dict[tuple[str, ...], Table]) -> str:
    """The text of a deck. A value that is None is left out."""
    lines = [*map(_comment, heading), f"title = {_quoted(title)}"]
    for name, table in tables.items():
        if table.values:
            lines += [
                "",
                f"[{'.'.join(map(_key, name))}]" + (f" {_comment(table.remark)}" if table.remark else ""),
            ]
        elif table.remark:
            lines += ["", _comment(table.remark)]
        for key, value in table.values.items():
            if isinstance(value, dict) and len(_value(value)) > 100:
                lines += [f"{_key(key)}.{_key(part)} = {_value(entry)}" for part, entry in value.items()]
            elif value is not None:
                remark = f" {_comment(table.remarks[key])}" if key in table.remarks else ""
                lines.append(f"{_key(key)} = {_value(value)}{remark}")
    return "\n".join(lines) + "\n"
