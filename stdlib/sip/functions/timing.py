"""When each message arrived. Only a test that checks a timer pays for keeping that."""

from math import inf

from pyttcn.interpreter.plugin import environment, trusted
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.functions.agents import current_stack
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.sizes import measured_size
from pyttcn.stdlib.sip.transport.flows import Flow

_TIMES = "sip arrival times"


def fx_start_timing() -> None:
    side = environment()
    if _TIMES in side.shared:
        return
    # By the message's identity, which stays its own because the entry keeps it alive.
    times = side.shared[_TIMES] = Recent[int, tuple[Record, float]](4096)

    def note(message: Record, flow: Flow) -> None:
        times.add(id(message), (message, side.clock.now()), measured_size(message))

    current_stack().watchers.append(note)


@trusted
def fx_age(arrival: Record) -> float:
    (message,) = arrival.values()
    side = environment()
    known = side.shared[_TIMES].get(id(message))
    return side.clock.now() - known[1] if known else inf
