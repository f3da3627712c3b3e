"""Controllers, schedules and equations."""

from .equation import Equation
from .on_off import DifferentialController, Thermostat
from .schedule import Schedule

__all__ = ["DifferentialController", "Equation", "Schedule", "Thermostat"]
