"""Weather from a file."""

import importlib.util
import io
from pathlib import Path

import numpy as np

from trnlite import InputError, Parameter
from trnlite.toolkit import cached, file_hash, read_text

from . import air
from .astronomy import DAY, HOUR
from .playback import RecordedWeather
from .records import TEMP_AIR, Records, Site


def _parse(path: Path) -> bytes:
    from pvlib import iotools

    text = read_text(path)
    if text.startswith("LOCATION"):
        frame, head = iotools.read_epw(io.StringIO(text))
        pressure = frame["atmospheric_pressure"]
    else:
        frame, head = iotools.read_tmy3(io.StringIO(text))
        pressure = frame["pressure"] * 100
    sky = air.sky_temperature(frame["temp_air"], frame["temp_dew"], np.zeros(len(frame)))
    columns = [frame[name] for name in ("ghi", "dni", "dhi", "temp_air", "temp_dew")]
    columns += [sky, frame["relative_humidity"] / 100, pressure, frame["wind_speed"]]
    site = [head[name] for name in ("latitude", "longitude", "TZ", "altitude")]
    return np.concatenate([site, np.column_stack(columns).ravel()]).tobytes()


class Weather(RecordedWeather):
    """Weather from an hourly EPW or TMY3 file."""

    file = Parameter(kind=Path, doc='Weather file, or "example:greensboro"')

    def setup(self) -> None:
        path = self.file
        if isinstance(path, str):
            pvlib = importlib.util.find_spec("pvlib")
            if path != "example:greensboro" or pvlib is None or pvlib.origin is None:
                raise InputError('The only example year is "example:greensboro".', "file")
            path = Path(pvlib.origin).parent / "data" / "723170TYA.CSV"
        numbers = np.frombuffer(cached("weather", f"0 {file_hash(path)}", lambda: _parse(path))).copy()
        site, values = Site(*numbers[:4]), numbers[4:].reshape(-1, 9)
        months = [part.mean() for part in np.array_split(values[:, TEMP_AIR], 12)]
        mains = air.mains_temperature(values[:, TEMP_AIR].mean(), np.ptp(months), site.latitude)
        timeline = self.context.timeline
        days = np.arange(timeline.offset // DAY, (timeline.offset + timeline.duration) // DAY + 1)
        records = Records(site, 2001, 0.0, HOUR, HOUR, values, mains)
        self.play(records, (days % 365 - days) * DAY, days % 365, cyclic=True)
