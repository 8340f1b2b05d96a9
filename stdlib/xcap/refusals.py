"""Why a request is not carried out (RFC 4825 clauses 8 and 11)."""

from html import escape


class RefusalError(Exception):
    def __init__(self, status: int, phrase: str) -> None:
        super().__init__(phrase)
        self.status = status


class ConflictError(RefusalError):
    """A 409, whose body names the condition."""

    def __init__(self, condition: str, phrase: str) -> None:
        super().__init__(409, f"{condition}: {phrase}")
        printable = "".join(filter(str.isprintable, phrase))
        self.report = (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error">'
            f'<{condition} phrase="{escape(printable)}"/></xcap-error>'
        )
