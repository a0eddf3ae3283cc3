"""A plugin that misbehaves on request, while a job is being run."""

import os
import signal
import time
from pathlib import Path

from marshmallow import Schema, fields

from weaklink import Operator, hookimpl


def hold(release):
    while not Path(release).exists():
        time.sleep(0.02)


def spin(entered):
    import numba

    @numba.njit("int64(int64)")
    def for_ever(state):
        while state:
            state = (state * 48271) % 2147483647
        return state

    Path(entered).touch()
    for_ever(1)


def hog(_):
    held = []
    for _ in range(100):
        held.append(b"x" * 10_000_000)
        time.sleep(0.005)


def leap(_):
    bytearray(10**12)


def crash(_):
    os.kill(os.getpid(), signal.SIGSEGV)


def kill_worker(_):
    os.kill(os.getppid(), signal.SIGKILL)
    time.sleep(60)


def complain(_):
    raise ValueError("out of widgets")


DEEDS = {deed.__name__: deed for deed in (hold, spin, hog, leap, crash, kill_worker, complain)}


class MischiefSchema(Schema):
    deed = fields.String(required=True)
    path = fields.String(load_default="")


class Mischief(Operator):
    """Passes its input on, after doing its deed."""

    name = "mischief"
    schema = MischiefSchema

    def check(self, setting):
        if setting.parameters["deed"] == "hold_validation":
            Path(setting.parameters["path"] + ".entered").touch()
            hold(setting.parameters["path"])
        if setting.parameters["deed"] == "complain_early":
            complain(None)
        if setting.parameters["deed"] == "crash_early":
            crash(None)

    def build(self, setting, logic, inputs, states):
        DEEDS[setting.parameters["deed"]](setting.parameters["path"])
        return inputs[0]


@hookimpl
def weaklink_operators():
    return [Mischief()]
