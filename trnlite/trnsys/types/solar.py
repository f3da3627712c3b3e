"""Weather and collectors: Types 1, 15, 50 and 109."""

from ..terms import (
    ANGLE,
    ANY,
    COEFFICIENT,
    FLUX,
    PERCENT,
    POWER,
    PRESSURE,
    PURE,
    SPEED,
    TEMP,
    Term,
    call,
    term,
)
from ..wiring import View

_SKY_MODELS = {1: "isotropic", 2: "hay-davies", 3: "reindl", 4: "perez-1988", 5: "perez"}
_TRACKING = {1: None, 2: "vertical-axis", 3: "one-axis", 4: "two-axis"}
_UNCONFIRMED = "is taken as {}, which is not confirmed."


def _by_hemisphere(unit: View, north: Term, south: Term) -> Term:
    return call("if", unit.port("latitude").joined("<", 0), south, north)


def _from_equator(unit: View, azimuth: Term) -> Term:
    """TRNSYS's azimuth is 0 toward the equator and 90 to the west, in both hemispheres."""
    return _by_hemisphere(unit, azimuth - 180, call("mod", term(180) - azimuth, 360) - 180)


def _surface(unit: View, name: str, tracking: int, tilt: Term, azimuth: Term, albedo: Term) -> str:
    if azimuth.text.lstrip("-") in unit.wiring.equations.constants or azimuth.number is not None:
        if unit.value(azimuth) % 360 == 180 and (tilt.number is None or 0 < tilt.number < 90):
            unit.warn("an azimuth of 180 faces the pole. In TRNSYS, 0 faces the equator.")
    north, south = (
        call("mod", each, 360) if each.number is None else term(each.number % 360)
        for each in (azimuth + 180, -azimuth)
    )
    return unit.add(
        "Surface", unit.part(name), sky=unit.port("sky"), tilt=tilt, azimuth=_by_hemisphere(unit, north, south),
        albedo=albedo, sky_model=unit.mode(3, "sky model", _SKY_MODELS),
        tracking=unit.mode(tracking, "tracking mode", _TRACKING),
    )  # fmt: skip


def _sun_and_horizontal(unit: View, zenith: int, first: int, doubt: bool = False) -> None:
    """The sun's two angles, and from ``first`` the total, beam, sky and ground irradiance on the horizontal."""
    ghi, dhi, azimuth = unit.port("ghi"), unit.port("dhi"), _from_equator(unit, unit.port("azimuth"))
    unit.gives(zenith, "zenith", ANGLE, _UNCONFIRMED.format("the sun's zenith angle") * doubt)
    unit.computes(zenith + 1, "sun_azimuth", azimuth, ANGLE, _UNCONFIRMED.format("the sun's azimuth") * doubt)
    unit.gives(first, ghi, FLUX)
    unit.computes(first + 1, "horizontal_beam", call("max", ghi - dhi, 0), FLUX)
    unit.gives(first + 2, dhi, FLUX)
    unit.computes(first + 3, "horizontal_ground", 0, FLUX)


def weather(unit: View) -> None:
    """Type 15."""
    unit.mode(1, "weather format", dict.fromkeys((2, 3, 6, 7)))
    count = unit.whole(6, most=100)
    unit.expect(6 + 3 * count, 0)
    unit.add("Weather", file=unit.file(2)[1], beam_from="global")
    if unit.value(unit.par(4)) != unit.value(unit.par(5)):
        unit.warn("snow is not modelled, so the ground has its reflectance without snow all year.")
    for index, port, kind in (
        (1, "temp_air", TEMP), (2, "temp_dew", TEMP), (4, "temp_sky", TEMP), (5, "temp_mains", TEMP),
        (7, "humidity", PERCENT), (8, "wind_speed", SPEED), (10, "pressure", PRESSURE), (14, "ghi", FLUX),
        (15, "dni", FLUX), (22, "dhi", FLUX), (23, "zenith", ANGLE), (24 + 8 * count, "latitude", ANGLE),
        (27 + 8 * count, "elevation", ANY),
    ):  # fmt: skip
        unit.gives(index, port, kind)
    _sun_and_horizontal(unit, 16, 18)
    above = unit.port("sky.extraterrestrial") * unit.port("sky.sunlit") * call("max", unit.port("sky.up"), 0)
    unit.computes(13, "extraterrestrial", above, FLUX)
    for i in range(count):
        suffix = f"_{i + 1}" * (count > 1)
        name = _surface(
            unit, f"surface{suffix}", 7 + 3 * i, unit.par(8 + 3 * i), unit.par(9 + 3 * i), unit.par(4)
        )
        light = {part: Term(f"{name}.irradiance.{part}") for part in ("total", "beam", "sky", "ground")}
        for group, part in enumerate(light.values()):
            unit.gives(24 + group * count + i, part, FLUX)
        unit.computes(24 + 4 * count + i, f"diffuse{suffix}", light["sky"] + light["ground"], FLUX)
        unit.gives(24 + 5 * count + i, Term(f"{name}.irradiance.incidence"), ANGLE)
        unit.gives(24 + 6 * count + i, Term(f"{name}.irradiance.tilt"), ANGLE)
        unit.computes(
            24 + 7 * count + i, f"facing{suffix}", _from_equator(unit, Term(f"{name}.facing")), ANGLE
        )
    unit.computes(
        48 + 8 * count,
        "hour_of_day",
        call("mod", unit.wiring.time, 24),
        ANY,
        _UNCONFIRMED.format("TIME modulo 24"),
    )
    unit.gives(51 + 8 * count, unit.par(4), ANY)


def older_weather(unit: View) -> None:
    """Type 109."""
    unit.mode(1, "weather format", {2: "TMY2"})
    unit.expect(4, range(1, 202, 2))
    unit.add("Weather", file=unit.file(2)[1], interpolation="akima")
    unit.gives(1, "temp_air", TEMP)
    unit.gives(2, "humidity", PERCENT)
    unit.gives(3, "wind_speed", SPEED, _UNCONFIRMED.format("the wind speed"))
    unit.gives(16, "zenith", ANGLE)
    _sun_and_horizontal(unit, 10, 12, doubt=True)
    count = len(unit.unit.sources) // 2
    for i in range(count):
        tilt, azimuth = unit.input(2 + 2 * i, ANGLE), unit.input(3 + 2 * i, ANGLE)
        name = _surface(unit, "surface" + f"_{i + 1}" * (count > 1), 4, tilt, azimuth, unit.input(1, PURE))
        for offset, part in enumerate(("total", "beam", "sky", "ground", "incidence", "tilt")):
            doubt = _UNCONFIRMED.format(f"{part} diffuse irradiance") * (part in ("sky", "ground"))
            unit.gives(
                18 + 6 * i + offset, Term(f"{name}.irradiance.{part}"), FLUX if offset < 4 else ANGLE, doubt
            )


def flat_plate(unit: View) -> None:
    """Type 1, with the optics that its printed results show.

    It weights sky and ground light as if the sky were even, and counts all the rest as beam. Past 60° its modifier
    falls in a straight line, and with the sun behind it, it takes no light at all.
    """
    unit.mode(9, "optical mode", {2: "b0 and b1"})
    unit.expect(11, 9)
    unit.holds(unit.par(3))
    tilt = unit.input(9, ANGLE)
    irradiance = {
        "total": call("if", unit.input(8, ANGLE).joined("<", 90), unit.input(4, FLUX), 0),
        "sky": unit.input(6, FLUX) * (term(1) + call("cosd", tilt)) / 2,
        "ground": unit.input(5, FLUX) * unit.input(7, PURE) * (term(1) - call("cosd", tilt)) / 2,
        "incidence": unit.input(8, ANGLE),
        "tilt": tilt,
    }
    unit.add(
        "FlatPlateCollector", area=unit.par(2), series=unit.par(1), series_method="factor",
        rating_basis=unit.mode(4, "efficiency mode", {1: "inlet", 2: "mean", 3: "outlet"}), eta0=unit.par(6),
        a1=unit.par(7) / 3.6, a2=unit.par(8) / 3.6, test_flow=unit.par(5) / 3600, test_cp=unit.par(3) * 1000,
        b0=unit.par(10), b1=unit.par(11), iam_taper=60, irradiance=irradiance, temp_air=unit.input(3, TEMP),
        inlet=unit.inlet(1),
    )  # fmt: skip
    unit.outlet(1)
    unit.gives(3, "heat", POWER)


def pvt(unit: View) -> None:
    """Type 50."""
    unit.mode(1, "mode", {4: "losses and optics from the construction"})
    unit.expect(13, 8)
    unit.holds(unit.par(4))
    coefficient = unit.par(11)
    if unit.value(coefficient):
        unit.warn(
            "which sign TRNSYS gives the temperature coefficient is not confirmed. Here hot cells give less, "
            f"by {100 * abs(unit.value(coefficient)):g} %/K."
        )
    irradiance = {"beam": unit.input(4, FLUX), "sky": unit.input(5, FLUX), "incidence": unit.input(6, ANGLE)}
    unit.add(
        "PVTCollector", area=unit.par(2), efficiency_factor=unit.par(3), absorptance=unit.par(5),
        covers=unit.par(6), plate_emittance=unit.par(7), u_back=unit.par(8) / 3.6, cover_extinction=unit.par(10),
        wind_model="mcadams", cell_efficiency=unit.fixed_input(8, "the cells' efficiency"),
        temp_coefficient=-(call("abs", coefficient) if coefficient.number is None else term(abs(coefficient.number))),
        temp_reference=unit.par(12), packing=unit.par(13), irradiance=irradiance | {"tilt": unit.par(9)},
        temp_air=unit.input(3, TEMP), wind_speed=unit.input(7, SPEED), inlet=unit.inlet(1),
    )  # fmt: skip
    unit.outlet(1)
    unit.gives(3, "heat", POWER)
    unit.gives(4, "u_loss", COEFFICIENT)
    unit.computes(5, "tau_alpha", unit.port("absorbed") / call("max", unit.port("incident"), 1e-9), PURE)
    unit.gives(6, "power", POWER)
    unit.gives(7, "temp_plate", TEMP)
