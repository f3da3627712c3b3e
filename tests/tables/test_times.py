"""Time stamps in their common spellings, zones and calendars."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from trnlite import InputError
from trnlite.toolkit import Timeline, Timing, parse_table, read_times

HOUR, DAY = 3600, 86400


def times_of(stamps, heading="time", **timing):
    text = f"{heading};x\n" + "".join(f"{stamp};1\n" for stamp in stamps)
    return read_times(parse_table(text, "log.csv"), Timing(**timing))


def hourly(start, count):
    return [start + timedelta(hours=hour) for hour in range(count)]


@pytest.mark.parametrize(
    "heading, spelling",
    [
        *[
            ("time", spelling)
            for spelling in (
                "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.000", "%Y/%m/%d %H:%M", "%d.%m.%Y %H:%M",
                "%d.%m.%y %H:%M",
                "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%m/%d/%y %H:%M", "%y-%m-%d %H:%M", "%d-%b-%Y %H:%M",
                "%B %d, %Y %I:%M:%S %p", "%a, %d %b %Y %H:%M", "%a %b %d %H:%M:%S %Y", "%H:%M %d/%m/%Y",
                "%Y%m%d:%H%M", "%Y%m%d%H%M", "%Y%m%d%H", "%Y%m%dT%H%M%S", "%d de marzo de %Y %H:%M",
                "%d. März %Y %H:%M Uhr",
            )
        ],
        ("Datum;Uhrzeit", "%d.%m.%Y;%H:%M"),
        ("Fecha;Hora", "%d/%m/%Y;%H"),
        ("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M"),
        ("Día;Mes;Año;Hora", "%d;%m;%Y;%H:%M"),
    ],
)  # fmt: skip
def test_spellings(heading, spelling):
    times = times_of([moment.strftime(spelling) for moment in hourly(datetime(2023, 3, 13, 9), 30)], heading)
    assert times.year == 2023
    assert times.seconds.tolist() == [71 * DAY + (9 + hour) * HOUR for hour in range(30)]


@pytest.mark.parametrize(
    "midnight", ["2023-01-01 24:00", "2023-01-02 00:00", "2023-01-01 00:00", "2023-01-02"]
)
def test_midnight(midnight):
    times = times_of(["2023-01-01 22:00", "2023-01-01 23:00", midnight, "2023-01-02 1:00"])
    assert times.seconds.tolist() == [22 * HOUR, 23 * HOUR, 24 * HOUR, 25 * HOUR]


def test_day_or_month_first_is_asked_not_guessed():
    stamps = ["01/02/2024 10:00", "01/02/2024 11:00"]
    with pytest.raises(
        InputError, match=r'line 2: "01/02/2024" could have the day .* date_order = "dmy" or "mdy"'
    ):
        times_of(stamps)
    assert times_of(stamps, date_order="dmy").seconds[0] == 31 * DAY + 10 * HOUR
    assert times_of(stamps, date_order="mdy").seconds[0] == DAY + 10 * HOUR


@pytest.mark.parametrize("minutes", [60, 15])
def test_daylight_saving_is_refused_until_the_zone_is_named(minutes):
    first = datetime(2023, 3, 20, tzinfo=UTC)
    moments = [first + timedelta(minutes=minutes * n) for n in range(230 * 1440 // minutes)]
    local = [moment.astimezone(ZoneInfo("Europe/Berlin")) for moment in moments]
    expected = 78 * DAY + HOUR + np.arange(len(local)) * minutes * 60
    stamps = [f"{moment:%Y-%m-%d %H:%M}" for moment in local]
    with pytest.raises(InputError, match=r"29 October 2023 02:00 comes .* time_zone ="):
        times_of(stamps)
    for times in (times_of(stamps, time_zone="Europe/Berlin"), times_of([m.isoformat() for m in local])):
        assert times.utc_offset == 1
        np.testing.assert_array_equal(times.seconds, expected)


def test_stamps_move_to_the_runs_zone():
    assert times_of(["2023-01-01T12:00Z", "2023-01-01T13:00Z"], utc_offset=5.5).seconds[0] == 17.5 * HOUR
    assert times_of(["13:25", "13:35"], time_zone="UTC-5", utc_offset=-6).seconds[0] == 12 * HOUR + 25 * 60


@pytest.mark.parametrize("hours", [0, 1])
def test_months_from_different_years_make_one_typical_year(hours):
    years = [1988, 1996, 1990, 1980, 1986, 1989, 1981, 2001, 2003, 1980, 1994, 1980]
    starts = [moment.replace(year=years[moment.month - 1]) for moment in hourly(datetime(2001, 1, 1), 8760)]
    times = times_of([start + timedelta(hours=hours) for start in starts])
    assert times.year is None
    np.testing.assert_array_equal(times.seconds, (np.arange(8760) + hours) * HOUR)


def test_real_years_run_on_over_new_year_and_leap_days():
    times = times_of([datetime(2023, 12, 1) + timedelta(days=day) for day in range(500)])
    assert times.year == 2023
    assert set(np.diff(times.seconds)) == {DAY}
    assert times.from_start(Timeline(year=2024, offset=DAY))[32] == 0


def test_latest_row_first():
    times = times_of(hourly(datetime(2023, 1, 1), 50)[::-1])
    assert times.reverse
    assert times.seconds.tolist() == [hour * HOUR for hour in range(50)]


def test_times_without_a_date_follow_the_run():
    run = Timeline(offset=100 * DAY + 22 * HOUR)
    assert times_of(["23:00", "00:00", "01:00"]).from_start(run).tolist() == [HOUR, 2 * HOUR, 3 * HOUR]
    assert times_of([0, 5, 20], "Time [min]").from_start(run).tolist() == [0, 300, 1200]
    assert times_of("123", "n", interval=60).from_start(run).tolist() == [0, 60, 120]


def test_start_dates_elapsed_time():
    unix = times_of(
        [1704067200, 1704070800], time_unit="s", start="1970-01-01", time_zone="UTC", utc_offset=1
    )
    assert (unix.year, unix.seconds.tolist()) == (2024, [HOUR, 2 * HOUR])
    june = times_of(["09:00", "09:10"], start="1 June")
    assert (june.year, june.seconds[0]) == (None, 151 * DAY + 9 * HOUR)


@pytest.mark.parametrize(
    "stamps, timing, words",
    [
        (["2023-01-01 10:00", "2023-01-01 11:00", "2023-01-01 11:00"], {}, "line 4: .* 11:00 comes twice"),
        (["2023-02-28 10:00", "2023-02-30 10:00"], {}, 'line 3: "2023-02-30" is not a date'),
        (["2023-02-28 10:00", "2023-02-28 25:00"], {}, "line 3: .* is not a time"),
        (["2023-02-28 10:00", "", "2023-02-28 12:00"], {}, "line 3: this row has no time stamp"),
        (["1", "2"], {}, "time_unit"),
        (["10:00", "11:00"], {"time_zone": "Europe/Berln"}, "not a time zone"),
        (["10:00", "11:00"], {"start": "soon"}, "not a clear date"),
    ],
)
def test_faults(stamps, timing, words):
    with pytest.raises(InputError, match=words):
        times_of(stamps, **timing)
