"""Pumps, valves, pipes, exchangers and networks."""

from .pump import Pump
from .valves import Diverter, Mixer, TemperingValve

__all__ = ["Diverter", "Mixer", "Pump", "TemperingValve"]
