"""What an adapter may ask of a network, and what the scheduler needs from it."""

from abc import ABC, abstractmethod


class Network(ABC):
    """One test case's network. Callbacks run inside `wait` or from the clock, never in a send."""

    @property
    @abstractmethod
    def can_wake(self) -> bool:
        """Whether something may still arrive that no alarm of the clock stands for."""

    @abstractmethod
    def wait(self, seconds: float | None) -> None:
        """Handle I/O. Return once a callback has run or the time is up; 0 only polls."""

    @abstractmethod
    def close(self) -> None:
        """Send what is still buffered, and free every socket."""
