"""Puts what went wrong in a run into words: the time, the loop and the signal."""

import math

from ..api.component import HOOKS
from ..api.fields import Inlet, Input, Parameter
from ..api.registry import explain
from ..base.errors import RunError
from ..base.fingerprint import is_library
from ..deck.settings import SIMULATION
from ..plan.nodes import Node, Port
from .binding import Binding
from .kernel.tables import ALTERNATES, CREEPS, DIVERGES, NOT_FINITE, RAISED
from .program import Program


def _name(program: Program, port: Port) -> str:
    node = program.plan.wiring.nodes[port.node]
    named = (f"{node.name}.{name}" for name, a in node.aliases.items() if (a.field, a.index) == port[1:3])
    return node.purpose or next(named, str(port))


def loop_text(block: list[Node]) -> str:
    """A loop as its components in the order of evaluation."""
    names = [node.name for node in block if not node.purpose] or [block[0].name]
    return " -> ".join([*names[:12], *["..."] * (len(names) > 12), names[0]])


def _in_loop(program: Program, node: Node) -> str:
    return next(
        (f", in the loop {loop_text(b)}" for b in program.plan.loops() if any(n is node for n in b)), ""
    )


def exception(program: Program) -> tuple[str, BaseException | None]:
    """Describe the exception that a hook raised. Compiled code keeps no message, so its call is run again."""
    binding, hook = program.order[program.kernel.run.component], HOOKS[program.kernel.run.hook]
    error = binding.error
    if binding.is_compiled:
        if hook == "step":
            program.values[program.kernel.states.cell] = program.kernel.states.start[:]
        binding.load()
        try:
            getattr(binding.node.component, hook)(program.clock)
        except Exception as raised:  # the user's code may raise anything
            error = raised
    cause = (
        explain(error)
        if error
        else "It divided by zero, left an array's bounds or used a value that is None."
    )
    when = program.plan.timeline.label(program.clock.time)
    return f'"{binding.node.name}" failed on {when} (time = {program.clock.time:g} s). {cause}', error


def _not_finite(binding: Binding, inputs: bool) -> list[tuple[Port, float]]:
    node = binding.node
    return [
        (port, value)
        for name, declared in node.fields.items()
        if not isinstance(declared, Parameter) and isinstance(declared, Input | Inlet) == inputs
        for port in node.ports(name)
        if (not inputs or port in node.wires)
        and not math.isfinite(value := binding.values[binding.cell(port)])
    ]


def not_finite(program: Program) -> str:
    """Name the signal where NaN or infinity began."""
    suspects = [b for b in program.order if not b.node.name.startswith("(summary") and _not_finite(b, False)]
    binding = next((b for b in suspects if not _not_finite(b, True)), suspects[0])
    port, value = _not_finite(binding, False)[0]
    inputs = [
        f"{_name(program, source)} = {binding.values[binding.cell(target)]:.6g}"
        for target, source in binding.node.wires.items()
        if target.part not in ("cp", "density")
    ]
    return (
        f"{_name(program, port)} became {'NaN' if math.isnan(value) else 'infinite'} on "
        f"{program.plan.timeline.label(program.clock.time)}{_in_loop(program, binding.node)}."
        + (f" Its inputs were {', '.join(inputs[:12])}." if inputs else "")
        + " Look for a division by zero, or a root or logarithm of a negative number."
    )


def _symptom_and_advice(program: Program, number: int, unit: str) -> tuple[str, str]:
    failures, block = program.kernel.failures, program.plan.blocks[number]
    kind, old, new = failures.kind[number], failures.old[number], failures.new[number]
    if program.kernel.run.max_iterations < SIMULATION["max_iterations"].default / 5 and kind == CREEPS:
        return (
            f"is still moving, from {old:.9g} to {new:.9g}{unit}",
            "Raise simulation.max_iterations, or leave it out.",
        )
    if kind == DIVERGES:
        advice = "check its signs, or put a store in it."
        if any(node.fields_of(Inlet) for node in block):
            advice = "heat that enters it needs a way out, or a tank or a pipe to hold it."
        return (
            f"does not settle, going from {old:.6g} to {new:.6g}{unit}",
            f"The loop has no steady solution: {advice}",
        )
    if kind == CREEPS:
        advice = (
            "Raise simulation.tolerance if that residual is too small to matter, or else try a shorter step."
        )
        return f"is still moving, from {old:.9g} to {new:.9g}{unit}", advice
    advice = "A model in the loop jumps here, so no value agrees with it. Try a shorter step."
    if kind == ALTERNATES and any(node.purpose or not is_library(type(node.component)) for node in block):
        advice = (
            "On/off logic in an expression or in step() undoes itself: use a Thermostat or a DifferentialController, "
            "or a Switch in a component of your own."
        )
    return f"keeps alternating between {min(old, new):.6g} and {max(old, new):.6g}{unit}", advice


def unconverged(program: Program) -> list[str]:
    """Describe the first failure to converge of each loop that had one."""
    messages, failures = [], program.kernel.failures
    for number in failures.count[:].nonzero()[0][:10].tolist():
        source, count = program.layout.sources[failures.cell[number]], failures.count[number]
        unit = program.plan.wiring.unit(source) or "1"
        symptom, advice = _symptom_and_advice(program, number, "" if unit == "1" else f" {unit}")
        messages.append(
            f"No convergence on {program.plan.timeline.label(failures.time[number])}, in the loop "
            f"{loop_text(program.plan.looping(number))}. {_name(program, source)} {symptom} (residual "
            f"{abs(failures.new[number] - failures.old[number]):.3g}). {advice} "
            f"This loop failed {count} time{'s' * int(count > 1)}."
        )
    return messages


def failure(program: Program, status: int) -> BaseException:
    """The error for a status of the kernel that ends a run."""
    if status == RAISED:
        message, cause = exception(program)
        if isinstance(cause, KeyboardInterrupt):
            return cause
        error = RunError(message)
        error.__cause__ = cause
        return error
    if status == NOT_FINITE:
        return RunError(not_finite(program))
    count = program.kernel.run.unconverged
    ending = (
        f"The run stopped at {count} unconverged step{'s' * (count > 1)}, past simulation.max_unconverged."
    )
    return RunError("\n".join([*unconverged(program), ending]))


def cycling(program: Program) -> dict[str, int]:
    """The number of steps in which each controller switched back and forth, if it did."""
    counts = program.kernel.switches.cycling_steps[:].tolist()
    return {binding.node.name: count for binding, count in zip(program.order, counts, strict=True) if count}


def alternating(program: Program) -> list[str]:
    """Warnings for components that cycled often and could not be given their mean effect."""
    first, run, counts = program.kernel.blend.first_output, program.kernel.run, cycling(program)
    return [
        f'"{name}" switched back and forth in {counts[name]} steps, and was taken as on and off by turns. '
        + (
            "Widen its dead band, or the band of its limit."
            if run.blends
            else 'For its mean effect, set simulation.cycling = "mean".'
        )
        for number, name in enumerate(binding.node.name for binding in program.order)
        if counts.get(name, 0) > 0.02 * run.done and not (run.blends and first[number] < first[number + 1])
    ][:5]
