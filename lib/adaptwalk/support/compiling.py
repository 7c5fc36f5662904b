"""How the library calls numba: without the GIL, and with a cache that is never stale."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.extending import overload

F = TypeVar("F", bound=Callable[..., Any])


def _fingerprint() -> str:
    """A hash of every source file that holds compiled code."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.parent.rglob("*.py")))
    compiled_sources = (source for source in sources if b"adaptwalk.support.compiling" in source)
    return hashlib.sha256(b"".join(compiled_sources)).hexdigest()[:12]


_FINGERPRINT = _fingerprint()


_OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}
# A helper may not allocate, so it counts no references.
_HELPER = _OPTIONS | {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True}


class _ForgivingCache(FunctionCache):
    """numba's cache, except that a damaged file or a full disk only costs a compilation."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def compiled(function: F) -> F:
    """Compile a kernel that Python calls, and keep it on disk for the next process."""
    # numba names its cache after the function and watches only that function's file.
    # With the fingerprint in the name, an edit to a callee elsewhere counts too.
    function.__qualname__ += f"_{_FINGERPRINT}"
    kernel = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder is writable, so each process compiles for itself
        vars(kernel)["_cache"] = _ForgivingCache(function)  # as cache=True would, with its own
    return kernel


def inlined(function: F) -> F:
    """Compile a helper of the kernels."""
    return numba.njit(**_HELPER)(function)


def by_type(function: F) -> F:
    """Let kernels call `function(thing, ...)`, and get that method of the NamedTuple `thing`.

    numba then compiles only the methods of the kinds of thing that are in use. A thing with no
    such method gets `function` itself.
    """

    def method_of(thing: Any, *others: Any) -> Any:
        return getattr(thing.instance_class, function.__name__, function)

    overload(function, jit_options=_HELPER, strict=False)(method_of)
    return function
