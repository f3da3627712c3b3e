"""Bundles: several numbers that travel on one wire."""

from typing import TYPE_CHECKING, Any, ClassVar

from .fluid import WATER, Fluid


class Part:
    """One number of a bundle. ``record=False`` keeps it out of the results."""

    def __init__(self, unit: str, *, default: float = 0.0, record: bool = True, doc: str = "") -> None:
        self.unit = unit
        self.default = default
        self.record = record
        self.doc = doc

    if TYPE_CHECKING:

        def __get__(self, instance: Any, owner: Any) -> float: ...
        def __set__(self, instance: Any, value: float) -> None: ...


class Bundle:
    """Base of the kinds of bundle. A subclass declares its numbers as ``Part`` attributes."""

    parts: ClassVar[dict[str, Part]] = {}
    plain: ClassVar[str | None] = None
    """The part that a plain number or signal stands for, if one may be wired in."""

    def __init_subclass__(cls) -> None:
        cls.parts = {**cls.parts, **{k: v for k, v in vars(cls).items() if isinstance(v, Part)}}

    def __init__(self) -> None:
        vars(self).update({name: part.default for name, part in self.parts.items()})

    @classmethod
    def complete(cls, parts: dict[str, str]) -> dict[str, str]:
        """Given the expressions of the parts that a deck spells out, add those that follow from them."""
        return parts


class Stream(Bundle):
    """Fluid on its way from an outlet to an inlet. The flow is never negative."""

    temp = Part("degC", default=20.0, doc="Temperature")
    flow = Part("kg/s", doc="Mass flow")
    cp = Part("J/(kg K)", default=WATER.cp, record=False, doc="Specific heat")
    density = Part("kg/m3", default=WATER.density, record=False, doc="Density")

    fluid: Fluid = WATER
    """All properties of the fluid. For ``setup``; compiled methods read ``cp`` and ``density``."""
