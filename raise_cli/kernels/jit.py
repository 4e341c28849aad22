"""How kernels are compiled and cached.

Kernels release the GIL and never allocate, so Python threads run them side by side on scratch arrays of their own.
"""

import gc
import hashlib
import re
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic

import raise_cli
from raise_cli.feedback import log
from raise_cli.io.files import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
#: An element of one of the structured arrays in layout.py, or such an array.
Record = Any

# `_nrt` is the one private option. With the reference counts that it turns off, exact takes 2 times and a grid 3 times
# as long.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ROOT = Path(raise_cli.__file__).parents[1]
_IMPORT = re.compile(r"from (raise_cli[\w.]*) import (\([^)]*|.*)")


def helper(function: Function) -> Function:
    """A function that only kernels call. Unless told not to, it would inherit `forceinline` from its first caller."""
    return cast(Function, numba.njit(forceinline=False, no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper whose many arguments would cost more to pass than to use."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """A function that Python calls. Cached where Numba finds room, or else in our cache folder, or else not at all."""
    function.__qualname__ += f"_{digest(function.__module__)}"  # Numba itself checks only the kernel's own file
    configured = numba.config.CACHE_DIR
    for folder in (configured, str(cache_folder() / "kernels")):
        numba.config.CACHE_DIR = folder
        try:
            return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
        except RuntimeError:  # no folder can be written to
            continue
        finally:
            numba.config.CACHE_DIR = configured
    return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


def digest(module: str) -> str:
    """A hash of a module and of all that it imports from this package, directly or not."""
    modules = [module]
    for name in modules:
        modules += sorted(_source(name)[1].difference(modules))
    return hashlib.sha256(b"".join(_source(name)[0] for name in modules)).hexdigest()[:12]


@cache
def _source(module: str) -> tuple[bytes, set[str]]:
    """The hash of a module's file, and the modules that it imports."""
    path, imported = _ROOT / f"{module.replace('.', '/')}.py", set()
    text = path.read_bytes() if path.is_file() else b""
    for origin, names in _IMPORT.findall(text.decode()):
        if (_ROOT / origin.replace(".", "/")).is_dir():
            imported |= {f"{origin}.{name}" for name in ["__init__", *re.findall(r"\w+", names)]}
        else:
            imported.add(origin)
    return hashlib.sha256(text).digest(), imported


class _Announcer(event.Listener):  # type: ignore[misc]
    """Tells the user, once, that the wait is for the compiler."""

    told = False

    def on_start(self, _: Any) -> None:
        if not self.told:
            log.info("Compiling the engine. This takes a few seconds, and later runs reuse the result.")
        self.told = True

    def on_end(self, _: Any) -> None:
        pass


_announcer = _Announcer()
_loading = threading.Lock()
_BLAS = "scipy.linalg.cython_blas"


def load(compiled: Any, *arguments: Any) -> float:
    """Compile a kernel for such arguments, or load it from the cache. Returns the seconds that this took."""
    started = time.perf_counter()
    with _loading, event.install_listener("numba:compile", _announcer), ExitStack() as stack:
        # Two processes that save variants of one kernel at once can give them the same file.
        if folder := compiled.stats.cache_path:
            with suppress(OSError):
                stack.enter_context(FileLock(Path(folder) / "kernels.lock"))
        if gc.isenabled():  # the compiler makes millions of objects, and hardly any garbage
            gc.disable()
            stack.callback(gc.enable)
        # Numba imports SciPy's BLAS if it can, which adds 0.2 s to a start, and no kernel uses it. Python refuses a
        # module whose entry is None, so this is safe only while no other thread is at work.
        if _BLAS not in sys.modules and all(t.daemon or t is threading.current_thread() for t in threading.enumerate()):
            sys.modules[_BLAS] = cast(Any, None)
            stack.callback(sys.modules.pop, _BLAS)
        signature = tuple(numba.typeof(argument) for argument in arguments)
        try:
            compiled.compile(signature)
        except OSError:  # compiled, but the disk would not take it
            if signature not in compiled.overloads:
                raise
    return time.perf_counter() - started


def call(compiled: Any, *arguments: Any) -> Any:
    """Call a kernel that has one variant, loading it first if need be."""
    if not compiled.overloads:
        load(compiled, *arguments)
    return compiled(*arguments)


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: Any, value: Any) -> Any:
    """The index of the lowest set bit of a non-zero integer."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return value(value), generate


@intrinsic  # type: ignore[untyped-decorator]
def fmin(_: Any, one: Any, other: Any) -> Any:
    """`min` of two floats. With `min`, updating an array takes masked stores, which some processors do slowly."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = arguments[0].type
        minimum = builder.module.declare_intrinsic("llvm.minnum", [kind], ir.FunctionType(kind, [kind, kind]))
        return builder.call(minimum, arguments, fastmath=("nnan", "nsz"))

    return one(one, other), generate
