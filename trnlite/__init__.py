"""Transient simulation of solar thermal and PV/T systems."""

import importlib
from typing import Any

from .api.bundles import Bundle, Part
from .api.component import Clock, Component
from .api.fields import Alias, Inlet, Input, Outlet, Output, Parameter, State, Switch
from .api.fluid import Fluid
from .errors import InputError, RunError, TrnliteError
from .model.model import Model, load
from .results.reader import read
from .results.results import Results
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
    "Model",
    "Outlet",
    "Output",
    "Parameter",
    "Part",
    "Results",
    "RunError",
    "State",
    "Switch",
    "TrnliteError",
    "__version__",
    "load",
    "read",
]

# Names that are imported on first use, with the module that is, or holds, each.
_LAZY: dict[str, str] = {
    "components": "trnlite.components",
    "design": "trnlite.design",
    "economics": "trnlite.economics",
    "fit": "trnlite.studies.fitting",
    "optimize": "trnlite.studies.optimizing",
    "sweep": "trnlite.studies.sweeping",
    "plot": "trnlite.report.pictures",
    "write_report": "trnlite.report.page",
    "sizing": "trnlite.sizing",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'trnlite' has no attribute '{name}'")
    module = importlib.import_module(_LAZY[name])
    return module if module.__name__ == f"trnlite.{name}" else getattr(module, name)
