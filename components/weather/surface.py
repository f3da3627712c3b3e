"""Sunlight on a tilted plane."""

import math

from trnlite import Clock, Component, Input, Output, Parameter

from .bundles import Irradiance, Sky
from .transposition import perez, positive_mean


class Surface(Component):
    """Turns the sky into beam, sky diffuse and ground-reflected irradiance on a plane."""

    sky = Input(Sky, doc="Sky of a weather component")
    tilt = Input("deg", min=0, max=180, doc="Tilt from horizontal")
    azimuth = Input("deg", default=180, min=0, max=360, doc="Direction it faces, clockwise from north")
    albedo = Input("1", default=0.2, min=0, max=1, doc="Reflectance of the ground")
    sky_model = Parameter(
        choices=["isotropic", "hay-davies", "reindl", "perez"],
        default="perez",
        doc="Model of the diffuse sky",
    )
    irradiance = Output(Irradiance, doc="Sunlight on the plane")

    def setup(self) -> None:
        self.model = ["isotropic", "hay-davies", "reindl", "perez"].index(self.sky_model)

    def step(self, clock: Clock) -> None:
        sky, out = self.sky, self.irradiance
        out.tilt = self.tilt
        out.total = out.beam = out.sky = out.ground = 0.0
        out.incidence = out.transverse = out.longitudinal = 90.0
        if sky.sunlit <= 0 and sky.ghi + sky.dhi <= 0:
            return
        sin_tilt, cos_tilt = math.sin(math.radians(self.tilt)), math.cos(math.radians(self.tilt))
        east, north = math.sin(math.radians(self.azimuth)), math.cos(math.radians(self.azimuth))
        view = 0.5 * (1 + cos_tilt)
        share = view
        if sky.sunlit > 0:
            ahead = east * sky.east + north * sky.north
            normal = sin_tilt * ahead + cos_tilt * sky.up
            spread = sin_tilt * (east * sky.sweep_east + north * sky.sweep_north) + cos_tilt * sky.sweep_up
            cosine = positive_mean(normal, abs(spread))
            across, along = north * sky.east - east * sky.north, sin_tilt * sky.up - cos_tilt * ahead
            out.incidence = math.degrees(math.atan2(math.sqrt(across * across + along * along), normal))
            out.transverse = math.degrees(math.atan2(across, normal))
            out.longitudinal = math.degrees(math.atan2(along, normal))
            out.beam = sky.dni * cosine
            dni, dhi = sky.dni / sky.sunlit, sky.dhi / sky.sunlit
            if self.model == 3 and dhi > 0:
                near, horizon = perez(dni, dhi, sky.extraterrestrial, sky.zenith, sky.up)
                share = (1 - near) * view + near * cosine / max(sky.up, 0.087156) + horizon * sin_tilt
            elif self.model > 0:
                near = dni / sky.extraterrestrial
                if self.model == 2 and sky.ghi > 0:
                    view *= 1 + math.sqrt(min(sky.dni * sky.up / sky.ghi, 1.0)) * (1 - view) ** 1.5
                share = (1 - near) * view + near * cosine / max(sky.up, 0.01745)
        out.sky = sky.dhi * max(share, 0.0)
        out.ground = sky.ghi * self.albedo * 0.5 * (1 - cos_tilt)
        out.total = out.beam + out.sky + out.ground
