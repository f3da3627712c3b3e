"""Design by hand, before any simulation: the solar resource, row spacing, a quick estimate and the f-chart.

Angles are in degrees, irradiation in kWh/m² a day, and energy in kWh. Monthly inputs take one value or twelve.
"""

from .estimates import FChart, QuickEstimate, area_for_load, f_chart, quick_estimate
from .resource import Resource, RowSpacing, row_spacing, solar_resource

__all__ = [
    "FChart",
    "QuickEstimate",
    "Resource",
    "RowSpacing",
    "area_for_load",
    "f_chart",
    "quick_estimate",
    "row_spacing",
    "solar_resource",
]
