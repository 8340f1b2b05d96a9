"""What the stack asks of the library that gives calls real media. Without one it sends none."""

from typing import TYPE_CHECKING, Protocol

from pyttcn.stdlib.sip.codec.syntax import Record

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent
    from pyttcn.stdlib.sip.dialog.state import DialogSet


class MediaHandler(Protocol):
    """There is one for a side. It leaves alone the calls that no `Phone` has a part in."""

    def offer(self, agent: "Agent", dialogs: "DialogSet", offer: str) -> str:
        """Gives the library's offer the call's own port and keys."""

    def answerable(self, agent: "Agent", dialogs: "DialogSet", offer: str) -> str:
        """The peer's offer as it is to be answered: without the security that `answer` adds."""

    def answer(
        self, agent: "Agent", dialogs: "DialogSet", offer: str, answer: str
    ) -> tuple[str, str]:
        """The answer with the call's own port and keys, and why the offer is refused, or ""."""

    def sent(self, agent: "Agent", message: Record) -> None:
        """Hears of each request and response, once its dialog has taken note of it."""
