"""Seven glycol systems with pipes and an exchanger against SAM's one-minute results."""

import csv

import numpy as np
import pytest

from support import reference, simulate
from trnlite import components as parts

CASES = "golden-default phoenix-default sydney-default bogota-default"
CASES += " golden-one-collector golden-double-draw golden-direct"


def table(name):
    with reference(f"reference/sam-swh/{name}").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("case", CASES.split())
def test_solar_fraction(case, target):
    given = {row["parameter"]: row["value"] for row in table(f"{case}/parameters.csv")}
    p = {name: float(value) for name, value in given.items() if name != "weather"}
    theirs = next(row for row in table("annual.csv") if (row["case"], row["step_min"]) == (case, "1"))
    water, loop = {"cp": 4182}, {"cp": 3400 if p["fluid"] else 4182}
    pipe = {"length": p["pipe_length"] or 1e-3, "bore": p["pipe_diam"], "temp_room": "weather.temp_air"}
    pipe["loss_per_length"] = p["pipe_UA"] / pipe["length"]
    results = simulate(
        "6 min", "365 d",
        {"load": "total(mains.outlet.cp * mains.outlet.flow * (heater.setpoint - mains.outlet.temp))",
         "fraction": "1 - total(heater.heat) / load", "gain": "total(tank.heat_from_source)"},
        {"record": []},
        weather=parts.Weather(file=reference(f"weather/{given['weather']}"), interpolation="hold"),
        roof=parts.Surface(sky="weather.sky", tilt=p["tilt"], azimuth=p["azimuth"] % 360, sky_model="isotropic"),
        given=parts.DataReader(
            file=reference(f"reference/sam-swh/{case}/hourly_inputs.csv"), interval="1 h",
            columns={"draw": {"column": "draw_kg_h", "unit": "kg/h"}, "mains": "mains_c"},
        ),
        pump=parts.Pump(max_flow=p["loop_flow"], fluid=loop, signal="control.signal", inlet="exchanger.hot_outlet"),
        supply=parts.Pipe(inlet="pump.outlet", **pipe),
        collector=parts.FlatPlateCollector(
            area=p["total_area"], eta0=p["FRta"], a1=p["FRUL"], b0=p["iam"], irradiance="roof.irradiance",
            temp_air="weather.temp_air", inlet="supply.outlet",
        ),
        back=parts.Pipe(inlet="collector.outlet", **pipe),
        exchanger=parts.HeatExchanger(effectiveness=p["hx_eff"], hot_inlet="back.outlet", cold_inlet="charge.outlet"),
        charge=parts.Pump(max_flow=p["loop_capacity_rate"] / 4182, fluid=water, signal="control.signal",
            inlet="tank.source_outlet"),
        # SAM pumps whenever the loop would gain. A second collector without flow shows where that ends.
        probe=parts.FlatPlateCollector(
            area=1, eta0=p["FRta_effective"], a1=p["FRUL_effective"], b0=p["iam"], irradiance="roof.irradiance",
            temp_air="weather.temp_air", inlet={"temp": 20, "flow": 0},
        ),
        control=parts.DifferentialController(temp_hot="probe.outlet.temp", temp_cold="tank.temp_bottom", on_above=0,
            off_below=0),
        mains=parts.FluidSource(flow="given.draw", temp="given.mains", fluid=water),
        tank=parts.Tank(
            volume=p["V_tank"], u_value=p["U_tank"], temp_initial=45, temp_relief=p["T_tank_max"],
            source_inlet="exchanger.cold_outlet", load_inlet="mains.outlet",
        ),
        heater=parts.AuxiliaryHeater(inlet="tank.load_outlet", setpoint=p["T_set"]),
    )  # fmt: skip
    ours, same = results.summary, {"source": "SAM (PySAM 7.1.1)", "kind": "independent"}
    assert results.unconverged_steps == 0 and np.isfinite(ours["gain"])
    fraction = 100 * float(theirs["solar_fraction_thermal"])
    target(
        f"{case}: solar fraction", ours=100 * ours["fraction"], theirs=fraction, within=3, unit="%", **same
    )
    target(
        f"{case}: useful gain",
        ours=ours["gain"],
        theirs=float(theirs["useful_kwh"]),
        rel=0.05,
        unit="kWh",
        **same,
    )
