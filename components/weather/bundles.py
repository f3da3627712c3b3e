"""The bundles that carry sunlight from the weather to a surface, and from there to a collector."""

from trnlite import Bundle, InputError, Part


class Sky(Bundle):
    """Sunlight over a site. ``east``, ``north`` and ``up`` are the mean of the unit vector to the sun.

    That mean is weighted by the beam, so ``dni`` times its projection is the mean beam on a plane, however
    far the sun moves in the step. The ``sweep`` vector is half of that movement.
    """

    ghi = Part("W/m2", record=False, doc="Global horizontal irradiance")
    dni = Part("W/m2", record=False, doc="Direct normal irradiance")
    dhi = Part("W/m2", record=False, doc="Diffuse horizontal irradiance")
    zenith = Part("deg", record=False, doc="Angle of the sun from the vertical, with refraction")
    azimuth = Part("deg", record=False, doc="Direction of the sun, clockwise from north")
    extraterrestrial = Part("W/m2", default=1366.1, record=False, doc="Normal irradiance above the air")
    sunlit = Part("1", default=1.0, record=False, doc="Share of the step with the sun above the horizon")
    plane = Part("W/m2", record=False, doc="Irradiance measured on a tilted plane, if there is any")
    plane_tilt = Part("deg", default=-1.0, record=False, doc="Tilt of that plane, or -1")
    plane_azimuth = Part("deg", record=False, doc="Azimuth of that plane")
    east = Part("1", record=False, doc="Eastward part of the direction to the sun")
    north = Part("1", record=False, doc="Northward part of the direction to the sun")
    up = Part("1", record=False, doc="Upward part of the direction to the sun")
    sweep_east = Part("1", record=False, doc="Eastward part of half the sun's movement in the step")
    sweep_north = Part("1", record=False, doc="Northward part of half the sun's movement in the step")
    sweep_up = Part("1", record=False, doc="Upward part of half the sun's movement in the step")

    @classmethod
    def complete(cls, parts: dict[str, str]) -> dict[str, str]:
        if absent := [name for name in ("ghi", "dni", "dhi", "zenith", "azimuth") if name not in parts]:
            raise InputError(
                f"This sky lacks {', '.join(absent)}. A Sun component works them out for a site."
            )
        return parts


class Irradiance(Bundle):
    """Sunlight on a plane. A plain number or signal is beam at normal incidence."""

    total = Part("W/m2", doc="Irradiance on the plane")
    beam = Part("W/m2", doc="Beam irradiance on the plane")
    sky = Part("W/m2", doc="Sky diffuse irradiance on the plane")
    ground = Part("W/m2", doc="Ground-reflected irradiance on the plane")
    incidence = Part("deg", doc="Angle between the beam and the plane's normal")
    tilt = Part("deg", doc="Tilt of the plane from horizontal")
    transverse = Part("deg", doc="Incidence angle projected across the slope, positive clockwise")
    longitudinal = Part("deg", doc="Incidence angle projected along the slope, positive uphill")

    plain = "beam"

    @classmethod
    def complete(cls, parts: dict[str, str]) -> dict[str, str]:
        diffuse = f"({parts.get('sky', '0')}) + ({parts.get('ground', '0')})"
        if "total" not in parts:
            return {**parts, "total": f"({parts.get('beam', '0')}) + {diffuse}"}
        if "beam" not in parts:
            return {**parts, "beam": f"({parts['total']}) - ({diffuse})"}
        if "sky" not in parts:
            return {**parts, "sky": f"({parts['total']}) - ({parts['beam']}) - ({diffuse})"}
        return parts
