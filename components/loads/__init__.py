"""Draws, sources and heaters."""

from .draw import WaterDraw
from .heater import AuxiliaryHeater
from .source import FluidSource

__all__ = ["AuxiliaryHeater", "FluidSource", "WaterDraw"]
