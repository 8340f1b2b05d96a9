"""What is read, refused and warned of, and that a scenario's text stays text."""

import ctypes
import sys
from random import Random

import pytest

from pyttcn.interpreter.plugin import InputError, PluginError
from pyttcn.stdlib.sipp.reading import regular_expressions
from pyttcn.stdlib.sipp.reading.markup import read_markup
from pyttcn.stdlib.sipp.translation.converter import ScenarioConverter, script_of
from support.sipp_scenarios import OPTIONAL, PAIRS, label, nop, recv, scenario, send

PING = send("OPTIONS sip:a SIP/2.0")


def converted(text):
    warnings = []
    data = text if isinstance(text, bytes) else text.encode()
    assert ScenarioConverter().recognises("a.xml", data)
    script = script_of(data, "a.xml", lambda text, line: warnings.append(f"{line}: {text}"))
    return script.text, warnings


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ('a="<sip:x&y>"', "<sip:x&y>"),
        (r'a = "\"q\" \\ \. \n"', '"q" \\ \\. \n'),
        ("a='it'", "it"),
        ("a=500", "500"),
        ('a="first" a="second"', "first"),
        ('<!-- a -- b --> a="x/>"', "x/>"),
    ],
)
def test_attributes_need_not_be_well_formed(written, value):
    root = read_markup(f"<scenario><nop {written}/></scenario>".encode(), lambda *_: None)
    assert root.children[0].attributes == {"a": value}


@pytest.mark.parametrize(
    "written",
    [
        '<nop a=1" b="x y"/>',
        '<nop a="1 b="x y"/>',
        '<nop a="1" b="x y/>',
        '<nop a="1"" b="x y"></nop>',
        '<nop a="1"\n  b="x y""/>',
        '<nop a="1" b="x y"</nop>',
    ],
)
@pytest.mark.parametrize("count", [1, 2])
def test_a_slip_in_a_tag_is_named_and_costs_no_element(written, count):
    warnings, slips = [], f"{written}\n" * count
    text = f'<scenario>\n{slips}<send c="<sip:a>"/>\n</scenario>'
    root = read_markup(text.encode(), lambda _, line: warnings.append(line))
    found = [each.attributes for each in root.children]
    assert found == [*[{"a": "1", "b": "x y"}] * count, {"c": "<sip:a>"}]
    assert len(warnings) == count and warnings[0] == 2


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("?>", '?><!DOCTYPE scenario SYSTEM "/dev/zero">').encode(),
        lambda text: text.replace("?>", '?><!DOCTYPE scenario SYSTEM "[field0].dtd" []>').encode(),
        lambda text: text.removesuffix("</scenario>\n").encode(),
        lambda text: text.replace("</send>", "</send> stray text -->").encode(),
        lambda text: b"\n " + text.partition("?>")[2].encode(),
    ],
)
def test_the_way_a_file_is_saved_changes_nothing(change):
    text = PAIRS["optional"].caller
    assert converted(change(text)) == converted(text)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("<wait/>", "no element <wait>"),
        ('<recv response="200\n</recv>', "has no end"),
        ('<recv response="200"></send>', "expected </recv>"),
        ('<recv response="2xx"/>', "response must be a whole number"),
        ('<recv response="200" optional="yes"/>', "optional must be one of"),
        ('<recv response="200" next="nowhere"/>', "no label nowhere"),
        ('<pause milliseconds="[d]"/>', "must be a number"),
        ("<send/>", "needs its text"),
        ("<send><![CDATA[[method] a]]></send>", "must begin with its method"),
        ("<send><![CDATA[BYE [tdmmap] ]]></send>", "not supported: [tdmmap]"),
        ("<send><![CDATA[BYE [open ]]></send>", "starts no keyword"),
        ('<sendCmd dest="s1"><![CDATA[a]]></sendCmd>', "not supported: dest"),
        ("<nop><action><sing/></action></nop>", "no action <sing>"),
        ('<nop><action><exec rtp_echo="startaudio"/></action></nop>', "not supported"),
        ('<nop><action><ereg regexp="(a" assign_to="_"/></action></nop>', "( is not closed"),
        ('<nop><action><ereg regexp="(a{999}){999}" assign_to="_"/></action></nop>', "limit"),
        ('<nop><action><divide assign_to="a" value="0"/></action></nop>', "by zero"),
        (label("a") * 2, "already a label"),
        (recv(100, OPTIONAL) + "<nop/>", "must be followed by one that is not optional"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "b.xml">]>', "not supported: a DTD"),
        ("<nop>" * 20, "nested too deeply"),
        ("<nop/>" * 2000, "limit is 2,000 steps"),
        ('<nop a=1"/><!---->' * 51, "the limit is 50"),
        ("\0", "zero byte"),
    ],
)
def test_what_is_not_carried_over_is_an_error_with_its_line(fault, words):
    with pytest.raises(InputError) as refusal:
        converted(scenario(PING, fault))
    assert words in str(refusal.value) and refusal.value.line == 6


@pytest.mark.parametrize(
    ("oddity", "words"),
    [
        ('<recv response="200" rss="true"/>', "rss has no effect"),
        ('<recv response="200"rrs="true"/>', "does not see rrs"),
        ('<recv response="200"><ereg regexp="a"/></recv>', "ignores <ereg>"),
        ("<recv/>", "matches no message"),
        ("<send><![CDATA[BYE a l: [len]\nTo: b]]></send>", "ends at [len]"),
        ("<send><!-- <![CDATA[BYE a]]> --></send>", "even though it is in a comment"),
        ("<!-- " + PING, "never closed"),
    ],
)
def test_what_sipp_passes_over_gets_a_warning(oddity, words):
    (warning,) = converted(scenario(PING, oddity))[1]
    assert warning.startswith("6: ") and words in warning


def test_text_stays_text(ttcn):
    trap = '"); setverdict(error); f_text(" \\\\" */ // \u202e \u2028 \x07 é'
    given = trap.replace("\\", "\\\\").replace('"', '\\"')
    text = scenario(
        f"<!-- {trap}\n setverdict(error); \\\n-->",
        label(given),
        nop(
            f'<assignstr assign_to="{given}" value="{given}"/>',
            f'<strcmp variable="{given}" value="{given}" check_it="true"/>',
        ),
        send(f"OPTIONS {trap}\n  \n{trap}"),
    ).replace('name="test"', f'name="{given}\\n setverdict(error);"')
    tamper = "def tamper(data, _):\n    open('sent', 'wb').write(data)"
    ttcn("convert", "a.xml", "-o", "b.ttcn", files={"a.xml": text, "t.py": tamper})
    options = "--simulate", "--tamper", "t.py", "-ppx_remote=127.0.0.1", "-ppx_sip_monitor=off"
    assert ttcn("run", "b.ttcn", *options).verdicts == {"b.tc_a": "pass"}
    assert (ttcn.folder / "sent").read_bytes() == f"OPTIONS {trap}\r\n\r\n{trap}\r\n".encode()


@pytest.mark.slow
def test_the_script_has_the_comments_and_is_formatted(ttcn):
    texts = [text for pair in PAIRS.values() for text in (pair.caller, pair.callee)]
    texts[0] = texts[0].replace("<recv", "<!-- It may ring. --><recv", 2)
    scripts = {f"s{number}.ttcn": converted(text)[0] for number, text in enumerate(texts)}
    assert scripts["s0.ttcn"].count("// It may ring.\n") == 2
    outcome = ttcn("format", "--check", ".", files=scripts)
    assert outcome.status == 0, outcome.stdout + outcome.stderr


def by_the_c_library(expression, text):
    """The span of the match, None, or False if the expression is refused."""
    library, compiled, span = ctypes.CDLL(None), (ctypes.c_long * 32)(), (ctypes.c_int * 2)()
    if library.regcomp(compiled, expression.encode(), 1):
        return False
    is_found = library.regexec(compiled, text, 1, span, 0) == 0
    library.regfree(compiled)
    return tuple(span) if is_found else None


@pytest.mark.skipif(sys.platform != "linux", reason="it compares with GNU's regexec")
def test_regular_expressions_match_as_those_of_the_c_library():
    random = Random(1)
    pieces = (
        r"a b ab . * + ? | ( ) [ab] [^a] []a] [\.] [[:space:]] [:space:] [a-] {2} {1,} \d \w \."
    )
    for _ in range(1500):
        expression = "".join(random.choices(pieces.split(), k=random.randint(1, 6)))
        expression = "^" * (random.random() < 0.1) + expression + "$" * (random.random() < 0.1)
        text = bytes(random.choices(b"aabbd.\\]-: \n", k=random.randint(0, 8)))
        try:
            found = regular_expressions.search(expression, text)
        except PluginError:
            found = False
        assert (found and found.span()) == by_the_c_library(expression, text), (expression, text)


def test_a_search_that_takes_too_long_is_an_error(monkeypatch):
    monkeypatch.setattr(regular_expressions, "MOST_SECONDS", 0.01)
    with pytest.raises(PluginError, match="took over the limit"):
        regular_expressions.search("(a|aa)*(a|aa)*b", b"a" * 2000 + b"cb")
