"""Weather, the sun, tilted surfaces and measured data."""

from .bundles import Irradiance, Sky
from .surface import Surface
from .weather import Weather

__all__ = ["Irradiance", "Sky", "Surface", "Weather"]
