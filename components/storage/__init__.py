"""Tanks and other stores of heat."""

from .pool import Pool
from .tank import Tank
from .variable import VariableVolumeTank

__all__ = ["Pool", "Tank", "VariableVolumeTank"]
