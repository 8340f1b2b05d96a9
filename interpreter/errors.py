"""The user's mistakes. Any other exception is a bug in pyttcn."""


class RunError(Exception):
    """A mistake that shows while TTCN-3 code runs: the test case ends with the verdict error."""


class UsageError(Exception):
    """Bad usage, source or configuration: nothing runs, and the exit status is 2."""
