"""Tanks and other stores of heat."""

from .tank import Tank

__all__ = ["Tank"]
