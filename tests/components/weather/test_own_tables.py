"""Weather from a user's table, and its gaps."""

import numpy as np
import pandas as pd
import pytest

from support import simulate
from trnlite import InputError
from trnlite.components import Surface, Weather

SITE = {"latitude": 36.1, "longitude": -79.95, "utc_offset": -5, "stamp": "start"}
ALL = {name: name for name in ("ghi", "dni", "dhi", "temp_air")}
GLOBAL = {"ghi": "ghi", "temp_air": "temp_air"}


def run(file, columns=ALL, duration="365 d", step="1 h", begin="1 January", **settings):
    settings = {key: value for key, value in (SITE | settings).items() if value is not None}
    weather = Weather(file=file, columns=columns, **settings) if columns else Weather(file=file)
    roof, east = Surface(sky="w.sky", tilt=36), Surface(sky="w.sky", tilt=90, azimuth=90)
    return simulate(step, duration, None, {"start": begin}, w=weather, roof=roof, east=east)


@pytest.fixture(scope="module")
def clean():
    return run("example:greensboro", None)


@pytest.fixture
def table(year):
    return year[list(ALL)].astype(float)


def ratio(results, clean, name):
    return results[name].sum() / clean[name].sum()


@pytest.mark.parametrize("stamp, minutes", [("start", 0), ("middle", 30), ("end", 60), ("instant", 30)])
def test_stamps_start_centre_or_end_their_interval(save, table, clean, stamp, minutes):
    results = run(save(table.shift(minutes, freq="min")), stamp=stamp)
    np.testing.assert_allclose(results["east.irradiance.total"], clean["east.irradiance.total"], atol=1e-6)
    assert not results.warnings


def test_a_clock_with_daylight_saving(save, table, clean):
    civil = table.tz_localize("Etc/GMT+5").tz_convert("America/New_York").tz_localize(None)
    with pytest.raises(InputError, match=r"28 October 2001 01:00 comes twice.*time_zone"):
        run(save(civil))
    results = run(save(civil), time_zone="America/New_York", utc_offset=None)
    np.testing.assert_allclose(results["east.irradiance.total"], clean["east.irradiance.total"], atol=1e-6)
    # Without the repeated hour nothing is plainly wrong, but the sun gives the summer away.
    warnings = " ".join(run(save(civil[~civil.index.duplicated()]), GLOBAL).warnings)
    assert "from April to September" in warnings


def test_units_from_the_deck_or_the_headings(save, table, year, clean):
    odd = pd.DataFrame({"Radiación [MJ/m²]": table.ghi * 0.0036, "T": table.temp_air * 1.8 + 32})
    odd[["RH", "p", "Wind (km/h)"]] = year[["relative_humidity", "pressure", "wind_speed"]] * [1, 1, 3.6]
    columns = {"ghi": "radiacion", "temp_air": {"column": "T", "unit": "degF"}}
    results = run(save(odd), columns | {"humidity": "RH", "pressure": "p", "wind_speed": "wind"})
    for name in ("ghi", "temp_air", "humidity", "pressure", "wind_speed"):
        assert ratio(results, clean, f"w.{name}") == pytest.approx(1)


@pytest.mark.parametrize(
    "names, rel",
    [(["ghi"], 0.015), (["ghi", "dhi"], 0.003), (["ghi", "dni"], 0.003), (["dni", "dhi"], 0.003)],
)
def test_what_is_missing_of_the_irradiance_is_worked_out(save, table, clean, names, rel):
    """Two parts fix the third, up to the file's own closure. Erbs's split is known to be good to a per cent or so."""
    results = run(save(table), {name: name for name in [*names, "temp_air"]})
    assert ratio(results, clean, "roof.irradiance.total") == pytest.approx(1, abs=rel)
    assert not results.warnings


@pytest.mark.parametrize("hours", [-1, 1])
def test_global_irradiance_alone_shows_a_shifted_clock(save, table, hours):
    warning = run(save(table.shift(hours, freq="h")), GLOBAL).warnings[0]
    assert "the clock looks shifted" in warning
    assert -hours * float(warning.split('time_shift = "')[1].split()[0]) == pytest.approx(60, abs=10)


@pytest.mark.parametrize("step", ["1 h", "10 min"])
def test_irradiance_on_the_plane_is_enough(save, table, clean, step):
    file = save(table.assign(G=clean["roof.irradiance.total"]))
    results = run(file, {"plane": "G", "temp_air": "temp_air"}, step=step, plane_tilt=36)
    hourly = results["roof.irradiance.total"].reshape(8760, -1).mean(axis=1)
    np.testing.assert_allclose(hourly, clean["roof.irradiance.total"], atol=1e-6)
    # Undoing Perez with Hay-Davies and Erbs is good to a few per cent.
    assert results["w.ghi"].mean() == pytest.approx(clean["w.ghi"].mean(), rel=0.03)
    assert results["roof.irradiance.beam"].mean() == pytest.approx(
        clean["roof.irradiance.beam"].mean(), rel=0.06
    )
    assert not results.warnings


@pytest.mark.parametrize("period, hours", [("3h", 3), ("D", 24)])
def test_records_longer_than_an_hour_keep_their_totals(save, table, period, hours):
    means = table.resample(period).mean()
    results = run(save(means), GLOBAL)
    np.testing.assert_allclose(results["w.ghi"].reshape(-1, hours).mean(axis=1), means.ghi, atol=1e-6)
    assert results["w.ghi"][results["w.zenith"] > 110].max() < 1e-6


def test_a_year_from_july_to_june_is_played_by_date(save, table):
    moved = pd.concat([table["2001-07-01":], table[:"2001-06-30"]])
    file = save(moved.set_index(pd.date_range("2021-07-01", periods=8760, freq="h")))
    np.testing.assert_allclose(run(file)["w.ghi"], table.ghi, atol=1e-6)


def test_two_real_years_follow_each_other_and_then_repeat(save, table):
    both = pd.concat([table, table / 2]).set_index(pd.date_range("2021-01-01", periods=2 * 8760, freq="h"))
    expected = np.concatenate([table.ghi / 2, table.ghi])
    np.testing.assert_allclose(
        run(save(both), duration="730 d", begin="2022-01-01")["w.ghi"], expected, atol=1e-6
    )


def test_a_test_day_with_only_times_takes_the_runs_date(save, table, clean):
    day = table["2001-08-05 09:00":"2001-08-05 15:00"]
    file = save(day.set_index(day.index.strftime("%H:%M")))
    results = run(file, duration="7 h", begin="5 August 09:00")
    np.testing.assert_allclose(
        results["east.irradiance.total"], clean["east.irradiance.total"][216 * 24 + 9 :][:7]
    )


def test_rows_without_stamps_begin_on_1_january(save, table):
    file = save(table.to_csv(index=False))
    np.testing.assert_allclose(run(file, interval="1 h", stamp=None)["w.ghi"], table.ghi, atol=1e-6)


def test_a_short_table_must_cover_the_run_or_repeat(save, table):
    file = save(table["2001-06-01":"2001-06-07"])
    with pytest.raises(InputError, match=r'Set simulation.start = "1 June 2001 00:00"'):
        run(file, duration="7 d")
    run(file, duration="7 d", begin="1 June 2001 00:00")
    weeks = run(file, duration="21 d", begin="1 June", repeat=True)["east.irradiance.total"].reshape(3, -1)
    np.testing.assert_allclose(weeks, weeks[[0, 0, 0]], atol=1e-6)


def test_short_gaps_are_interpolated_and_reported(save, table, clean):
    table.loc["2001-06-21 11:00":"2001-06-21 12:00"] = -999
    results = run(save(table.drop(pd.Timestamp("2001-03-02 12:00"))))
    (warning,) = results.warnings
    assert (
        "from 2 March 2001 12:00 to 2 March 2001 13:00, from 21 June 2001 11:00 to 21 June 2001 13:00"
        in warning
    )
    assert ratio(results, clean, "w.ghi") == pytest.approx(1, abs=3e-4)  # three hours are 0.1 % of the year
    assert results["w.temp_air"].min() > -20


def test_long_gaps_follow_the_stated_rule(save, table, clean):
    gap, lost = slice("2001-05-10", "2001-05-14"), table.ghi["2001-05-10":"2001-05-14"].sum()
    table.loc[gap] = np.nan
    file = save(table)
    dark, filled = run(file), run(file, long_gaps="fill")
    assert "from 10 May 2001 00:00 to 15 May 2001 00:00" in dark.warnings[0]
    assert dark["w.ghi"].sum() == pytest.approx(clean["w.ghi"].sum() - lost)
    assert filled["w.ghi"].sum() - dark["w.ghi"].sum() == pytest.approx(
        lost, rel=0.4
    )  # other days, same season
    assert np.ptp(dark["w.temp_air"][131 * 24 : 132 * 24]) > 4  # days and nights go on
    assert not run(file, duration="30 d", long_gaps="refuse").warnings
    with pytest.raises(InputError, match=r"10 May .* 1\.4% of the run"):
        run(file, long_gaps="refuse")
    with pytest.raises(InputError, match=r"50\.0% of the run"):
        run(file, duration="10 d", begin="5 May")


def test_blank_nights_and_a_sensors_negative_offset_are_just_dark(save, table, clean):
    night = (table.index.hour < 3) | (table.index.hour > 21)
    table["ghi"] = np.where(night, np.nan, np.where(table.ghi == 0, -3, table.ghi))
    results = run(save(table), GLOBAL)
    assert ratio(results, clean, "w.ghi") == pytest.approx(1)
    assert not results.warnings


def test_a_missing_temperature_is_assumed_aloud(save, table):
    file = save(table)
    assert "20 °C is assumed" in run(file, {"ghi": "ghi"}).warnings[0]
    results = run(file, {"ghi": "ghi"}, assume={"temp_air": 26, "wind_speed": "3.6 km/h"})
    assert (results["w.temp_air"][9], results["w.wind_speed"][9]) == pytest.approx((26, 1))
    assert not results.warnings


def test_an_edited_file_is_read_again(save, table):
    first = run(save(table[:48]), duration="2 d")["w.temp_air"]
    assert run(save(table[:48] + np.array([0, 0, 0, 1])), duration="2 d")["w.temp_air"] == pytest.approx(
        first + 1
    )


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"stamp": None, "latitude": None}, "also needs latitude, stamp"),
        ({"columns": {"gih": "ghi"}}, 'Did you mean "ghi"'),
        ({"columns": {"dni": "dni"}}, "must name ghi"),
        ({"columns": {"plane": "ghi"}}, "plane_tilt"),
        ({"columns": {"ghi": {"colum": "ghi"}}}, 'Did you mean "column"'),
        ({"columns": {"ghi": {"unit": "kg"}}}, "kg cannot be converted"),
        ({"columns": {"ghi": {"scale": 0.001}}}, "stays below 6 W/m2"),
        ({"columns": {"ghi": "ghi", "temp_air": "dhi"}}, "temp_air can only be from"),
        ({"assume": {"ghi": 3}}, "cannot be assumed"),
    ],
)
def test_mistakes_in_the_deck(save, table, settings, words):
    with pytest.raises(InputError, match=words):
        run(save(table[:240]), duration="1 d", **settings)


def test_a_missing_part_of_the_irradiance_comes_from_the_other_two(save, table, clean):
    table.loc["2001-07-01":"2001-07-10", "dni"] = 9999
    results = run(save(table))
    assert "lacks part of its irradiance from 1 July 2001 00:00 to 11 July" in results.warnings[0]
    assert ratio(results, clean, "roof.irradiance.total") == pytest.approx(1, abs=1e-4)
