"""The calls that the monitor remembers, within limits that no peer can raise."""

from collections import OrderedDict
from collections.abc import Callable

from pyttcn.stdlib.sip.monitor.state import Call
from pyttcn.stdlib.sip.sizes import estimated_size

MOST_BYTES = 64 << 20
"""Beyond this, the call that has been quiet for the longest is forgotten."""
MOST_FINISHED = 256
_MOST_BYTES_OF_ONE = 4 << 20


class Calls:
    def __init__(self, forget: Callable[[Call], object]) -> None:
        self._forget = forget
        self._active: OrderedDict[str, Call] = OrderedDict()
        self._finished: OrderedDict[str, Call] = OrderedDict()
        self._bytes = 0

    def find(self, call_id: str) -> Call:
        """The call becomes the most recent one."""
        call = self._active.get(call_id)
        if call is None:
            call = self._finished.pop(call_id) if call_id in self._finished else Call(call_id)
            self._active[call_id] = call
        else:
            self._active.move_to_end(call_id)
        return call

    def account(self, call: Call, message: bytes) -> None:
        size = estimated_size(message)
        call.size += size
        self._bytes += size
        if call.size > _MOST_BYTES_OF_ONE:
            self._drop(self._active.pop(call.id))
            self._active[call.id] = Call(call.id, is_partial=True, is_exempt=call.is_exempt)
        elif _is_finished(call):
            self._finished[call.id] = self._active.pop(call.id)
            if len(self._finished) > MOST_FINISHED:
                self._drop(self._finished.popitem(last=False)[1])
        while self._bytes > MOST_BYTES:
            self._drop((self._finished or self._active).popitem(last=False)[1])

    def _drop(self, call: Call) -> None:
        self._bytes -= call.size
        self._forget(call)


def _is_finished(call: Call) -> bool:
    for dialog in call.dialogs.values():
        if not dialog.has_ended:
            return False
    for each in call.transactions.values():
        method = each.request.method
        if not each.status and method != "ACK":
            return False
        is_refused = method == "INVITE" and each.status >= 300
        if is_refused and not any(fork.is_acknowledged for fork in each.forks.values()):
            return False
    return True
