"""The one way in which a function becomes a compiled kernel."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function with numba at its first call, and cache the machine code on disk.

    numba keeps its cache beside the source, or in the user's cache folder where that is read-only.
    """
    # Imported here, so that checking a model does not pay for loading LLVM.
    import numba

    _listen_for_compiling()
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


@cache
def _listen_for_compiling() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            # numba also compiles helpers of its own, which it never caches.
            if not started.data["dispatcher"].py_func.__module__.startswith("numba"):
                _announce()

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Announcer())


@cache
def _announce() -> None:
    logging.getLogger("weaklink").warning("Compiling kernels. This happens once: later runs use the cache.")
