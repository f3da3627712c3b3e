"""First guesses for a loop's torn wires, from their course over the last steps.

At short steps most wires change so smoothly that a cubic foresees them to within the tolerance. One pass then settles
the loop, where the last step's values would take two.
"""

from .tables import Kernel, rows

SHORT = 150.0
"""The longest step at which that is tried."""
TRUST = 3.0
"""A wire is foreseen while the cubic has just missed it by less than this many tolerances."""


def note_course(kernel: Kernel, block: int) -> None:
    """Add a solved step to the wires' backward differences."""
    course, wires = kernel.course, kernel.wires
    for row in rows(course.first, block):
        wire = kernel.tears.wire[course.tear[row]]
        value = kernel.values[wires.source[wire]]
        slope = value - course.value[row]
        bend = slope - course.slope[row]
        twist = bend - course.bend[row]
        # A value that is exactly the forecast may be one that its component has left alone.
        is_own = value != course.value[row] + course.change[row]
        is_smooth = abs(twist - course.twist[row]) < TRUST * wires.tolerance[wire] and is_own
        course.value[row], course.slope[row], course.bend[row], course.twist[row] = value, slope, bend, twist
        course.change[row] = slope + bend + twist if is_smooth else 0.0


def foresee(kernel: Kernel, block: int) -> None:
    """Move each smooth wire on by a step."""
    course, tears = kernel.course, kernel.tears
    for row in rows(course.first, block):
        cell = kernel.wires.source[tears.wire[course.tear[row]]]
        kernel.values[cell] = max(kernel.values[cell] + course.change[row], tears.floor[course.tear[row]])
