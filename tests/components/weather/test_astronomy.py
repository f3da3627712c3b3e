"""The sun's position against NREL's algorithm, and the polynomials against the library."""

import math

import numpy as np
import pandas as pd
import pvlib
import pytest

from support import simulate
from trnlite import InputError
from trnlite.components import Sun
from trnlite.components.physics.angles import bearing, cosine_of, turned
from trnlite.components.physics.astronomy import Site, sun_path
from trnlite.components.physics.beam_diffuse import erbs
from trnlite.components.physics.transposition import air_mass

SITES = [
    (36.1, -79.95, -5),
    (-33.95, 151.18, 10),
    (0, -78.4, -5),
    (78.2, 15.6, 1),
    (27.7, 85.3, 5.75),
    (1.9, -157.4, 14),
]


def direction(zenith, azimuth):
    zenith, azimuth = np.radians(zenith), np.radians(azimuth)
    return np.array([np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth), np.cos(zenith)])


@pytest.mark.parametrize("latitude, longitude, utc_offset", SITES)
@pytest.mark.parametrize("start", ["1975-03-18", "2024-06-20", "2045-11-02"])
def test_position_follows_spa(latitude, longitude, utc_offset, start):
    sun = Sun(latitude=latitude, longitude=longitude, utc_offset=utc_offset)
    results = simulate("2 min", "2 d", simulation={"start": start}, sun=sun)
    middles = pd.Timestamp(start, tz="UTC") + pd.to_timedelta(results.time - 60 - 3600 * utc_offset, "s")
    spa = pvlib.solarposition.spa_python(middles, latitude, longitude, temperature=10)
    ours, theirs = (
        direction(results["sun.zenith"], results["sun.azimuth"]),
        direction(spa.zenith, spa.azimuth),
    )
    apparent = direction(spa.apparent_zenith, spa.azimuth)
    error = np.degrees(np.linalg.norm(ours - np.where(spa.zenith < 90, apparent, theirs), axis=0))
    # The short formulas are good to 0.01°, and the declination is held for an hour, which adds as much.
    assert error[np.abs(spa.zenith - 90.3) > 1].max() < 0.025
    assert not results.warnings


@pytest.mark.parametrize("latitude, longitude, utc_offset", SITES)
def test_arrays_and_compiled_steps_see_the_same_sun(latitude, longitude, utc_offset):
    path = sun_path(Site(latitude, longitude, utc_offset), 2001, np.arange(8760) * 3600.0, 3600)
    record = {"record": ["sun.sky.up", "sun.sky.sunlit"]}
    results = simulate(
        "1 h", "365 d", None, record, sun=Sun(latitude=latitude, longitude=longitude, utc_offset=utc_offset)
    )
    # They differ only when the sun sets and rises within one hour, at the edge of the polar day.
    assert np.quantile(np.abs(results["sun.sky.sunlit"] - path.sunlit), 0.999) < 1e-6
    assert np.abs(results["sun.sky.up"] - path.up)[path.sunlit > 0].max() < 1e-3


def test_polynomials():
    rng = np.random.default_rng(0)
    for y, x in [*rng.normal(size=(500, 2)), (0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (0, 0)]:
        assert bearing(y, x) == pytest.approx(math.degrees(math.atan2(y, x)), abs=1e-7)
    for angle in np.linspace(0, 89.99, 300):
        up = math.cos(math.radians(angle))
        assert cosine_of(angle) == cosine_of(-angle) == pytest.approx(up, rel=1e-11)
        assert air_mass(angle, up) == pytest.approx(
            1 / (up + 0.50572 * (96.07995 - angle) ** -1.6364), rel=1e-7
        )
    assert turned(math.cos(2), math.sin(2), 0.135) == pytest.approx(
        (math.cos(2.135), math.sin(2.135)), abs=1e-13
    )


def test_erbs_is_pvlibs():
    ghi = np.linspace(1, 650, 200)
    theirs = pvlib.irradiance.erbs(ghi, 60, 100)
    np.testing.assert_allclose(ghi * erbs(theirs["kt"]), theirs["dhi"], rtol=1e-12)


@pytest.mark.parametrize(
    "given", [{"ghi": 300}, {"ghi": 300, "dhi": 80}, {"dni": 600, "dhi": 80}, {"ghi": 900, "dni": 500}]
)
def test_sun_completes_a_sky_whose_parts_add_up(given):
    record = {"start": "21 June", "record": ["sun.ghi", "sun.dni", "sun.dhi", "sun.zenith"]}
    results = simulate("1 min", "1 d", None, record, sun=Sun(latitude=45, longitude=8, utc_offset=1, **given))
    ghi, dni, dhi, zenith = (results[name] for name in record["record"])
    np.testing.assert_allclose(dni * np.cos(np.radians(zenith)) + dhi, ghi, atol=0.01)
    assert (dni[zenith > 90] == 0).all()
    assert dni.max() < 0.9 * 1366
    for name, value in given.items():
        assert results[f"sun.{name}"][12 * 60] == pytest.approx(value)


def test_sun_refuses_half_a_sky_and_doubts_a_wrong_sign():
    with pytest.raises(InputError, match="dni alone does not make a sky"):
        simulate(sun=Sun(latitude=45, longitude=8, utc_offset=1, dni=500))
    assert (
        "negative in the Americas" in simulate(sun=Sun(latitude=36, longitude=80, utc_offset=-5)).warnings[0]
    )
