"""Years from monthly means, and the clear sky."""

import numpy as np
import pytest

from support import simulate
from trnlite import InputError
from trnlite.components import ClearSky, Surface, SyntheticWeather, Weather

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH = np.repeat(np.arange(12), 24 * DAYS)
TEMPS = [2, 4, 9, 14, 19, 23, 25, 24, 21, 14, 9, 4]


def run(step="1 h", **settings):
    surface = Surface(sky="w.sky", tilt=36, azimuth=180 * (settings["latitude"] > 0))
    return simulate(step, "365 d", w=SyntheticWeather(**{"temp_mean": TEMPS} | settings), roof=surface)


def monthly(values):
    return np.bincount(MONTH, values.reshape(8760, -1).mean(axis=1))


@pytest.mark.parametrize("days", ["varied", "mean"])
@pytest.mark.parametrize(
    "latitude, totals",
    [
        (0, [150] * 12),
        (-34, [210, 170, 160, 115, 85, 70, 80, 110, 140, 180, 195, 215]),
        (78.2, [0, 0.3, 20, 85, 150, 160, 130, 75, 27, 2, 0, 0]),
        (-90, [300, 150, 30, 0, 0, 0, 0, 0, 2, 110, 250, 330]),
    ],
)
def test_each_month_keeps_its_irradiation_and_temperature(latitude, totals, days):
    results = run("20 min", latitude=latitude, monthly_irradiation=totals, days=days)
    np.testing.assert_allclose(monthly(results["w.ghi"]) / 1000, totals, atol=1e-3)
    np.testing.assert_allclose(monthly(results["w.temp_air"]) / (24 * DAYS), TEMPS, atol=0.01)
    assert results["w.dni"].max() < 1280
    assert 0 <= results["roof.irradiance.total"].min() <= results["roof.irradiance.total"].max() < 1450
    assert not results.warnings


@pytest.mark.parametrize("seed", [0, 1])
def test_a_real_years_means_give_its_spread_of_days_and_its_sun_on_a_roof(seed):
    real = simulate("1 h", "365 d", w=Weather(file="example:greensboro"), roof=Surface(sky="w.sky", tilt=36))
    made = run(
        latitude=36.1, longitude=-79.95, monthly_irradiation=list(monthly(real["w.ghi"]) / 1000), seed=seed
    )

    def spread(results):
        days = results["w.ghi"].reshape(365, 24).sum(axis=1)
        return np.std(days / (monthly(results["w.ghi"]) / DAYS)[MONTH[::24]])

    # Bendt's curves are an average over sites, and a fifth too wide for this one. Mean days give zero.
    assert spread(made) == pytest.approx(spread(real), rel=0.25)
    assert made["roof.irradiance.total"].sum() == pytest.approx(real["roof.irradiance.total"].sum(), rel=0.02)


def test_the_seed_fixes_the_order_and_mean_days_are_alike():
    first, again, other = (run(latitude=20, daily_irradiation=5, seed=seed)["w.ghi"] for seed in (3, 3, 4))
    assert (first == again).all()
    assert (first != other).any()
    np.testing.assert_allclose(
        run(latitude=20, daily_irradiation=5, days="mean")["w.ghi"].reshape(365, 24).sum(axis=1), 5000
    )


def test_sunshine_hours_and_fraction_mean_the_same_at_the_equator():
    hours, fraction = run(latitude=0, sunshine_hours=6), run(latitude=0, sunshine_fraction=0.5)
    # Refraction makes the day five minutes longer than twelve hours.
    assert hours["w.ghi"].sum() == pytest.approx(fraction["w.ghi"].sum(), rel=0.005)
    assert fraction["w.ghi"].sum() == pytest.approx(run(latitude=0, clearness=0.5)["w.ghi"].sum())


def test_the_air_spans_its_range_and_peaks_in_the_afternoon():
    day = run(latitude=20, clearness=0.6, temp_mean=20, temp_min=12, temp_max=28)["w.temp_air"][:24]
    assert np.ptp(day) == pytest.approx(16, rel=0.03)
    assert (np.argmin(day), np.argmax(day)) in {(5, 14), (6, 14), (5, 15), (6, 15)}


def test_pages_diffuse_fraction():
    results = run(latitude=-2, clearness=0.45, days="mean", diffuse_model="page")
    assert results["w.dhi"].sum() / results["w.ghi"].sum() == pytest.approx(1 - 1.13 * 0.45, abs=0.003)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({}, "exactly one of"),
        ({"clearness": 0.5, "sunshine_hours": 5}, "exactly one of"),
        ({"clearness": [0.5] * 11}, "has 11 values"),
        ({"daily_irradiation": 150}, "reach the top of the air"),
        ({"sunshine_hours": 11}, "longer than the day"),
        ({"clearness": 0.5, "temp_min": 5}, "temp_min and temp_max"),
        ({"clearness": 0.5, "temp_min": 5, "temp_max": 6}, "temp_min ≤ temp_mean"),
    ],
)
def test_mistakes(settings, words):
    with pytest.raises(InputError, match=words):
        run(latitude=45, **settings)


def test_daily_means_given_as_monthly_totals_draw_a_warning():
    assert "use daily_irradiation" in run(latitude=20, monthly_irradiation=5).warnings[0]


def test_the_clear_sky_has_hottels_transmittance():
    sky = ClearSky(latitude=43, elevation=270, climate="midlatitude-summer")
    simulation = {
        "start": "22 August 11:30",
        "record": ["w.dni", "w.dhi", "w.zenith", "w.sky.extraterrestrial"],
    }
    results = simulate("10 min", "10 min", None, simulation, w=sky)
    up, top = np.cos(np.radians(results["w.zenith"][0])), results["w.sky.extraterrestrial"][0]
    beam = 0.150 + 0.729 * np.exp(-0.371 / up)  # a0, a1 and k for this site, worked by hand
    assert results["w.dni"][0] == pytest.approx(beam * top, rel=2e-3)
    assert results["w.dhi"][0] == pytest.approx((0.271 - 0.294 * beam) * top * up, rel=5e-3)


def test_polar_night_is_dark_and_polar_day_is_not():
    results = simulate("1 h", "365 d", w=ClearSky(latitude=80), s=Surface(sky="w.sky", tracking="two-axis"))
    light = results["s.irradiance.total"].reshape(365, 24)
    assert light[:40].max() == 0
    assert light[150:190].min() > 300
