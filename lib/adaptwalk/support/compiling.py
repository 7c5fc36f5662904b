"""How the library calls numba: without the GIL, and with a cache that is never stale."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def _fingerprint() -> str:
    """A hash of every source file that holds compiled code."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.parent.rglob("*.py")))
    compiled_sources = (source for source in sources if b"adaptwalk.support.compiling" in source)
    return hashlib.sha256(b"".join(compiled_sources)).hexdigest()[:12]


_FINGERPRINT = _fingerprint()


def compiled(function: F) -> F:
    """Compile a kernel that Python calls, and keep it on disk for the next process."""
    # numba names its cache after the function and watches only that function's file.
    # With the fingerprint in the name, an edit to a callee elsewhere counts too.
    function.__qualname__ += f"_{_FINGERPRINT}"
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        return numba.njit(**options)(function)


def inlined(function: F) -> F:
    """Compile a helper of the kernels. It may not allocate, so it counts no references."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, error_model="numpy", **options)(function)
