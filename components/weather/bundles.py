"""The bundles that carry sunlight from the weather to a surface, and from there to a collector."""

from trnlite import Bundle, Part


class Irradiance(Bundle):
    """Sunlight on a plane. A plain number or signal is beam at normal incidence."""

    total = Part("W/m2", doc="Irradiance on the plane")
    beam = Part("W/m2", doc="Beam irradiance on the plane")
    sky = Part("W/m2", doc="Sky diffuse irradiance on the plane")
    ground = Part("W/m2", doc="Ground-reflected irradiance on the plane")
    incidence = Part("deg", doc="Angle between the beam and the plane's normal")
    tilt = Part("deg", doc="Tilt of the plane from horizontal")
    transverse = Part("deg", doc="Incidence angle projected across the slope")
    longitudinal = Part("deg", doc="Incidence angle projected along the slope")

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
