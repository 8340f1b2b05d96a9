"""A person at the terminal works the UE."""

import os
import select
import sys

from pyttcn.stdlib.upper_tester.lines import Record, label, printable
from pyttcn.stdlib.upper_tester.turns import TurnTaker

_WISHES = {
    "A": "Answer the call",
    "+CHUP": "Hang up",
    "+CHCCS": "End the call with this number",
    "+CDU": "Call this URI",
    "+CLIP": "Set the presentation of the caller's identity",
    "+CLIR": "Set the restriction of your identity as a caller",
    "+COLP": "Set the presentation of the callee's identity",
    "+COLR": "Ask whether your identity as a callee is restricted",
    "+CNAP": "Set the presentation of the caller's name",
    "+CCWA": "Set call waiting",
    "+CCFCU": "Set call forwarding",
    "+CLCK": "Set call barring",
    "+CDEFMP": "Choose these media for the next call",
    "+CCMMD": "Change the media of the call",
    "AT+CHLD=0": "Reject the waiting call, or else end the held one",
    "AT+CHLD=1": "End the active call, and take the other",
    "AT+CHLD=2": "Hold the active call, and take the other",
    "AT+CHLD=3": "Join the calls in a conference",
    "AT+CHLD=4": "Connect the two calls, and leave them",
    "SWITCH_ON": "Switch the UE on",
    "SWITCH_OFF": "Switch the UE off",
    "DEREGISTER": "Deregister from IMS",
    "ACCEPT_MTSI_TEXT": "Accept the text call",
    "ACTIVATE_MESSAGE_WAIT_INDICATION": "Turn on the indication of waiting messages",
    "TRIGGER_SMS": "Send a short message",
    "TRIGGER_2ND_IMPU": "Register the second public identity",
    "TRIGGER_3RD_IMPU": "Register the third public identity",
    "REFRESH": "Refresh the session with this URI",
    "INVITE_TO_CONFERENCE": "Invite this URI to the conference",
    "IMS_INITIATE_CONFERENCE": "Start a conference",
    "ACTIVATE_IMS_TIR": "Restrict your identity as a callee",
    "DEACTIVATE_IMS_TIR": "Stop restricting your identity as a callee",
    "RESTRICT_NEXT_ANSWER": "Hide your identity from the next caller",
    "BAR_INCOMING_EXCEPT": "Bar all callers but this URI",
    "BAR_OUTGOING_WHEN_ROAMING": "Bar outgoing calls when roaming",
    "DISABLE_LOCATION": "Keep the UE from finding its location",
    "ENABLE_LOCATION": "Let the UE find its location",
    "USE_WLAN": "Make the UE call over a WLAN",
    "USE_CATEGORY_M1": "Make the UE use LTE category M1",
}


class OperatorAdapter(TurnTaker):
    name = "ut_operator"

    def begin(self, command: Record) -> None:
        ask_operator(self, command)


def ask_operator(adapter: TurnTaker, command: Record) -> None:
    """Protocols and timers go on while the operator is busy."""
    adapter.refuse_simulation("an operator")
    words, name = label(command), next(iter(command.values()))["name"]
    wish = _WISHES.get(words) or _WISHES.get(name, "Carry out this command")
    if sys.stdin is not None and sys.stdin.isatty():
        import termios

        termios.tcflush(sys.stdin, termios.TCIFLUSH)  # An Enter too many confirms nothing.
    sys.stderr.write(f"\nOn the UE: {wish} ({words}).\nPress Enter when done, or type why not: ")
    sys.stderr.flush()
    typed = bytearray()

    def look() -> None:
        try:
            source = sys.stdin.fileno()
            # One byte at a time, so that the next line is left for the next command.
            while not typed.endswith(b"\n") and select.select([source], [], [], 0)[0]:
                if not (octet := os.read(source, 1)):
                    raise EOFError
                typed.extend(octet)
        except (OSError, ValueError, EOFError):
            adapter.finish("there is no operator: standard input has ended")
            return
        if typed.endswith(b"\n"):
            answer = printable(typed.decode(errors="replace").strip())
            adapter.finish(answer and f"the operator said: {answer}")
        else:
            adapter.soon(look)

    adapter.soon(look)
