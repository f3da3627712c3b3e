"""Finds the files that a deck names by paths from another computer."""

import os
import re
from pathlib import Path


def path_parts(text: str) -> list[str]:
    """The folders and the name in a Windows or POSIX path."""
    return [part for part in re.split(r"[\\/]+", re.sub(r"^[A-Za-z]:", "", text.strip())) if part]


def _in_any_case(folder: Path, parts: list[str]) -> Path | None:
    for part in parts:
        if not os.path.exists(folder / part):
            try:
                part = next((n for n in sorted(os.listdir(folder)) if n.lower() == part.lower()), part)
            except OSError:
                return None
        folder /= part
    return folder if os.path.isfile(folder) else None


def find_file(text: str, folder: Path) -> Path | None:
    """The file as it is named, or else the longest end of its path that lies in the deck's folder."""
    if not text.isprintable():
        return None
    if os.path.isabs(text) and os.path.isfile(text):
        return Path(text)
    parts = path_parts(text)[-50:]
    return next(filter(None, (_in_any_case(folder, parts[first:]) for first in range(len(parts)))), None)


def missing(text: str) -> str:
    """What to say of a file that was not found."""
    return f'the file "{"".join(path_parts(text)[-1:])}" is missing. It is named as {text}; put it beside the deck.'
