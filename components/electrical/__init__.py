"""PV modules, inverters, batteries and meters."""

from .battery import Battery, ChargeController
from .grid import ElectricLoad, GridMeter
from .inverter import Inverter
from .modules import DiodeModule, PVModule

__all__ = ["Battery", "ChargeController", "DiodeModule", "ElectricLoad", "GridMeter", "Inverter", "PVModule"]
