"""Where the ``[economics]`` table joins a run.

``trnlite.economics.deck.Economics(table, figures)`` is made while the deck is checked. It reports problems with
``checker.at(("economics", key), value)`` or ``checker.add``, where ``checker`` is ``figures.wiring.checker``. It
reads constants with ``checker.number(value, unit)``, and expressions of figures, statistics, constants and
parameters with ``figures.read(value)``; ``deck.values.in_unit`` converts such a formula.

After the run, ``appraise(whole, months)`` gets the ``Period`` of the run and of each calendar month, evaluates its
formulas with ``figures.value(formula, period)``, and returns an ``Outcome``.
"""

import importlib
from dataclasses import dataclass, field
from typing import Any, Protocol

from .figures import Figures, Period


@dataclass
class Outcome:
    """Figures for the summary (NaN if undefined), their units, details for the result file, and warnings."""

    figures: dict[str, float]
    units: dict[str, str]
    details: dict[str, Any]
    warnings: list[str] = field(default_factory=list)


class Appraiser(Protocol):
    """The checked ``[economics]`` table."""

    names: list[str]
    """The figures that it will add to the summary."""

    def appraise(self, whole: Period, months: list[Period]) -> Outcome:
        """Work out the figures."""


def read_economics(figures: Figures) -> Appraiser | None:
    """Check the deck's ``[economics]`` table, if it has one."""
    table = figures.wiring.checker.deck.table("economics")
    return importlib.import_module("trnlite.economics.deck").Economics(table, figures) if table else None
