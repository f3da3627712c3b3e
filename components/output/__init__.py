"""Integrators and printers."""

from .integrator import Integrator
from .printer import Printer

__all__ = ["Integrator", "Printer"]
