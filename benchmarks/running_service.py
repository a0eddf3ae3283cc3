"""Starts a real service for a benchmark or a test: on a free loopback port, with a temporary data folder."""

import os
import select
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

# A first start compiles every kernel.
_START_SECONDS = 600
_STOP_SECONDS = 60

# What each kind of process has on its command line. A forked child has its parent's.
_MARKS = {"redis": "-server", "api": ":serve_api", "side": ":serve_tasks", "worker": "worker_main:work"}
_FORKED = {"api": "api worker", "worker": "job"}


@dataclass(frozen=True)
class Service:
    """A running `weaklink serve` or `weaklink worker`."""

    url: str
    process: "subprocess.Popen[bytes]"
    log: Path

    def processes(self, kind: str | None = None) -> list[psutil.Process]:
        """List its descendants, or those of one kind: redis, api, api worker, side, worker or job."""
        return [child for child in psutil.Process(self.process.pid).children(True) if kind in (None, self._kind(child))]

    def _kind(self, child: psutil.Process) -> str | None:
        try:
            command, forked = " ".join(child.cmdline()), child.ppid() != self.process.pid
        except psutil.Error:
            return None
        kind = next((kind for kind, mark in reversed(_MARKS.items()) if mark in command), None)
        return _FORKED.get(kind, kind) if kind and forked else kind


@contextmanager
def running_service(workers: int = 1, **flags: object) -> Iterator[str]:
    """Yield the URL of a service that is ready. Keywords are flags of `weaklink serve`, such as api_key="..."."""
    with started("serve", workers=workers, **flags) as service:
        yield service.url


@contextmanager
def started(
    command: str, *, python: str = sys.executable, environment: Mapping[str, str] | None = None, **flags: object
) -> Iterator[Service]:
    """Run `weaklink serve` or `weaklink worker` until the block ends."""
    with tempfile.TemporaryDirectory(prefix="weaklink-") as folder:
        defaults = {"port": 0, "data_dir": Path(folder, "data")} if command == "serve" else {}
        log = Path(folder, "log")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("WEAKLINK_")}
        with log.open("wb") as errors:
            process = subprocess.Popen(
                [python, "-m", "weaklink_service", command, *_arguments(defaults | flags)],
                stdout=subprocess.PIPE,
                stderr=errors,
                env=inherited | dict(environment or {}),
            )
        with process:
            try:
                assert process.stdout is not None
                line = process.stdout.readline() if select.select([process.stdout], [], [], _START_SECONDS)[0] else b""
                if b" ready " not in line:
                    raise RuntimeError(f"weaklink {command} did not start:\n{log.read_text()}")
                yield Service(line.decode().split()[-1], process, log)
            finally:
                process.terminate()
                try:
                    process.wait(_STOP_SECONDS)
                finally:
                    process.kill()


def _arguments(flags: Mapping[str, object]) -> list[str]:
    named = {f"--{name.replace('_', '-')}": value for name, value in flags.items()}
    return [flag if value is True else f"{flag}={value}" for flag, value in named.items()]
