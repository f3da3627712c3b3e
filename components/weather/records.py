"""Weather as evenly spaced records, whatever it came from."""

from dataclasses import dataclass, field

from trnlite.toolkit import Array

QUANTITIES = {
    "ghi": "W/m2",
    "dni": "W/m2",
    "dhi": "W/m2",
    "temp_air": "degC",
    "temp_dew": "degC",
    "temp_sky": "degC",
    "humidity": "1",
    "pressure": "Pa",
    "wind_speed": "m/s",
}
"""The columns of ``Records.values`` and their units."""
GHI, DNI, DHI, TEMP_AIR, TEMP_DEW, TEMP_SKY, HUMIDITY, PRESSURE, WIND_SPEED = range(len(QUANTITIES))


@dataclass(frozen=True)
class Site:
    """Degrees north and east, hours by which local standard time is ahead of UTC, and metres."""

    latitude: float
    longitude: float
    utc_offset: float
    elevation: float = 0.0


@dataclass
class Records:
    """Complete, checked weather. Times are seconds of local standard time from the start of ``year``."""

    site: Site
    year: int
    first: float
    """Start of the first record. Irradiance is the mean over a record."""
    interval: float
    air_delay: float
    """Time from a record's start to the instant at which its other values hold."""
    values: Array
    mains: Array
    """Temperature of mains water on each of 366 days."""
    warnings: list[str] = field(default_factory=list)
