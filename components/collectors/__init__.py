"""Solar thermal and PV/T collectors."""

from .concentrator import Concentrator, HeatEngine
from .flat_plate import FlatPlateCollector
from .iso9806 import EvacuatedTubeCollector, QuasiDynamicCollector, UnglazedCollector
from .pvt import PVTCollector, RatedPVTCollector
from .sheet_and_tube import SheetAndTubeCollector

__all__ = [
    "Concentrator",
    "EvacuatedTubeCollector",
    "FlatPlateCollector",
    "HeatEngine",
    "PVTCollector",
    "QuasiDynamicCollector",
    "RatedPVTCollector",
    "SheetAndTubeCollector",
    "UnglazedCollector",
]
