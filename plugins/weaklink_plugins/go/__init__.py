"""The 17 standard GO operators."""

from weaklink import Operator, hookimpl
from weaklink_plugins.go.combiners import And, KOfN, Or
from weaklink_plugins.go.components import ClosedContact, OpenContact, ReclosingContact, ReopeningContact, Trigger, Unit
from weaklink_plugins.go.functions import Function, Linear, ValueGate
from weaklink_plugins.go.random_outputs import Delay, MultiSource, Source, Splitter, Table


@hookimpl
def weaklink_operators() -> list[Operator]:
    return [
        Unit(),
        Or(),
        Trigger(),
        MultiSource(),
        Source(),
        OpenContact(),
        ClosedContact(),
        Delay(),
        Function(),
        And(),
        KOfN(),
        Splitter(),
        Table(),
        Linear(),
        ValueGate(),
        ReopeningContact(),
        ReclosingContact(),
    ]
