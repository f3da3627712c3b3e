"""Rated collectors beyond the flat plate: wind and sky terms, two-axis modifiers, and heat capacity."""

import functools

import numpy as np

from trnlite import Clock, Input, InputError, Output, Parameter, State

from ..storage.tank_nodes import end_over_mean
from .construction import KELVIN, SIGMA
from .flat_plate import FlatPlateCollector
from .rating import table_modifier

DRIFT = 10.0
"""The change in K of a segment in one sub-step."""


class UnglazedCollector(FlatPlateCollector):
    """A collector whose rating depends on the wind and on the sky's infrared, such as a pool absorber.

        q = eta0 S - a6 u G + a4 sigma (T_sky⁴ - T_air⁴) - (a1 + a3 u) dT - a2 dT²

    u is the wind speed less wind_reference, which is 3 m/s on sheets to ISO 9806:2017. For an older sheet with
    eta0 (1 - bu u) - (b1 + b2 u) dT / G, give a6 = eta0 bu, a1 = b1, a3 = b2, and a4 = eta0 times emittance over
    absorptance. The rest is as for FlatPlateCollector. Dew and frost are not modelled.
    """

    rating_basis = Parameter(
        choices=["inlet", "mean", "outlet"], default="mean", doc="Fluid temperature of the rating"
    )
    a3 = Parameter("J/(m3 K)", default=0, min=0, doc="Dependence of the loss on the wind")
    a4 = Parameter(default=0, min=0, max=1.5, doc="Dependence on the sky's infrared")
    a6 = Parameter("s/m", default=0, min=0, doc="Dependence of eta0 on the wind")
    wind_reference = Parameter("m/s", default=0, min=0, doc="Wind speed at which a1 and eta0 hold")
    wind_speed = Input("m/s", default=2, min=0, doc="Wind over the collector")
    temp_sky = Input("degC", default=None, doc="Radiant temperature of the sky; the air's if unset")

    def loss_coefficient(self) -> float:
        loss = self.a1 + self.a3 * (self.wind_speed - self.wind_reference)
        return loss if loss > 0.0 else 0.0

    def absorbed(self) -> float:
        gain = super().absorbed() - self.a6 * (self.wind_speed - self.wind_reference) * self.irradiance.total
        if self.temp_sky is not None:
            gain += self.a4 * SIGMA * ((self.temp_sky + KELVIN) ** 4 - (self.temp_air + KELVIN) ** 4)
        return gain


@functools.lru_cache(maxsize=64)
def diffuse_modifier(angles: tuple[float, ...], across: tuple[float, ...], along: tuple[float, ...]) -> float:
    """The mean of a two-axis modifier over an even sky, weighted by the cosine of incidence."""
    nodes = (np.arange(120) + 0.5) * np.pi / 240
    theta, phi = nodes[:, None], nodes[None, :]
    product = np.sin(2 * theta)
    for values, projection in ((across, np.cos(phi)), (along, np.sin(phi))):
        angle = np.degrees(np.arctan(np.tan(theta) * projection))
        product = product * np.interp(angle, [-1e-9, *angles, 90 + 1e-9], [1, *values, 0])
    return float(product.mean() / np.sin(2 * nodes).mean())


class EvacuatedTubeCollector(FlatPlateCollector):
    """Evacuated tubes or heat pipes from their rating, with an incidence modifier for each of two axes.

        K = K_transverse(angle across the tubes) * K_longitudinal(angle along them)

    Both tables share iam_angles, and run in straight lines from 1 at 0° to 0 at 90°. Diffuse light takes iam_diffuse,
    or else the mean of K over an even sky. The rest is as for FlatPlateCollector, whose modifier serves if there
    are no tables. A heat pipe's starting temperature and dry-out are not modelled.
    """

    iam_transverse = Parameter(kind=list, default=None, min=0, max=3, doc="Modifier across the tubes")
    iam_longitudinal = Parameter(kind=list, default=None, min=0, max=3, doc="Modifier along the tubes")
    tube_axis = Parameter(choices=["slope", "level"], default="slope", doc="Direction in which the tubes run")

    def set_up_optics(self) -> None:
        tables = (self.iam_angles, self.iam_transverse, self.iam_longitudinal)
        self.two_axes = self.iam_transverse is not None or self.iam_longitudinal is not None
        self.across, self.along, self.even_sky = np.zeros(0), np.zeros(0), 1.0
        if not self.two_axes:
            super().set_up_optics()
            return
        if (
            any(table is None or len(table) != len(self.iam_angles) for table in tables)
            or (np.diff(tables[0]) <= 0).any()
        ):
            raise InputError(
                "give rising iam_angles, with iam_transverse and iam_longitudinal for each.", "iam_angles"
            )
        if self.b0 or self.iam_values is not None:
            raise InputError("two-axis tables take the place of b0 and iam_values.", "iam_transverse")
        self.angles, self.modifiers = self.iam_angles, np.zeros(0)
        self.across, self.along = tables[1:] if self.tube_axis == "slope" else tables[:0:-1]
        self.even_sky = (
            diffuse_modifier(*map(tuple, tables)) if self.iam_diffuse is None else self.iam_diffuse
        )

    def beam_modifier(self) -> float:
        light = self.irradiance
        if not self.two_axes:
            return super().beam_modifier()
        if light.incidence > self.iam_cutoff:
            return 0.0
        across = table_modifier(abs(light.transverse), self.angles, self.across)
        return across * table_modifier(abs(light.longitudinal), self.angles, self.along)

    def diffuse_modifier(self, angle: float) -> float:
        return self.even_sky if self.two_axes else super().diffuse_modifier(angle)


class QuasiDynamicCollector(EvacuatedTubeCollector, UnglazedCollector):
    """Any collector from an ISO 9806 quasi-dynamic rating, as on a Solar Keymark sheet, with its heat capacity.

        q = eta0 (K_b beam + K_d diffuse) - a6 u G + a4 sigma (T_sky⁴ - T_air⁴) - (a1 + a3 u) dT - a2 dT² - a5 dT_m/dt

    eta0 is the sheet's beam efficiency, and iam_diffuse its Kd. The optics are those of EvacuatedTubeCollector, with
    one table or two. The fluid passes mixed segments in turn, each losing heat at its mean temperature, so the steady
    state is the sheet's with any number of them; more segments sharpen the delay. Without flow the outlet shows the
    last segment, which warms toward stagnation. The sheet's a7 and a8 are not modelled.
    """

    rating_basis = Parameter(choices=["mean"], default="mean", doc="Always the mean fluid temperature")
    a5 = Parameter(
        "J/(m2 K)", min=100, hint='A sheet may print it in "kJ/(m2 K)".', doc="Effective heat capacity"
    )
    segments = Parameter(kind=int, default=5, min=1, max=200, doc="Mixed segments along the flow")
    temp_initial = Parameter("degC", default=20, above=-100, doc="Temperature at the start")

    heat = Output("W", doc="Useful heat into the fluid")
    gained = Output("W", energy="in", doc="Absorbed light less losses")
    temps = State("degC", size="segments", initial="temp_initial", doc="Each segment at the step's end")
    energy = State("J", energy="stored", record=False, doc="Heat held, above 0 °C")

    def setup(self) -> None:
        super().setup()
        if self.test_flow is not None or self.series > 1:
            raise InputError("test_flow and series are not needed here: the segments take their place.")
        self.energy = self.a5 * self.area * self.temp_initial

    def step(self, clock: Clock) -> None:
        absorbed, a1, air, hold = self.absorbed(), self.loss_coefficient(), self.temp_air, self.a5 / clock.dt
        rate = self.inlet.flow * self.inlet.cp * self.segments / self.area
        entering, gained, held, drift = self.inlet.temp, 0.0, 0.0, 1e-9
        for i in range(self.segments):
            start = self.temps[i]
            mean, excess, ratio, gain = start, start - air, 2.0, 0.0
            for _ in range(3):  # the quadratic loss, as its tangent at the latest estimate
                slope = a1 + 2 * self.a2 * abs(excess)
                source = absorbed + self.a2 * excess * abs(excess)
                upstream = 1.0 - 1.0 / end_over_mean(slope / rate) if rate > 1e-9 else 0.0
                exchange = rate + slope * (1.0 - upstream)
                ratio = end_over_mean(exchange / hold)
                supply = source + slope * air + (rate - slope * upstream) * entering
                mean = (hold * ratio * start + supply) / (hold * ratio + exchange)
                excess = mean + upstream * (entering - mean) - air
                gain = source - slope * excess
            self.temps[i] = start + ratio * (mean - start)
            entering, gained, held, drift = (
                mean,
                gained + gain,
                held + self.temps[i],
                max(drift, abs(self.temps[i] - start)),
            )
        if drift > DRIFT:
            clock.limit(clock.dt * DRIFT / drift)
        self.outlet.temp, self.heat = entering, self.inlet.flow * self.inlet.cp * (entering - self.inlet.temp)
        self.gained, self.energy = (
            gained * self.area / self.segments,
            self.a5 * self.area * held / self.segments,
        )
        self.incident = self.area * self.irradiance.total
