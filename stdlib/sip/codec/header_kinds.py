"""The ways in which the lines of a header become one field of `MessageHeader`."""

from typing import Any

from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record, Syntax, record, separated


class Header:
    """A header that occurs at most once."""

    repeats = False
    ordered = False
    """Whether the order of its elements means something."""

    def __init__(self, name: str, field: str, compact: str = "", /, **fields: Syntax) -> None:
        self.name = name
        self.field = field
        self.compact = compact
        self.label = name.upper().replace("-", "_") + "_E"
        """Its `FieldName`."""
        self._syntax = record(**fields)

    def parse(self, text: str) -> Record:
        """The value of one line, from the text behind the colon."""
        return {"fieldName": self.label, **self._syntax.parse(text)}

    def write(self, value: Record) -> list[str]:
        """The text behind the colon, for each line."""
        return [self._syntax.write(value)]

    def elements(self, value: Record) -> list[Any]:
        return [value]

    def join(self, first: Record, second: Record) -> Record:
        """The value of two lines."""
        raise MalformedError("a second line of a header that allows one", 0)


class ListHeader(Header):
    """A list, on one line or spread over several (RFC 3261 clause 7.3.1)."""

    repeats = True

    def __init__(
        self,
        name: str,
        field: str,
        compact: str = "",
        /,
        *,
        may_be_empty: bool = False,
        ordered: bool = False,
        separator: str = ", ",
        **items: Syntax,
    ) -> None:
        super().__init__(name, field, compact)
        ((self._items, self._element),) = items.items()
        self._syntax = separated(self._element, separator)
        self._may_be_empty = may_be_empty
        self.ordered = ordered

    def parse(self, text: str) -> Record:
        return self._of([] if self._may_be_empty and not text else self._syntax.parse(text))

    def write(self, value: Record) -> list[str]:
        return [self._syntax.write(self.elements(value))]

    def elements(self, value: Record) -> list[Any]:
        return value.get(self._items) or []

    def join(self, first: Record, second: Record) -> Record:
        return self._of(self.elements(first) + self.elements(second))

    def _of(self, elements: list[Any]) -> Record:
        if not elements:
            return {"fieldName": self.label}
        return {"fieldName": self.label, self._items: elements}


class StackedHeader(ListHeader):
    """A list that is sent with a line for each element, as challenges must be."""

    def write(self, value: Record) -> list[str]:
        return [self._element.write(element) for element in self.elements(value)]


class ContactHeader(ListHeader):
    """A list of addresses, or a star alone."""

    def parse(self, text: str) -> Record:
        if text == "*":
            return {"fieldName": self.label, "contactBody": {"wildcard": "*"}}
        return super().parse(text)

    def write(self, value: Record) -> list[str]:
        body = value["contactBody"]
        return [body["wildcard"]] if "wildcard" in body else super().write(value)

    def elements(self, value: Record) -> list[Any]:
        body = value["contactBody"]
        return [body] if "wildcard" in body else body[self._items]

    def join(self, first: Record, second: Record) -> Record:
        if "wildcard" in first["contactBody"] or "wildcard" in second["contactBody"]:
            raise MalformedError("'*' beside another contact", 0)
        return super().join(first, second)

    def _of(self, elements: list[Any]) -> Record:
        return {"fieldName": self.label, "contactBody": {self._items: elements}}
