"""Gives each circuit one fluid. In TRNSYS every unit has its own, but here a stream carries it along."""

from collections.abc import Callable
from typing import NamedTuple

from .project import Line, Unit
from .terms import Term

Side = tuple[int, int]
"""A unit's number, and which of its separate streams is meant."""


class _Claim(NamedTuple):
    side: Side
    unit: Unit
    values: dict[str, Term]
    stores: bool


class Circuits:
    """The sides that fluid passes between, and the properties that their units state."""

    def __init__(self) -> None:
        self._links: dict[Side, Side] = {}
        self._claims: list[_Claim] = []

    def _root(self, side: Side) -> Side:
        while side in self._links:
            side = self._links[side]
        return side

    def join(self, one: Side, other: Side) -> None:
        """Note that fluid passes between two sides."""
        if self._root(one) != self._root(other):
            self._links[self._root(one)] = self._root(other)

    def claim(self, side: Side, unit: Unit, values: dict[str, Term], stores: bool) -> None:
        """Note a unit's ``cp`` and ``density``. Those of a unit that ``stores`` fluid prevail."""
        self._claims.append(_Claim(side, unit, values, stores))

    def settle(
        self, value: Callable[[Term], float]
    ) -> tuple[dict[Side, dict[str, Term]], list[tuple[Line, str]]]:
        """The fluid of every side, and a warning for each unit that states another."""
        chosen: dict[Side, dict[str, _Claim]] = {}
        warnings = []
        for claim in sorted(self._claims, key=lambda claim: not claim.stores):
            for name, own in claim.values.items():
                first = chosen.setdefault(self._root(claim.side), {}).setdefault(name, claim)
                ours, theirs = value(own), value(first.values[name])
                if abs(ours - theirs) > 1e-3 * abs(theirs):
                    text = (
                        f"{claim.unit} has {name} = {ours:g}, but {first.unit} in the same circuit has "
                        f"{theirs:g}, which is used for both so that energy is conserved."
                    )
                    warnings.append((claim.unit.line, text))
        sides = {*self._links, *self._links.values(), *(claim.side for claim in self._claims)}
        fluids = {
            side: {
                name: claim.values[name] for name, claim in sorted(chosen.get(self._root(side), {}).items())
            }
            for side in sides
        }
        return fluids, warnings
