"""The statements for the elements inside <action>, and for a step's measurements."""

from collections.abc import Callable

from pyttcn.stdlib.sipp.reading.attributes import Attributes
from pyttcn.stdlib.sipp.reading.distributions import DISTRIBUTIONS
from pyttcn.stdlib.sipp.reading.scenario import Step
from pyttcn.stdlib.sipp.translation.needs import Needs
from pyttcn.stdlib.sipp.translation.notation import Line, block, call, comments, number, string

_OPERATORS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}
_COMPARISONS = {
    "equal": "==",
    "not_equal": "!=",
    "greater_than": ">",
    "less_than": "<",
    "greater_than_equal": ">=",
    "less_than_equal": "<=",
}
_PLAYED = ("play_pcap_audio", "play_pcap_image", "play_pcap_video")


def measurements(step: Step) -> list[Line]:
    attributes, line, lines = step.attributes, step.line, []
    if name := attributes.get("counter"):
        lines.append(call(line, "f_count", string(name)))
    for attribute, function in (("start_rtd", "f_start_rtd"), ("rtd", "f_stop_rtd")):
        if (name := attributes.get(attribute)) not in (None, "false"):
            repeats = attribute == "rtd" and attributes.switch("repeat_rtd")
            name = "1" if name == "true" else name or ""
            lines.append(call(line, function, string(name), repeats="true" * repeats))
    return lines


def sample(attributes: Attributes, name: str) -> str:
    values = (number(attributes.number(each)) for each in DISTRIBUTIONS[name].parameters)
    return f'f_sample("{name}", {{ {", ".join(values)} }})'


def actions_of(step: Step, needs: Needs) -> list[Line]:
    lines = []
    for element in step.actions:
        attributes = Attributes(element)
        if element.name not in _ACTIONS:
            raise attributes.fault(f"there is no action <{element.name[:40]}>")
        lines += comments(element.comments + element.last_comments, element.line)
        lines += _ACTIONS[element.name](_Action(attributes, step, needs))
        attributes.warn_of_the_rest(needs.warn)
    return lines


class _Action:
    def __init__(self, attributes: Attributes, step: Step, needs: Needs) -> None:
        self._given, self._step, self._needs = attributes, step, needs
        self._line, self._name = attributes.line, attributes.element.name

    def _call(self, name: str, *arguments: str, **named: str | None) -> list[Line]:
        return [call(self._line, name, *arguments, **named)]

    def _variable(self, attribute: str = "assign_to") -> str:
        return self._needs.variable(self._given.required(attribute), self._line)

    def _variables(self) -> list[str]:
        names = self._given.required("assign_to").split(",")
        return [self._needs.variable(each, self._line) for each in names]

    def _text(self, attribute: str) -> str:
        return self._needs.text(self._given.text(attribute), self._line)

    def _operand(self, variable: str = "variable") -> str:
        if self._given.either("value", variable) == "value":
            return number(self._given.number("value"))
        return f"f_number({self._variable(variable)})"

    def _check(self) -> bool | None:
        """True if it must hold, and False if it must not."""
        if "check_it" in self._given and "check_it_inverse" in self._given:
            raise self._given.fault("check_it and check_it_inverse exclude each other")
        if self._given.switch("check_it"):
            return True
        return False if self._given.switch("check_it_inverse") else None

    def ereg(self) -> list[Line]:
        given = self._given
        expression = self._needs.expression(given.text("regexp"), self._line)
        place = given.choice("search_in", ("msg", "hdr", "body", "var"), "msg")
        if place != "var" and self._step.kind in ("nop", "pause", "timewait", "sendCmd"):
            words = f"<{self._step.kind}> has no message, so this looks in the last one"
            self._needs.warn(words, self._line)
        self._variables()
        check = {True: "MUST_MATCH_E", False: "MUST_NOT_MATCH_E", None: ""}[self._check()]
        arguments = expression, string(given.required("assign_to")), *filter(None, [check])
        starts_line, any_case = given.switch("start_line"), given.switch("case_indep")
        if place != "hdr":
            variable = self._variable("variable") if place == "var" else None
            in_body = "true" * (place == "body")
            return self._call("f_ereg", *arguments, in_body=in_body, variable=variable)
        if not given.required("header"):
            raise given.fault("the header to search in is empty")
        occurrence = given.integer("occurrence" if "occurrence" in given else "occurence")
        return self._call(
            "f_ereg",
            *arguments,
            header=string(given.required("header")),
            occurrence=str(occurrence) if occurrence > 1 else None,
            start_line="true" * starts_line,
            case_indep="true" * any_case,
        )

    def log(self) -> list[Line]:
        heading = '"warning: ", ' * (self._name == "warning")
        return self._call("log", f"{heading}f_text({self._text('message')})")

    def error(self) -> list[Line]:
        return self._call("f_abort_call", f"f_text({self._text('message')})")

    def assign(self) -> list[Line]:
        return self._call("f_assign", self._variable(), self._operand())

    def assignstr(self) -> list[Line]:
        return self._call("f_assign_text", self._variable(), self._text("value"))

    def arithmetic(self) -> list[Line]:
        name, operand = self._variable(), self._operand()
        lines = self._call("f_assign", name, f"f_number({name}) {_OPERATORS[self._name]} {operand}")
        if self._name == "divide" and "variable" in self._given:
            return block(self._line, f"if ({operand} != 0.0)", lines)
        if self._name == "divide" and not self._given.number("value"):
            raise self._given.fault("this divides by zero")
        return lines

    def gettimeofday(self) -> list[Line]:
        if len(names := self._variables()) != 2:
            raise self._given.fault("assign_to needs two variables: seconds and microseconds")
        return self._call("f_time_of_day", *names)

    def index(self) -> list[Line]:
        return self._call("f_assign", self._variable(), number(self._step.index))

    def jump(self) -> list[Line]:
        operand = self._operand()
        if self._step.receives:
            self._needs.warn("SIPp does not jump from a step that receives; use next", self._line)
            return []
        return [Line(f"v_jump := float2int({operand});", self._line)]

    def pauserestore(self) -> list[Line]:
        return self._call("f_restore_pause", self._operand())

    def sample(self) -> list[Line]:
        name = self._given.choice("distribution", DISTRIBUTIONS)
        return self._call("f_assign", self._variable(), sample(self._given, name))

    def todouble(self) -> list[Line]:
        return self._call("f_to_number", self._variable(), self._variable("variable"))

    def test(self) -> list[Line]:
        comparison = self._given.choice("compare", _COMPARISONS)
        left, right = f"f_number({self._variable('variable')})", self._operand("variable2")
        holds = f"{left} {_COMPARISONS[comparison]} {right}"
        words = comparison.replace("_equal", " or equal to").replace("_", " ")
        words = {"equal": "equal to", "not_equal": "other than"}.get(comparison, words)
        return self._judged(holds, words, "f_assign_boolean", holds)

    def strcmp(self) -> list[Line]:
        left = f"f_string({self._variable('variable')})"
        if self._given.either("value", "variable2") == "value":
            right = string(self._given.text("value"))
        else:
            right = f"f_string({self._variable('variable2')})"
        holds, value = f"{left} == {right}", f"f_strcmp({left}, {right})"
        return self._judged(holds, "the same as", "f_assign", value)

    def _judged(self, holds: str, words: str, assign: str, value: str) -> list[Line]:
        given, check, lines = self._given, self._check(), []
        if check is not None:
            name, other = given.required("variable"), given.get("variable2")
            right = f"${other}" if other else given.text("value")
            reason = f"${name} should {'' if check else 'not '}be {words} {right}"
            condition = holds if check else f"not ({holds})"
            lines += self._call("f_check", condition, string(reason), string(name))
        if "assign_to" in given or not ("check_it" in given or "check_it_inverse" in given):
            lines += self._call(assign, self._variable(), value)
        return lines

    def verifyauth(self) -> list[Line]:
        check = f"f_verify_auth({self._text('username')}, {self._text('password')})"
        return self._call("f_assign_boolean", self._variable(), check)

    def lookup(self) -> list[Line]:
        self._needs.fields = self._needs.fields or self._line
        found = f"f_lookup({self._text('file')}, {self._text('key')})"
        return self._call("f_assign", self._variable(), found)

    def insert(self) -> list[Line]:
        return self._call("f_insert", self._text("file"), self._text("value"))

    def replace(self) -> list[Line]:
        return self._call("f_replace", *map(self._text, ("file", "line", "value")))

    def setdest(self) -> list[Line]:
        return self._call("f_set_destination", *map(self._text, ("host", "port", "protocol")))

    def closecon(self) -> list[Line]:
        return self._call("f_close_connection")

    def trim(self) -> list[Line]:
        return self._call("f_trim", self._variable())

    def rtp_echo(self) -> list[Line]:
        self._needs.media = self._needs.media or self._line
        return self._call("f_rtp_echo", f"{self._operand()} != 0.0")

    def exec(self) -> list[Line]:
        given, needs = self._given, self._needs
        kinds = ("command", "int_cmd", *_PLAYED, "play_dtmf", "rtp_stream")
        kind = next((each for each in kinds if each in given), None)
        if kind is None:
            raise given.fault(f"not supported: an <exec> with none of {', '.join(kinds)}")
        order = given.required(kind)
        if kind == "int_cmd" and order == "stop_gracefully":
            return self._call("log", string("stop_gracefully: this call runs to its end"))
        if kind == "int_cmd":
            return self._call("f_abort_call", string(f"the scenario stops the call by {order}"))
        text = needs.text(order, self._line)
        if kind == "command":
            needs.commands = needs.commands or self._line
            return self._call("f_exec", text)
        needs.media = needs.media or self._line
        if kind in _PLAYED:
            media = kind.rpartition("_")[2]
            return self._call("f_play_pcap", text, *[string(media)] * (media != "audio"))
        return self._call(f"f_{kind}", text)


_ACTIONS: dict[str, Callable[[_Action], list[Line]]] = {
    **{name: each for name, each in vars(_Action).items() if name[0] != "_"},
    **dict.fromkeys(_OPERATORS, _Action.arithmetic),
    "warning": _Action.log,
}
del _ACTIONS["arithmetic"]
