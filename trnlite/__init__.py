"""Transient simulation of solar thermal and PV/T systems."""

from .api.bundles import Bundle, Part
from .api.component import Clock, Component
from .api.fields import Alias, Inlet, Input, Outlet, Output, Parameter, State, Switch
from .api.fluid import Fluid
from .errors import InputError, RunError, TrnliteError
from .version import VERSION as __version__

__all__ = [
    "Alias",
    "Bundle",
    "Clock",
    "Component",
    "Fluid",
    "Inlet",
    "Input",
    "InputError",
    "Outlet",
    "Output",
    "Parameter",
    "Part",
    "RunError",
    "State",
    "Switch",
    "TrnliteError",
    "__version__",
]
