"""The example year as a frame and as an EPW file, to be written again in other forms."""

from pathlib import Path

import pandas as pd
import pvlib
import pytest


@pytest.fixture(scope="session")
def tmy3():
    return Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"


@pytest.fixture(scope="session")
def year(tmy3):
    """Greensboro's records by pvlib's reader, each under the start of its hour in 2001."""
    frame = pvlib.iotools.read_tmy3(tmy3)[0]
    frame["source_year"] = frame["Date (MM/DD/YYYY)"].str[-4:].astype(int)
    return frame.set_index(pd.date_range("2001-01-01", periods=8760, freq="h"))


@pytest.fixture(scope="session")
def epw_text(year):
    """Gives the text of an EPW file for a frame like ``year``."""

    def text(frame=year, location="36.1,-79.95,-5,273", per_hour=1):
        head = [f"LOCATION,Greensboro,NC,USA,TMY3,723170,{location}", "DESIGN CONDITIONS,0"]
        head += ["TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0", "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0"]
        head += [
            "COMMENTS 1,Año típico, Zürich",
            "COMMENTS 2,",
            f"DATA PERIODS,1,{per_hour},Data,Sunday,1/1,12/31",
        ]
        rows = [
            f"{r.source_year},{r.Index.month},{r.Index.day},{r.Index.hour + 1},0,?9?9,{r.temp_air},{r.temp_dew},"
            f"{r.relative_humidity},{r.pressure * 100},0,0,9999,{r.ghi},{r.dni},{r.dhi},0,0,0,0,0,{r.wind_speed},"
            f"0,{r.cloud},9999,99999,9,999999999,1,0.999,999,99,999,999,99"
            for r in frame.assign(cloud=frame["OpqCld (tenths)"]).itertuples()
        ]
        return "\n".join(head + rows) + "\n"

    return text


@pytest.fixture
def save(tmp_path):
    """Writes a text, or a frame with its index as the column ``time``, and gives the path."""

    def write(content, name="data.csv", encoding="utf-8"):
        text = content if isinstance(content, str) else content.to_csv(index_label="time")
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write
