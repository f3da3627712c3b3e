"""Everything that the kernel reads and writes. mypy and the compiler both take its layout from these classes.

A *cell* is an index into ``Kernel.values``. Components are numbered in the order of evaluation, and a *block* is a
run of them: one component, or a loop. A table named ``first...`` gives each component's or block's first row in
the tables beside it, and has one more entry for the end.
"""

from ...compiler.records import Constant, External, Fixed, Record, Work

SOLVED, STALLED, UNCONVERGED, TOO_LONG, RAISED, NOT_FINITE, GAVE_UP = range(7)
"""How solving ended. From ``RAISED`` on, the run is over."""
STEP, SWITCH, COMMIT = range(3)
"""A component's hooks."""
UNUSED, WRITING, READING = range(3)
"""What is done with the table of ``Replay``."""
ALTERNATES, DIVERGES, CREEPS, JUMPS = range(4)
"""How a loop failed."""
MOST_HELD = 3
"""The most torn wires that bracketing holds, beside the control signals."""
MOST_UNKNOWNS = 48
"""The most torn wires that Newton's method takes on."""


def rows(first: Fixed[int], owner: int) -> range:
    """The rows that belong to a component or a block."""
    return range(first[owner], first[owner + 1])


class Run(Record):
    """Time, the deck's settings, and counts."""

    step: float
    """Length of a step, in s."""
    min_step: float
    """Length of the shortest sub-step."""
    steps: int
    """Steps in the whole run."""
    done: int
    """Steps solved so far."""
    has_begun: int
    """Whether the values come from a solved step, of this run or of one that it continues."""
    until: int
    """The step at which the kernel returns to Python."""
    offset: float
    """Start of the run, in s from 1 January."""
    first_weekday: int
    """Weekday of that 1 January."""
    month_edges: External[float]
    """When each month begins, in s from that day."""
    midnight: float
    """Start of the day that the clock shows."""
    relative_tolerance: float
    """The share of a value that it may move by, beside its wire's tolerance."""
    strictness: float
    """Factor on all tolerances in the present step."""
    squared_residual: float
    """Of the last pass of substitution."""
    max_iterations: int
    """The most passes or trials of any one method."""
    passes_left: int
    """What remains of the fallback's allowance for all methods together."""
    max_unconverged: int
    """Unconverged steps that end the run."""
    blends: int
    """Whether a controller that cycles within a step gives its mean effect."""
    unconverged: int
    """Steps in which some loop failed."""
    calls: int
    """Calls of components' ``step``, with those that ``Replay`` stands in for."""
    sub_steps: int
    """Parts of steps that were solved."""
    status: int
    """Why the kernel, or the fallback, returned."""
    component: int
    """The component that is running, or ran last."""
    hook: int
    """The hook of it that raised."""
    fallback: int
    """Address of the fallback, which is compiled apart and only when a run needs it."""
    block: int
    """The block that it is to solve."""


class Blocks(Record):
    """A row for each block."""

    count: Constant
    """Number of blocks."""
    first_component: Fixed[int]
    """Its components."""
    is_simple: Fixed[int]
    """Whether it is one component that needs one call: no loop, no switch and no implicit output."""
    has_streams: Fixed[int]
    """Whether any fluid flows in it."""
    must_be_finite: Fixed[int]
    """False for an expression of the summary, which may be undefined."""
    first_sun: Fixed[int]
    """Its rows of ``sun_block``."""
    sun_block: Fixed[int]
    """Earlier blocks, such as the weather and a surface, that give it sunlight and depend on the time alone."""
    requested_step: Work[float]
    """The sub-step that its components last asked for."""
    has_asked: Work[int]
    """Whether they ever asked for one."""
    step_cap: Work[float]
    """A limit on its sub-steps after a switch went back and forth, which then relaxes."""
    was_split: Work[int]
    """Whether it crossed the last step in sub-steps."""
    kept_dt: Work[float]
    """The sub-step of the secant that ``Tears`` keeps."""
    kept_scale: Work[float]
    """One over the squared length of its change of residuals."""
    needs_search: Work[int]
    """Whether its last search met a steep residual, so that substitution need not be tried."""


class Ceilings(Record):
    """Limits on a block's sub-steps, each of which holds while some value is above zero, and for a time after."""

    first: Fixed[int]
    """By block."""
    cell: Fixed[int]
    """The value."""
    memory: Fixed[float]
    """That time."""
    longest: Work[float]
    """The limit."""
    idle: Work[float]
    """Seconds since the value was above zero, or since the run began."""


class Components(Record):
    """A row for each component."""

    methods: Work[int]
    """Addresses of its three hooks."""
    has_commit: Fixed[int]
    """Whether it has a ``commit``."""
    first_cell: Fixed[int]
    """Where its fields begin."""
    is_due: Work[int]
    """Whether it must be called even if no input has moved."""
    is_frozen: Work[int]
    """Whether the solver sets its outputs, as a blend of on and off. That lasts from step to step."""
    requested_step: Work[float]
    """What it last passed to ``clock.limit``."""


class Wires(Record):
    """The copies that give components their inputs."""

    first: Fixed[int]
    """By component: the wires that are copied before each call."""
    watched_end: Fixed[int]
    """By component: the end of those among them whose change calls for a new call."""
    source: Fixed[int]
    """Cell that a wire reads."""
    target: Fixed[int]
    """Cell that it writes, which therefore holds what the component last saw."""
    tolerance: Fixed[float]
    """Change that counts as none."""
    gate: Fixed[int]
    """Cell of a flow without which a change does not matter, or -1."""
    is_signal: Fixed[int]
    """0 for a stream or a power, 1 for an expression, and 2 for a component's signal."""
    first_inbound: Fixed[int]
    """By block: the wires from earlier blocks, which are copied once a step."""
    inbound_source: Fixed[int]
    """Cell that such a wire reads."""
    inbound_target: Fixed[int]
    """Cell that it writes."""
    inbound_is_flow: Fixed[int]
    """Whether it brings a flow into a loop."""


class Tears(Record):
    """Torn wires: those that run against the order of evaluation, so that a pass has to guess their values."""

    first: Fixed[int]
    """By block."""
    wire: Fixed[int]
    """Row in ``Wires``."""
    source_component: Fixed[int]
    """The component that gives the value."""
    target_component: Fixed[int]
    """The one that takes it."""
    is_repeat: Fixed[int]
    """Whether an earlier tear has the same source."""
    weight: Fixed[float]
    """Factor that makes its residual comparable to one in kelvin."""
    floor: Fixed[float]
    """Lowest guess that makes sense: zero for a flow."""
    reach: Fixed[float]
    """Greatest move of one Newton step."""
    given: Work[float]
    """What its source gave in the last pass."""
    given_change: Work[float]
    """The last change of that."""
    earlier_change: Work[float]
    """The change before."""
    residual: Work[float]
    """What its source gave less what its target saw, weighted."""
    residual_change: Work[float]
    """The last change of that."""
    kept_residual: Work[float]
    """``residual_change`` in the second pass of the last brisk loop."""
    kept_given: Work[float]
    """``given_change`` then."""
    saved: Work[float]
    """Its value when the fallback took over."""
    start: Work[float]
    """Its value when the sub-step began, if its block has control signals."""


class Course(Record):
    """Backward differences, over the last steps, of the torn streams that the library's components give."""

    first: Fixed[int]
    """By block."""
    tear: Fixed[int]
    """Row in ``Tears``."""
    value: Work[float]
    """Its value in the last step."""
    slope: Work[float]
    """The first difference."""
    bend: Work[float]
    """The second."""
    twist: Work[float]
    """The third."""
    change: Work[float]
    """The change that is expected in the next step, or 0 if its course is not smooth."""


class Controls(Record):
    """Signals in a loop that act on its plant, and so are worth bracketing."""

    first: Fixed[int]
    """By block."""
    implicit_end: Fixed[int]
    """By block: the end of the implicit outputs, which come first and are always searched for."""
    cell: Fixed[int]
    """The signal."""
    component: Fixed[int]
    """The component that gives it."""
    tolerance: Fixed[float]
    """Change that counts as none."""
    low: Fixed[float]
    """Lowest value that the plant takes."""
    high: Fixed[float]
    """Highest value that the plant takes."""
    is_logic: Fixed[int]
    """Whether a jump in it is the user's on/off logic, which is reported, and not physics, as at zero flow."""
    slope: Work[float]
    """How fast its residual fell with it when it was last searched for."""
    found: Work[float]
    """Where its residual was last steep, which is a good first trial; NaN if it never was."""
    start: Work[float]
    """Its value when the sub-step began."""


class Search(Record):
    """Bracketing. Each *level* holds one cell at a trial value; later levels are solved within earlier ones."""

    levels: int
    """Levels in use."""
    cell: Work[int]
    """The cell that is held."""
    component: Work[int]
    """The component that gives it."""
    control: Work[int]
    """Its row in ``Controls``, or -1 for a torn wire."""
    tolerance: Work[float]
    """Change that counts as none."""
    floor: Work[float]
    """Lowest trial that makes sense."""
    trials: Work[int]
    """Trials since the level began."""
    trial: Work[float]
    """The value that it is held at."""
    wanted: Work[float]
    """The value that its component gives at that trial."""
    last_trial: Work[float]
    """The trial before."""
    last_wanted: Work[float]
    """What was given then."""
    too_low: Work[float]
    """The best trial for which more was wanted, or NaN."""
    too_high: Work[float]
    """The best trial for which less was wanted, or NaN."""
    wanted_at_low: Work[float]
    """What was wanted at ``too_low``."""
    wanted_at_high: Work[float]
    """What was wanted at ``too_high``."""
    is_slow: Work[int]
    """Whether the last trial did little, so that the next should halve the bracket."""


class Newton(Record):
    """Work space of Newton's method, a row for each unknown. Residuals and moves are weighted."""

    size: int
    """Number of unknowns."""
    block: int
    """The block that the Jacobian is of, or -1."""
    tear: Work[int]
    """Row in ``Tears``."""
    point: Work[float]
    """The best guess so far."""
    residual: Work[float]
    """The residual there."""
    move: Work[float]
    """The step from it that is being tried."""
    new_residual: Work[float]
    """The residual after that step."""
    jacobian: Work[float]
    """Derivatives of residuals by unknowns, row by row."""
    factors: Work[float]
    """A copy of it, for elimination."""


class States(Record):
    """Values that are carried from step to step."""

    first: Fixed[int]
    """By component."""
    cell: Fixed[int]
    """Where the state lies."""
    start: Work[float]
    """Its value at the start of the step."""


class Switches(Record):
    """On/off decisions."""

    first: Fixed[int]
    """By component."""
    cell: Fixed[int]
    """Where the switch lies."""
    start: Work[float]
    """Its position at the start of the step."""
    now: Work[float]
    """Its position in the present solution."""
    other: Work[float]
    """The position that a cycling component would go back to."""
    on: Work[float]
    """Of a controller that is blended: its position when on."""
    off: Work[float]
    """Its position when off."""
    most_flips: Fixed[int]
    """By block: changes of a component's switches in one step, after which it is cycling."""
    flips: Work[int]
    """By component: changes in this step."""
    is_blending: Work[int]
    """By block: whether the last sub-step ended in a blend of on and off."""
    cycling_steps: Work[int]
    """By component: steps in which it cycled."""
    last_cycled: Work[int]
    """By component: the last such step."""


class Blend(Record):
    """The mean effect of controllers that cycle."""

    first_output: Fixed[int]
    """By component: outputs that can be blended. It has none if it holds or carries energy."""
    output_cell: Fixed[int]
    """Where the output lies."""
    output_off: Work[float]
    """Its value when off."""
    output_on: Work[float]
    """Its value when on."""
    share: Work[float]
    """By component: the share of the time that it was on when it last cycled."""
    input_low: Work[float]
    """By wire: its value at the greatest share at which the controller stayed on."""
    input_high: Work[float]
    """By wire: its value at the least share at which it switched off."""


class Streams(Record):
    """The energy balance. A stream's cells are its temperature, flow and specific heat, in that order."""

    first: Fixed[int]
    """By block."""
    cell: Fixed[int]
    """First cell of a stream."""
    enthalpy: Work[float]
    """What it has carried so far, in J above 0 °C."""
    first_joint: Fixed[int]
    """By block: the connections of streams within a loop."""
    joint_source: Fixed[int]
    """First cell of the outlet."""
    joint_target: Fixed[int]
    """First cell of the inlet."""
    joint_imbalance: Work[float]
    """Energy that has left the one and not reached the other, because iteration stops at a tolerance."""
    imbalance: Work[float]
    """By block: the sum of those in magnitude."""
    imbalance_allowed: float
    """The imbalance for each unit of throughput at which the tolerance is tightened."""
    power_count: Constant
    """Number of powers that enter or leave components."""
    power_cell: Fixed[int]
    """Where each lies."""
    throughput: float
    """Their magnitudes, summed over the steps."""
    earlier_throughput: float
    """The same for the runs that this one continues."""


class Signals(Record):
    """What is averaged over sub-steps and summed over time. A block's outputs come first, then its states."""

    first: Fixed[int]
    """By block."""
    first_summed: Fixed[int]
    """By block: rows before this only feed later blocks, and are not summed."""
    outputs_end: Fixed[int]
    """By block: the end of its outputs."""
    cell: Fixed[int]
    """Where the signal lies."""
    is_stream_temp: Fixed[int]
    """Whether it is weighted by the flow in the next row."""
    mean: Work[float]
    """Its mean over the sub-steps so far."""
    weighted: Work[float]
    """The same, times the flow."""
    latest: Work[float]
    """Its value in the last sub-step, which is the best guess for the next."""
    sums: Work[float]
    """Its sum over the steps of the recording interval."""
    totals: Work[float]
    """Its sum over earlier intervals."""


class Recording(Record):
    """Series and extremes."""

    count: Constant
    """Numbers that are recorded."""
    signal: Fixed[int]
    """Row of each in ``Signals``."""
    is_state: Fixed[int]
    """Whether its last value is recorded, and not its mean."""
    buffer: External[float]
    """A line for each number, and a column for each interval."""
    line_stride: int
    """Cells from one line to the next."""
    column_stride: int
    """Cells from one column to the next."""
    capacity: int
    """Columns of the buffer."""
    filled: int
    """Columns in use."""
    every: int
    """Steps in an interval."""
    pending: int
    """Steps of the present interval so far."""
    extreme_count: Constant
    """Signals whose least or greatest value the summary wants."""
    extreme_cell: Fixed[int]
    """Where each lies."""
    least: Work[float]
    """Its least value this month."""
    greatest: Work[float]
    """Its greatest."""


class Replay(Record):
    """The outputs of the blocks in ``Blocks.sun_block``, which a run can take from an earlier one."""

    mode: int
    """One of ``UNUSED``, ``WRITING`` and ``READING``."""
    first: Fixed[int]
    """By block."""
    cell: Fixed[int]
    """An output that is summed, or that a block of another kind reads."""
    table: External[float]
    """Those of the first step, then those of the second, and so on."""


class Failures(Record):
    """By block: how often it did not converge, and what was seen the first time."""

    count: Work[int]
    """Failures so far."""
    time: Work[float]
    """End of the step."""
    kind: Work[int]
    """One of ``ALTERNATES``, ``DIVERGES``, ``CREEPS`` and ``JUMPS``."""
    cell: Work[int]
    """The value that was least settled."""
    old: Work[float]
    """What it was."""
    new: Work[float]
    """What it became."""
    oldest_seen: Work[float]
    """By wire: its value three passes before the failure."""
    last_seen: Work[float]
    """By wire: its value in the pass after that."""


class Kernel(Record):
    """The whole of the solver's data."""

    values: Work[float]
    """Every field of every component."""
    run: Run
    blocks: Blocks
    ceilings: Ceilings
    components: Components
    wires: Wires
    tears: Tears
    course: Course
    controls: Controls
    search: Search
    newton: Newton
    states: States
    switches: Switches
    blend: Blend
    streams: Streams
    signals: Signals
    recording: Recording
    replay: Replay
    failures: Failures
