"""Machine code for a class: from memory, from the cache, or else newly compiled.

Cached code is loaded by llvmlite alone, so a warm run does not import Numba.
"""

import ctypes
import functools
import hashlib
import importlib.util
import json
import os
import re
import sys
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..api.component import Clock
from ..base import cache, fingerprint
from ..base.errors import RunError
from ..base.fingerprint import Survey, is_library, survey
from .slots import Shape, Slot, arrange

Method = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 4)
"""Numba's convention: places for a result and an exception, then ``self`` and ``clock``."""
RETURNED = (0, -2)
"""The statuses of a method that did not raise."""
CLOCK, CLOCK_WIDTH = arrange([Slot(name, kind.__name__) for name, kind in Clock.__annotations__.items()])

# What any process can resolve: the C library, and LLVM's own operations that need no more than that.
_PLAIN = re.compile(
    r"(llvm\.(?!powi).*|mem(cpy|move|set)|a?(sin|cos|tan)h?|atan2|exp|exp2|expm1|log|log2|log10|log1p|pow|sqrt"
    r"|cbrt|hypot|fmod|floor|ceil|trunc|erfc?|copysign)"
)
_lock = threading.RLock()
TESTED_NUMBA = "0.68"
_SETTINGS = (
    "OPT",
    "BOUNDSCHECK",
    "CPU_NAME",
    "CPU_FEATURES",
    "ENABLE_AVX",
    "DEBUGINFO",
    "DISABLE_INTEL_SVML",
)
"""Numba's environment variables that change the code it makes."""


def invoke(address: int, cells: Any, first: int, clock: Clock) -> bool:
    """Call the method at ``address`` on the object that begins at cell ``first``. Return whether it raised.

    The compiler replaces this function by the call itself.
    """
    raise TypeError("invoke exists only in compiled code")


def emit_raised(builder: Any, status: Any) -> Any:
    """The LLVM value of whether a method's status tells of an exception."""
    return builder.and_(*(builder.icmp_signed("!=", status, status.type(code)) for code in RETURNED))


def clock_survey() -> Survey:
    """The methods of the clock."""
    return survey(Clock, ("limit",))


@dataclass
class Build:
    """The outcome of compiling: object code, or addresses in this process, or the reason for neither."""

    code: bytes = b""
    needs: list[str] = field(default_factory=list)
    addresses: list[int] = field(default_factory=list)
    failure: str = ""
    lasting: bool = True


_builds: dict[Hashable, Build] = {}
_assistants: dict[int, Any] = {}
"""By the process that owns each: a fork inherits the entry, but not the thread behind it."""


@functools.cache
def _llvm() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm


@functools.cache
def _processor() -> tuple[str, str]:
    try:
        return _llvm().get_host_cpu_name(), _llvm().get_host_cpu_features().flatten()
    except RuntimeError:
        return _llvm().get_host_cpu_name(), ""


def target_machine() -> Any:
    """This processor, with the options that Numba uses for code that is loaded into a process."""
    target = _llvm().Target.from_triple(_llvm().get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    cpu, features = _processor()
    return target.create_target_machine(
        cpu, features, opt=2, reloc=relocation, codemodel="jitdefault", jit=True
    )


def parse(assembly: str) -> Any:
    """An LLVM module for this processor, from its text."""
    module = _llvm().parse_assembly(assembly)
    module.triple, module.data_layout = _llvm().get_process_triple(), str(target_machine().target_data)
    return module


def optimised_object(module: Any) -> bytes:
    """Optimise a module in place, and return its object code."""
    machine, options = target_machine(), _llvm().create_pipeline_tuning_options(speed_level=3)
    # Loops here are a few dozen turns long, too short to pay for either.
    options.loop_vectorization = options.loop_unrolling = False
    passes = _llvm().create_pass_builder(machine, options)
    for (
        function
    ) in module.functions:  # a copy by vectors would have to wait for numbers that were just stored
        if not function.is_declaration:
            function.add_function_attribute("noimplicitfloat")
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


@functools.cache
def _engine() -> Any:
    return _llvm().create_mcjit_compiler(_llvm().parse_assembly(""), target_machine())


@functools.cache
def _toolchain() -> str:
    """Everything that machine code depends on, apart from the class itself."""
    spec = importlib.util.find_spec("numba")
    numba = Path(spec.origin if spec and spec.origin else "").with_name("_version.py")
    digest = hashlib.sha256()
    for file in (numba, Path(fingerprint.__file__), *sorted(Path(__file__).parent.glob("*.py"))):
        digest.update(file.read_bytes() if file.is_file() else b"")
    facts = (sys.version, sys.platform, _llvm().llvm_version_info, _processor(), CLOCK, clock_survey().digest)
    return f"{facts} {[os.environ.get(f'NUMBA_{name}') for name in _SETTINGS]} {digest.hexdigest()}"


def numba_advice() -> str:
    """What to do when Numba cannot compile trnlite's own code."""
    from importlib.metadata import version

    return (
        f"trnlite uses parts of Numba that change between versions, and was tested up to {TESTED_NUMBA}. "
        f'This is Numba {version("numba")}: try pip install "numba=={TESTED_NUMBA}.*".'
    )


def _compiler() -> Any:
    try:
        from . import build
    except (ImportError, AttributeError, TypeError) as error:
        raise RunError(f"The compiler cannot be loaded: {error}. {numba_advice()}") from None
    return build


def _load(build: Build, symbols: list[str]) -> None:
    special = [name for name in build.needs if not _PLAIN.fullmatch(name)]
    if special or sys.platform != "linux":
        _compiler().start_runtime()
    # The loader would end the process over a symbol that it cannot find.
    missing = [
        name for name in special if not name.startswith("llvm.") and not _llvm().address_of_symbol(name)
    ]
    if missing and not all(hasattr(ctypes.pythonapi, name) for name in missing):
        build.failure = f"its compiled code needs {missing[0]}, which is not at hand"
        return
    build.addresses = load_object(build.code, symbols)


def load_object(code: bytes, symbols: list[str]) -> list[int]:
    """Load object code into this process, and return the addresses of some of its functions."""
    with _lock:
        _engine().add_object_file(_llvm().ObjectFileRef.from_data(code))
        _engine().finalize_object()
        return [_engine().get_function_address(symbol) for symbol in symbols]


@dataclass(frozen=True, eq=False)
class Job:
    """The entry methods of a class, for instances of one shape."""

    survey: Survey
    entries: tuple[str, ...]
    shape: Shape

    @classmethod
    def of(cls, owner: type, entries: tuple[str, ...], shape: Shape) -> "Job":
        """The job for a class as it is now."""
        return cls(survey(owner, entries), entries, shape)

    @property
    def identity(self) -> Hashable:
        """What tells its code from any other in this process."""
        return self.survey.digest, self.entries, self.shape

    @functools.cached_property
    def key(self) -> str:
        """What tells its code from any other in the cache."""
        return hashlib.sha256(f"{_toolchain()} {self.identity}".encode()).hexdigest()

    @property
    def _failure_key(self) -> str:
        return f"{self.key} {self.survey.lines}"  # a failure names a line, which may move

    def stored(self) -> Build | None:
        """Its build, if the cache has it."""
        data = cache.read("code", self.key) or cache.read("code", self._failure_key)
        if data is None:
            return None
        header, _, code = data.partition(b"\n")
        return Build(code=code, **json.loads(header))

    def make(self) -> Build:
        """Compile it, and store the build."""
        build: Build = _compiler().build(self.survey, self.entries, self.shape, f"trnlite_{self.key[:24]}_")
        if build.lasting and not self.survey.is_opaque:
            header = json.dumps({"needs": build.needs, "failure": build.failure}).encode()
            cache.write("code", self._failure_key if build.failure else self.key, header + b"\n" + build.code)
        return build


def _assist(jobs: list[Job]) -> Any:
    """Offer jobs to a second process, which is started if need be. Return it, if there is one."""
    from . import precompile

    if os.getpid() not in _assistants and precompile.is_possible():
        _assistants[os.getpid()] = precompile.Assistant()
    if helper := _assistants.get(os.getpid()):
        helper.offer(jobs)
    return helper


def begin(job: Job) -> None:
    """Start on a job that will be needed soon, if it has to be compiled."""
    with _lock:
        if job.identity not in _builds and job.stored() is None:
            _assist([job])


def compiled(jobs: list[Job], announce: Callable[[str], None] | None = None) -> list[Build]:
    """Return for each job the addresses of its entry methods, or the reason why they cannot be compiled."""
    with _lock:
        new = {job.identity: job for job in jobs if job.identity not in _builds}.values()
        builds = {job: job.stored() for job in new}
        missing = sorted((job for job in new if builds[job] is None), key=lambda job: -job.survey.size)
        shared = [job for job in missing if is_library(job.survey.cls)]
        helper = _assist(shared) if len(shared) > 2 or (shared and os.getpid() in _assistants) else None
        try:
            while missing:
                ours = next(
                    (job for job in missing if not helper or job not in shared or helper.take(job.key)), None
                )
                job = ours or missing[0]
                missing.remove(job)
                if announce:
                    announce(f"Compiling {job.survey.cls.__name__}")
                builds[job] = (None if ours else helper.collect(job.key)) or job.make()  # type: ignore[union-attr]
        finally:
            if helper := _assistants.pop(os.getpid(), None):
                helper.dismiss()
        fresh = {}
        for job, build in builds.items():
            assert build is not None
            if build.code:
                _load(build, [f"trnlite_{job.key[:24]}_{name}" for name in job.entries])
            fresh[job.identity] = build
            if build.lasting or build.addresses:
                _builds[job.identity] = build
        return [fresh.get(job.identity) or _builds[job.identity] for job in jobs]


def address_of(callback: Any) -> int:
    """The address of a Python function that has been wrapped in ``Method``."""
    return ctypes.cast(callback, ctypes.c_void_p).value or 0
