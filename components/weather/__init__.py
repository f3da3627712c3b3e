"""Weather, the sun, tilted surfaces and measured data."""

from .bundles import Irradiance, Sky
from .datareader import DataReader
from .sun import Sun
from .surface import Surface
from .synthetic import ClearSky, SyntheticWeather
from .weather import Weather

__all__ = ["ClearSky", "DataReader", "Irradiance", "Sky", "Sun", "Surface", "SyntheticWeather", "Weather"]
