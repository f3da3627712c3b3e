"""Finds the line of each table and key of a TOML text, which ``tomllib`` does not tell."""

import re

Key = tuple[str, ...]
_WORD = r"""(?:[\w-]+|"(?:[^"\\\n]|\\.)*"|'[^'\n]*')"""
_DOTTED = rf"{_WORD}(?:[ \t]*\.[ \t]*{_WORD})*"
_HEADER = re.compile(rf"[ \t]*\[\[?[ \t]*({_DOTTED})[ \t]*\]\]?")
_ASSIGNMENT = re.compile(rf"[ \t]*({_DOTTED})[ \t]*=")
_PIECE = re.compile(
    r'"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#[^\n]*|[\[\]{}\n]', re.S
)


def _split(dotted: str) -> Key:
    return tuple(word.strip("\"'") for word in re.findall(_WORD, dotted))


def key_lines(text: str) -> dict[Key, int]:
    """Map each table and key of valid TOML to the line where it first appears."""
    lines: dict[Key, int] = {}
    table: Key = ()
    position, line = 0, 1
    while position < len(text):
        key: Key = ()
        if match := _HEADER.match(text, position):
            key = table = _split(match[1])
        elif match := _ASSIGNMENT.match(text, position):
            key = table + _split(match[1])
        for length in range(1, len(key) + 1):
            lines.setdefault(key[:length], line)
        depth, start, position = 0, match.end() if match else position, len(text)
        for piece in _PIECE.finditer(text, start):
            line += piece[0].count("\n")
            depth += (piece[0] in "[{") - (piece[0] in "]}")
            if piece[0] == "\n" and depth == 0:
                position = piece.end()
                break
    return lines
