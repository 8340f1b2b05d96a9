"""What the steps of a scenario turn out to need, which the script must set up before them."""

from dataclasses import dataclass, field

from pyttcn.interpreter.plugin import InputError, PluginError
from pyttcn.stdlib.sipp.reading import keywords, regular_expressions
from pyttcn.stdlib.sipp.reading.markup import Element, Warn
from pyttcn.stdlib.sipp.reading.scenario import cleaned
from pyttcn.stdlib.sipp.translation.notation import Line, message_line, string


@dataclass
class Needs:
    warn: Warn
    keys: dict[str, int] = field(default_factory=dict)
    """Each with the line of its first use."""
    variables: set[str] = field(default_factory=set)
    fields: int = 0
    """The first line that reads an injection file, or 0. Likewise the next two."""
    commands: int = 0
    media: int = 0

    def variable(self, name: str, line: int) -> str:
        if not name or "$" in name or "," in name:
            raise InputError(f"{name[:40]!r} cannot be the name of a variable", line)
        self.variables.add(name)
        return string(name)

    def text(self, text: str, line: int) -> str:
        """The string for an attribute that may hold keywords."""
        self._parsed(text, line)
        return string(text)

    def expression(self, text: str, line: int) -> str:
        try:
            regular_expressions.compiled(text)
        except PluginError as error:
            raise InputError(str(error), line) from None
        return string(text)

    def message(self, element: Element, head: str, *arguments: str) -> list[Line]:
        """A call with the element's CDATA as a string, laid out as it stands in the scenario."""
        text, ends_line = cleaned(element.data or "")
        if element.data is None or not text:
            raise InputError(f"<{element.name}> needs its text in <![CDATA[ ]]>", element.line)
        first = element.data_line + element.data.count("\n", 0, element.data.find(text[0]))
        ends_line = "\n\n" not in text or (ends_line and element.name == "send")
        template = self._parsed(keywords.with_ending(text, ends_line), first)
        self._warn_of_lost_headers(template, text, first)
        rows = [Line(message_line(e), at, 1) for at, e in enumerate(text.split("\n"), first)]
        end = ", ".join(['"', *arguments]) + ");"
        if ends_line:
            rows.append(Line(end, element.line))
        else:
            rows[-1] = rows[-1]._replace(text=rows[-1].text + end)
        return [Line(f'{head}"', element.line), *rows]

    def _warn_of_lost_headers(self, template: keywords.Template, text: str, first: int) -> None:
        for each in keywords.keywords_in(template) if "\n\n" not in text else ():
            if each.kind == "len" and each.line < text.count("\n"):
                advice = "as in SIPp, the message ends at [len], since it has no body: put it last"
                self.warn(advice, first + each.line)

    def _parsed(self, text: str, line: int) -> keywords.Template:
        try:
            template = keywords.parse(keywords.to_bytes(text))
        except keywords.KeywordError as error:
            raise InputError(str(error), line + error.line) from None
        for each in keywords.keywords_in(template):
            if each.kind == "key":
                self.keys.setdefault(each.name, line + each.line)
            elif each.kind == "variable":
                self.variable(each.name, line + each.line)
            elif each.kind == "field":
                self.fields = self.fields or line + each.line
        return template
