"""Solar thermal and PV/T collectors."""

from .flat_plate import FlatPlateCollector
from .pvt import PVTCollector, RatedPVTCollector
from .sheet_and_tube import SheetAndTubeCollector

__all__ = ["FlatPlateCollector", "PVTCollector", "RatedPVTCollector", "SheetAndTubeCollector"]
