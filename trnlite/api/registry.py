"""Finds a component class from a deck's ``type``: a plug-in's name, a file, or a module."""

import contextlib
import functools
import hashlib
import importlib
import importlib.machinery
import sys
import threading
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, cast

from ..base.errors import InputError, suggest
from ..base.files import read_bytes
from .component import Component

GROUP = "trnlite.components"
loading = threading.RLock()
"""Loading a deck's own code touches the import system, which all threads share."""
_sources: dict[str, dict[Path, bytes]] = {}
"""The modules that decks have loaded from their folders, each with the files as they were then."""


def _is_component(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, Component) and value is not Component


@functools.cache
def _plug_ins() -> tuple[dict[str, type[Component]], list[str]]:
    from importlib.metadata import entry_points

    found: dict[str, type[Component]] = {}
    broken = []
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: (entry.value != GROUP, entry.name)):
        try:
            loaded = entry.load()
        except Exception as error:  # someone else's package must not stop decks that do not use it
            if entry.value == GROUP:
                raise
            broken.append(f' The plug-in "{entry.name}" failed to load: {error!r}.')
            continue
        names = getattr(loaded, "__all__", dir(loaded))
        offered = {entry.name: loaded} if isinstance(loaded, type) else {n: getattr(loaded, n) for n in names}
        for name, value in offered.items():
            if _is_component(value):
                found.setdefault(name, value)
    return found, broken


def available() -> dict[str, type[Component]]:
    """The library's classes and those of other plug-ins, by name. The library wins a clash."""
    return dict(_plug_ins()[0])


class _FreshLoader(importlib.machinery.SourceFileLoader):
    """Always reads the source: a ``.pyc`` misses an edit of equal length within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        source = read_bytes(Path(self.path))
        _sources[fullname] = {Path(self.path): source}
        return compile(source, self.path, "exec", dont_inherit=True)


class _Neighbours:
    """Lets a deck's code import the files beside it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        if name.partition(".")[0] in sys.stdlib_module_names:
            return None
        for place in map(Path, path or [self.folder]):
            if place.is_relative_to(self.folder) and (path is None or name.partition(".")[0] in _sources):
                finder = importlib.machinery.FileFinder(str(place), (_FreshLoader, [".py"]))
                spec = finder.find_spec(name)
                if spec and spec.loader:
                    return spec
        return None


@contextlib.contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    finder = _Neighbours(folder)
    sys.meta_path.insert(0, finder)
    sys.path.append(str(folder))
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        sys.path.remove(str(folder))


def forget_changed(folders: set[Path]) -> None:
    """Drop the modules that decks have loaded, if one has changed or lies outside ``folders``."""
    for files in _sources.values():
        for path, source in files.items():
            if (
                not any(map(path.is_relative_to, folders))
                or not path.is_file()
                or path.read_bytes() != source
            ):
                for name in _sources:
                    sys.modules.pop(name, None)
                _sources.clear()
                return


def loaded_files() -> list[Path]:
    """The Python files that the latest deck loaded from its folders."""
    return [path for files in _sources.values() for path in files]


def _load_file(path: Path) -> ModuleType:
    name = f"{path.stem}_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
    if name not in sys.modules:
        module = ModuleType(name)
        module.__file__ = str(path)
        code = _FreshLoader(name, str(path)).get_code(name)
        sys.modules[name] = module
        try:
            exec(code, vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def explain(error: BaseException) -> str:
    """An exception from users' code in one line, with the innermost place that is theirs."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((str(Path(__file__).parents[1]), "<frozen", sys.base_prefix))
    ]
    own = [frame for frame in frames if "site-packages" not in frame.filename] or frames
    place = f" ({Path(own[-1].filename).name} line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"


def code_folder(text: str, folder: Path) -> Path:
    """The folder whose files a ``type`` may import."""
    where = text.rpartition(":")[0]
    return (folder / where.replace("\\", "/")).resolve().parent if where.endswith(".py") else folder.resolve()


def find(text: str, folder: Path, allow_python: bool) -> type[Component]:
    """Return the class that ``text`` names. A file is relative to ``folder``."""
    where, _, name = text.rpartition(":")
    if not where:
        # The library wins a clash, so the search for other plug-ins can wait.
        if _is_component(own := getattr(importlib.import_module(GROUP), text, None)):
            return cast(type[Component], own)
        found, broken = _plug_ins()
        if text not in found:
            hint = suggest(text, found) or ' "trnlite components" lists them; your own is "my_parts.py:Name".'
            raise InputError(f'there is no component type "{text}".{hint}{"".join(broken)}')
        return found[text]
    if not allow_python:
        raise InputError("this would run the deck's own Python code, which --no-python refuses.")
    path = (folder / where.replace("\\", "/")).resolve()
    if where.endswith(".py") and not path.is_file():
        raise InputError(f"there is no file {path}.")
    try:
        with _importing_from(code_folder(text, folder)):
            module = _load_file(path) if where.endswith(".py") else importlib.import_module(where)
    except (Exception, SystemExit) as error:  # the user's code may raise anything
        raise InputError(f"{where} failed to load. {explain(error)}") from error
    classes: dict[str, type[Component]] = {
        key: value for key, value in vars(module).items() if _is_component(value)
    }
    if name not in classes:
        cause = "is not a subclass of Component." if hasattr(module, name) else "is not there."
        raise InputError(f'"{name}" of {where} {cause}{suggest(name, classes, "It has")}')
    return classes[name]
