"""The state in which a run ends, by name, so that a run of another period or with other settings can begin in it.

Unlike a snapshot, it leaves out whatever ``setup`` derives, and the counts behind a run's own notes.
"""

import base64
import json
import zlib
from typing import Any

import numpy as np

from ..api.fields import Inlet, Input, Parameter, State
from ..base.errors import InputError
from ..base.fingerprint import is_library, survey
from ..compiler.records import Work, places_in
from .binding import Binding
from .program import Program
from .snapshots import ComponentState, ProgramState, own_attributes

_SIZES = ("m", "m2", "m3", "kg", "J", "J/K", "J/(m2 K)", "J/(m3 K)")
_SOLVER_MEMORY = {
    "blocks": (), "tears": (), "course": (), "controls": (), "newton": (), "switches": ("is_blending", "on", "off"),
    "streams": ("joint_imbalance", "imbalance"), "signals": ("latest",), "blend": ("share",),
    "components": ("requested_step", "is_frozen"), "ceilings": ("idle",),
}  # fmt: skip
"""The kernel's tables, or whole groups, that steer the next step's guesses and sub-steps."""


def _packed(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiub":
        data = base64.b64encode(zlib.compress(value.tobytes(), 1)).decode()
        return {"dtype": value.dtype.str, "shape": list(value.shape), "data": data}
    value = value.item() if isinstance(value, np.generic) else value
    if json.loads(text := json.dumps(value)) != value and value == value:
        raise TypeError("JSON would change it")
    return {"json": text}


def _unpacked(entry: dict[str, Any]) -> Any:
    if "json" in entry:
        return json.loads(entry["json"])
    data = zlib.decompress(base64.b64decode(entry["data"]))
    return np.frombuffer(data, np.dtype(entry["dtype"])).reshape(entry["shape"]).copy()


def _is_carried(binding: Binding, name: str) -> bool:
    """Whether an attribute that has changed is a memory of the past, and not a cache or a count for ``finish``."""
    cls = type(binding.node.component)
    in_step, in_commit, at_end = (
        name in survey(cls, hooks).attributes
        for hooks in (("step", "switch"), ("commit",), ("flush", "finish"))
    )
    return (in_commit or not is_library(cls)) and (in_step or not at_end)


def _differs(now: Any, before: Any) -> bool:
    try:
        return not np.array_equal(now, before) if isinstance(now, np.ndarray) else bool(now != before)
    except ValueError:  # a container of arrays
        return True


def _changed_attributes(binding: Binding, first: ComponentState, first_values: Any) -> dict[str, Any]:
    component = binding.node.component
    if not binding.is_compiled and hasattr(component, "save_state"):
        try:
            return {"": component.save_state()}
        except InputError:
            return {"": NotImplemented}  # which counts as unsaved
    if not binding.is_compiled:
        now = own_attributes(binding)
        found = {
            name: x
            for name, x in now.items()
            if name not in first.attributes or _differs(x, first.attributes[name])
        }
    else:
        found = {
            name: binding.arrays[name]
            for name, x in first.arrays.items()
            if _differs(binding.arrays[name], x)
        }
        for slot in binding.others:
            cell = binding.base + slot.offset
            if (
                slot.name in binding.found.stored
                and not slot.dtype
                and binding.values[cell] != first_values[cell]
            ):
                found[slot.name] = getattr(component, slot.name)
    return {name: value for name, value in found.items() if _is_carried(binding, name)}


def _sizes(binding: Binding) -> dict[str, Any]:
    """The settings that fix how much a store holds. Its energy and its temperatures agree only while they stay."""
    node = binding.node
    if not any(declared.energy == "stored" for declared in node.fields.values()):
        return {}
    sizes = {
        name: getattr(node.component, name)
        for name, x in node.fields_of(Parameter).items()
        if x.unit in _SIZES
    }
    found = {name: size for name, size in sizes.items() if isinstance(size, float)}
    streams = [node.holder(port) for name in node.fields_of(Inlet) for port in node.ports(name)[:1]]
    return found | {"fluid": [stream.cp * stream.density for stream in streams]}


def _solver_tables(program: Program) -> dict[str, Any]:
    return {
        f"{group}.{name}": getattr(getattr(program.kernel, group), name)
        for group, names in _SOLVER_MEMORY.items()
        for name, (_, kind, _) in places_in(getattr(program.layout.image.draft, group)).items()
        if kind is Work and (name in names or not names)
    }


def _wiring(program: Program) -> list[Any]:
    kernel = program.kernel
    return [
        [binding.node.name for binding in program.order],
        list(kernel.wires.source),
        list(kernel.signals.cell),
    ]


def capture(program: Program, first: ProgramState) -> dict[str, Any]:
    """The present state in a form that JSON can hold. ``first`` is the state that ``setup`` left."""
    components, first_values = {}, first.memory[program.layout.image.head :]
    for binding, began in zip(program.order, first.components, strict=True):
        binding.load()
        node = binding.node
        fields = {
            name: binding.values[binding.cells(name)]
            for name, x in node.fields.items()
            if not isinstance(x, Parameter)
        }
        entry: dict[str, Any] = {"type": type(node.component).__name__, "attributes": {}, "unsaved": []}
        entry["fields"] = {name: _packed(values) for name, values in fields.items()}
        entry["sizes"] = _sizes(binding)
        for name, value in _changed_attributes(binding, began, first_values).items():
            try:
                entry["attributes"][name] = _packed(value)
            except (TypeError, ValueError):
                entry["unsaved"].append(name)
        components[node.name] = entry
    streams = program.kernel.streams
    solver = {name: _packed(table) for name, table in _solver_tables(program).items()}
    solver |= {"wiring": _wiring(program), "throughput": streams.throughput + streams.earlier_throughput}
    return {
        "components": components,
        "solver": solver | {"newton": [program.kernel.newton.block, program.kernel.newton.size]},
    }


def _apply_fields(binding: Binding, fields: dict[str, Any], afresh: bool) -> None:
    node = binding.node
    for name, declared in node.fields.items():
        if (
            isinstance(declared, Parameter)
            or name not in fields
            or (afresh and getattr(declared, "cumulative", False))
        ):
            continue
        values, ports = _unpacked(fields[name]), node.ports(name)
        if len(values) != len(ports) and isinstance(declared, State):
            raise InputError(
                f'"{node.name}" had {len(values)} values of {name} then, and has {len(ports)} now.'
            )
        for port, value in zip(ports, values, strict=False) if len(values) == len(ports) else ():
            is_input = isinstance(declared, Input | Inlet)
            if port.part not in ("cp", "density") and (port in node.wires or not is_input):
                binding.values[binding.cell(port)] = value


def _apply_attributes(binding: Binding, attributes: dict[str, Any]) -> None:
    component: Any = binding.node.component
    binding.load()
    for name, entry in attributes.items():
        value = _unpacked(entry)
        if not name:
            component.load_state(value)
        elif binding.is_compiled and name in binding.arrays:
            if binding.arrays[name].shape != np.shape(value):
                raise InputError(
                    f'"{binding.node.name}" keeps its history, {name}, in another size than it did then.'
                )
            binding.arrays[name][...] = value
        else:
            vars(component)[name] = value
    binding.save()


def apply(program: Program, state: dict[str, Any], afresh: bool = False) -> None:
    """Begin a program in an earlier run's end state. ``afresh`` starts running totals from their own beginning."""
    for binding in program.order:
        node, entry = binding.node, state["components"].get(binding.node.name)
        if entry is None or entry["type"] != type(node.component).__name__:
            if node.fields_of(State):
                program.plan.shared.warnings.append(
                    f'"{node.name}" was not in the earlier run, and starts as the deck says.'
                )
            continue
        if changed := [name for name, size in _sizes(binding).items() if entry["sizes"].get(name) != size]:
            raise InputError(
                f'"{node.name}" had another {changed[0]} then, so the heat that it held does not fit it.'
            )
        if entry["unsaved"]:
            raise InputError(
                f'"{node.name}" kept {entry["unsaved"][0] or "its state"} in a form that a result file cannot hold. '
                "Keep it in a State, a number, a list or a NumPy array."
            )
        if not node.purpose or node.wires:  # not a value that comes from Python
            _apply_fields(binding, entry["fields"], afresh)
        _apply_attributes(binding, entry["attributes"])
    kernel, solver = program.kernel, state["solver"]
    program.take_start_values()
    kernel.run.has_begun = 1
    if solver["wiring"] == _wiring(program):
        for name, table in _solver_tables(program).items():
            table[:] = _unpacked(solver[name]) if name in solver else table
        kernel.streams.earlier_throughput, (kernel.newton.block, kernel.newton.size) = (
            solver["throughput"],
            solver["newton"],
        )
