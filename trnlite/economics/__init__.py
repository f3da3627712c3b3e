"""What a system saves, and whether it pays. A deck's ``[economics]`` table uses these same functions."""

from .appraisal import Appraisal, appraise, irr, levelised_cost, npv
from .savings import Tariff, electricity_saving, fuel_saving

__all__ = [
    "Appraisal",
    "Tariff",
    "appraise",
    "electricity_saving",
    "fuel_saving",
    "irr",
    "levelised_cost",
    "npv",
]
