"""Machine code for a class: from memory, from the cache, or else newly compiled.

Cached code is loaded by llvmlite alone, so a warm run does not import Numba.
"""

import ctypes
import functools
import hashlib
import importlib.util
import json
import re
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .. import cache
from ..api.component import Clock
from .slots import Shape, Slot, arrange
from .survey import Survey, survey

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


def invoke(address: int, instance: int, clock: Clock) -> int:
    """Call the method at ``address``. The compiler replaces this function by the call itself."""
    raise TypeError("invoke exists only in compiled code")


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


_builds: dict[tuple[str, tuple[str, ...], Shape], Build] = {}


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


@functools.cache
def _engine() -> Any:
    return _llvm().create_mcjit_compiler(_llvm().parse_assembly(""), target_machine())


@functools.cache
def _toolchain() -> str:
    """Everything that machine code depends on, apart from the class itself."""
    spec = importlib.util.find_spec("numba")
    numba = Path(spec.origin if spec and spec.origin else "").with_name("_version.py")
    digest = hashlib.sha256()
    for file in (numba, *sorted(Path(__file__).parent.glob("*.py"))):
        digest.update(file.read_bytes() if file.is_file() else b"")
    facts = (sys.version, sys.platform, _llvm().llvm_version_info, _processor(), CLOCK, clock_survey().digest)
    return f"{facts} {digest.hexdigest()}"


def _stored(key: str) -> Build | None:
    data = cache.read("code", key)
    if data is None:
        return None
    header, _, code = data.partition(b"\n")
    return Build(code=code, **json.loads(header))


def _load(build: Build, symbols: list[str]) -> None:
    special = [name for name in build.needs if not _PLAIN.fullmatch(name)]
    if special or sys.platform != "linux":
        from .build import start_runtime

        start_runtime()
    # The loader would end the process over a symbol that it cannot find.
    missing = [
        name for name in special if not name.startswith("llvm.") and not _llvm().address_of_symbol(name)
    ]
    if missing and not all(hasattr(ctypes.pythonapi, name) for name in missing):
        build.failure = f"its compiled code needs {missing[0]}, which is not at hand"
        return
    _engine().add_object_file(_llvm().ObjectFileRef.from_data(build.code))
    _engine().finalize_object()
    build.addresses = [_engine().get_function_address(symbol) for symbol in symbols]


def compiled(
    found: Survey, entries: tuple[str, ...], shape: Shape, announce: Callable[[str], None] | None = None
) -> Build:
    """Return the addresses of a class's entry methods, or the reason why they cannot be compiled."""
    identity = (found.digest, entries, shape)
    with _lock:
        if identity in _builds:
            return _builds[identity]
        key = f"{_toolchain()} {identity}"
        symbol = f"trnlite_{hashlib.sha256(key.encode()).hexdigest()[:24]}_"
        failure_key = f"{key} {found.lines}"  # a failure names a line, which may move
        build = _stored(key) or _stored(failure_key)
        if build is None:
            if announce:
                announce(f"Compiling {found.cls.__name__}")
            from .build import build as make

            build = make(found, entries, shape, symbol)
            if build.lasting:
                header = json.dumps({"needs": build.needs, "failure": build.failure}).encode()
                cache.write("code", failure_key if build.failure else key, header + b"\n" + build.code)
        if build.code:
            _load(build, [symbol + name for name in entries])
        if build.lasting or build.addresses:
            _builds[identity] = build
        return build


def address_of(callback: Any) -> int:
    """The address of a Python function that has been wrapped in ``Method``."""
    return ctypes.cast(callback, ctypes.c_void_p).value or 0
