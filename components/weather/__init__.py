"""Weather, the sun, tilted surfaces and measured data."""

from .bundles import Irradiance

__all__ = ["Irradiance"]
