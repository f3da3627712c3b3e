"""The component library. A family is imported when one of its classes is first asked for, which keeps a start quick."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

_FAMILIES = (
    "weather", "collectors", "storage", "hydraulics", "controls", "loads", "electrical", "output", "buildings",
    "heating", "heat_pumps", "ground", "cooling", "external",
)  # fmt: skip
"""In the order of the manual, which has the commonest first."""

if TYPE_CHECKING:
    from .buildings import *  # noqa: F403
    from .collectors import *  # noqa: F403
    from .controls import *  # noqa: F403
    from .cooling import *  # noqa: F403
    from .electrical import *  # noqa: F403
    from .external import *  # noqa: F403
    from .ground import *  # noqa: F403
    from .heat_pumps import *  # noqa: F403
    from .heating import *  # noqa: F403
    from .hydraulics import *  # noqa: F403
    from .loads import *  # noqa: F403
    from .output import *  # noqa: F403
    from .storage import *  # noqa: F403
    from .weather import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        families = (_import_module(f".{family}", __name__) for family in _FAMILIES)
        if name in _FAMILIES:
            return _import_module(f".{name}", __name__)
        if name == "__all__":
            return [each for family in families for each in family.__all__]
        for family in families if name[:1].isupper() else ():
            if name in family.__all__:
                return globals().setdefault(name, getattr(family, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *_FAMILIES, *__getattr__("__all__")})
