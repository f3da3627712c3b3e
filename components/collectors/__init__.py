"""Solar thermal and PV/T collectors."""

from .flat_plate import FlatPlateCollector

__all__ = ["FlatPlateCollector"]
