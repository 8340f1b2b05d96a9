"""Source within the limits runs, however long or deep. Past one, it is refused with a place."""

import os

import pytest

from support.excess import assert_refused, capped, each, nested


def case(body, definitions=""):
    return f"{definitions}\ntype component C {{}}\ntestcase tc() runs on C {{\n{body}\n}}"


def holds(condition, definitions="", before=""):
    judge = f"if ({condition}) {{ setverdict(pass) }} else {{ setverdict(fail) }}"
    return case(f'var integer one := 1; var charstring a := "a"; {before}\n{judge}', definitions)


def tower(name, count, fields="{0}` a, {0}` b"):
    return f"type integer {name}0; " + each(
        count, f"type record {name}@ {{ {fields.format(name)} }}"
    )


def choosing(statement, count):
    """Every arm of a chain is taken once, and no other with it."""
    return holds(
        f"sum == {count * (count + 1) // 2 - 1}",
        f"function f(integer n) return integer {{ var integer r := 0; {statement} return r }}",
        f"var integer sum := 0; for (var integer n := 0; n <= {count}; n := n + 1)"
        " { sum := sum + f(n) }",
    )


def else_if(count):
    arms = each(count, "if (n > 0 and n <= @) { r := r + @ }", " else ")
    return choosing(arms + " else { r := r - 1 }", count)


def select(count):
    arms = each(count, "case (@) { r := r + @ }")
    return choosing(f"select (n) {{ {arms} case else {{ r := r - 1 }} }}", count)


WITHIN = {
    "else if": lambda: else_if(1500),
    "select": lambda: select(1500),
    "&": lambda: holds(f"lengthof({each(12_000, 'a', ' & ')}) == 12000"),
    "or": lambda: holds(each(3000, "one + 2999 == @", " or ")),
    "and": lambda: holds(f"not ({each(3000, 'one + 2999 > @', ' and ')})"),
    "+": lambda: holds(f"{each(1000, 'one', ' + ')} == 1000"),
    "parentheses": lambda: holds(nested(240, "(one + ", "0", ")") + " == 240"),
    "& in parentheses": lambda: holds(f"lengthof({nested(240, '(', 'a', ' & a)')}) == 241"),
    "calls": lambda: holds(
        nested(240, "f(", "0", ")") + " == 240",
        "function f(integer n) return integer { return n + 1 }",
    ),
    "ifs": lambda: case(nested(240, "if (true) {", "setverdict(pass)", "}")),
    "braces": lambda: holds(
        "match(c, c)", f"type record of L L; const L c := {nested(240, '{', '', '}')};"
    ),
    "constants that need later ones": lambda: holds(
        "c0 == 490", each(490, "const integer c` := c@ + 1;") + "const integer c490 := 0;"
    ),
    "constants that need earlier ones": lambda: holds(
        "c2000 == 2000", "const integer c0 := 0;" + each(2000, "const integer c@ := c` + 1;")
    ),
    "types that need later ones": lambda: holds(
        "true", each(490, "type record R` { R@ a }") + "type integer R490;"
    ),
    "synonyms": lambda: holds(
        "c == 1", "type integer T0;" + each(99, "type T` T@;") + "const T99 c := 1;"
    ),
    "labels": lambda: holds(
        "enum2int(e) == 9998",
        f"type enumerated E {{ {each(5000, 'n@(@)', ',')}, {each(5000, 'l@', ',')} }}",
        "var E e := l4999;",
    ),
    "alike types": lambda: holds(
        "true", tower("A", 60) + tower("B", 60) + "function f(A60 p) return B60 { return p }"
    ),
    "imports": lambda: (
        "module Main { import from M1500 all; "
        + holds("c1500 == 1500")
        + "}"
        + "module M0 { const integer c0 := 0 }"
        + each(1500, "module M@ { import from M` all; const integer c@ := @ }")
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WITHIN)
def test_within_the_limits(ttcn, name):
    outcome = ttcn("run", "x.ttcn", "--simulate", files={"x.ttcn": WITHIN[name]()})
    assert (outcome.status, outcome.stderr[:500]) == (0, "")


@pytest.mark.parametrize("count", [1, 32, 33, 64, 65])
@pytest.mark.parametrize("chain", [else_if, select])
def test_a_chain_takes_one_arm(ttcn, chain, count):
    assert ttcn("run", "x.ttcn", files={"x.ttcn": chain(count)}).status == 0


@pytest.mark.slow
def test_a_chain_of_imported_files(ttcn):
    files = {f"M{n}.ttcn": f"import from M{n + 1} all; const integer c := 1;" for n in range(3400)}
    outcome = ttcn("check", "M0.ttcn", files=files)
    assert_refused(outcome.status, outcome.stderr, "cannot find the module M3400")


def doubled(first, of, expression, name="c"):
    return f"const {of} {name}0 := {first};" + each(60, f"const {of} {name}@ := {expression};")


LEFT_TO_THE_RUN = {
    "strings": doubled('"ab"', "charstring", "c` & c`"),
    "lists": "type record of integer L;" + doubled("{ 1 }", "L", "c` & c`"),
    "integers": doubled("10", "integer", "c` * c`"),
    "shared parts": "type record of L L;"
    + doubled("{}", "L", "{ c`, c` }")
    + doubled("{}", "L", "{ d`, d` }", "d")
    + "type L One (c60); const One c := d60;",
    "conversions": "const bitstring b := int2bit(1, 99999999999) << 99999999999;",
    "a hard pattern": 'type charstring T (pattern "(a|aa)+b"); const T c := "' + "a" * 99 + 'b";',
}


@pytest.mark.parametrize("name", LEFT_TO_THE_RUN)
def test_checking_works_out_no_huge_constant(ttcn, name):
    outcome = ttcn("check", "x.ttcn", files={"x.ttcn": LEFT_TO_THE_RUN[name]})
    assert (outcome.status, outcome.stderr[:500]) == (0, "")


DEEP, CHAIN = "the limit is 250 levels", "each of which needs the next: the limit is 500"
DERIVED = "chain of types: the limit is 100"
ERRORS = "only the first 100 are shown"
PAST = {
    "parentheses": (lambda: holds(nested(251, "(", "true", ")")), DEEP),
    "open braces": (lambda: "const integer c := " + "{" * 30_000, DEEP),
    "blocks": (lambda: case(nested(300, "while (true) {", "", "}")), DEEP),
    "groups": (lambda: nested(300, "group g@ {", "", "}"), DEEP),
    "records": (lambda: "type " + nested(300, "record {", "integer", " a }") + " R", DEEP),
    "record of": (lambda: "type " + "record of " * 300 + "integer L", DEEP),
    "many a record of": (lambda: "type " + "record of " * 20_000 + "integer L", DEEP),
    "dimensions": (lambda: "type integer A" + "[1]" * 300, DEEP),
    "prefixes": (lambda: holds("not " * 300 + "true"), DEEP),
    "fields": (lambda: holds("a" + ".b" * 300), DEEP),
    "a path in braces": (lambda: holds("{ a" + ".b" * 300 + " := 1 }"), DEEP),
    "type prefixes": (lambda: holds("boolean:" * 20_000 + "true"), DEEP),
    "an index list": (lambda: holds("a[i] == a", before="var integer i[9999999];"), DEEP),
    "operators": (lambda: holds(each(1002, "one", " - ")), "in a row: the limit is 1,000"),
    "operators in operators": (
        lambda: holds(nested(9, "(", "one", " + one" * 900 + ")") + " == 1"),
        DEEP,
    ),
    "constants": (lambda: each(600, "const integer c` := c@;"), CHAIN),
    "types": (lambda: each(600, "type record R` { R@ a }"), CHAIN),
    "synonyms": (lambda: "type integer T0;" + each(110, "type T` T@;"), DERIVED),
    "extends": (
        lambda: "type component C0 {}" + each(110, "type component C@ extends C` {}"),
        DERIVED,
    ),
    "digits": (lambda: f"const integer c := {'9' * 4001}", "digits: the limit is 4,000"),
    "an array": (lambda: "type integer A[10000001]", "1 to 10,000,000 elements"),
    "subtypes that double": (
        lambda: "type integer T0 (1);" + each(30, "type integer T@ (T`, T`);"),
        "the limit is 20,000 terms",
    ),
    "defaults that double": (
        lambda: (
            "function f0(integer p := 1) return integer { return p }"
            + each(60, "function f@(integer p := f`() + f`()) return integer { return p }")
        ),
        "the limit is 20,000 terms",
    ),
    "types to work out": (
        lambda: holds(nested(60, "lengthof(int2str(", "1", ") & a)") + " == 2"),
        "nested too deeply to work out its type",
    ),
    "syntax errors": (lambda: "const integer;" * 5000, ERRORS),
    "broken modules": (lambda: "module M }" * 5000, ERRORS),
    "bad literals": (lambda: each(500, "const bitstring c@ := '2'B;"), ERRORS),
    "unknown names": (lambda: each(500, "const integer c@ := d@;"), ERRORS),
    "missing modules": (lambda: each(500, "import from Missing@ all;"), ERRORS),
    # These once took exponential or quadratic time to find a plain mistake.
    "a name in comparisons": (lambda: holds("x" + " == true" * 60), "x is not defined"),
    "decmatch": (lambda: holds(nested(60, "decmatch (", "a", ")") + " ,"), "expected"),
    "check": (lambda: case(nested(60, "p.check(timeout(", ",", "))")), "expected"),
    "@dynamic": (lambda: case("expect -@dynamic {" * 60 + ","), "expected"),
    "unions with no end": (
        lambda: each(60, "type union U` { U@ a, U@ b }") + "type union U60 { U0 a }",
        "holds itself without end",
    ),
    "quotes": (lambda: '"' + '\\"' * 100_000, "this string is never closed"),
    "comments": (lambda: "/* " * 100_000, "this comment is never closed"),
    "a name": (lambda: f"const integer {'ab' * 9999} := {'ba' * 9999};", "is not defined"),
}
_SLOW = (
    "subtypes that double",
    "defaults that double",
    "unknown names",
    "missing modules",
    "types",
    "constants",
    "many a record of",
)


@pytest.mark.parametrize(
    "name", [pytest.param(e, marks=pytest.mark.slow) if e in _SLOW else e for e in PAST]
)
def test_past_a_limit(ttcn, name):
    text, reason = PAST[name]
    outcome = ttcn("check", "x.ttcn", files={"x.ttcn": text()})
    assert_refused(outcome.status, outcome.stderr, reason)


PREPROCESSED = "the limit is 1,000,000 tokens or 16 MiB"
HUGE = {
    "bytes.ttcn": (lambda: "\n" * (16 * 1024 * 1024 + 1), "the limit is 16 MiB"),
    "tokens.ttcn": (lambda: ";" * 16_000_000, "the limit is 2,000,000 tokens"),
    "laughs.ttcnpp": (lambda: each(60, "#define M@ M` M`\n") + "M60", PREPROCESSED),
    "pasting.ttcnpp": (
        lambda: "#define P(a) a##a\n#define Q(a) P(a)\n" + nested(45, "Q(", "x", ")"),
        PREPROCESSED,
    ),
    "aliases.ttcnpp": (lambda: each(5000, "#define M@ M`\n") + "M5000", "the limit is 100 levels"),
    "itself.ttcnpp": (lambda: '#include "itself.ttcnpp"\n', "the limit is 60 levels"),
    "includes.ttcnpp": (lambda: f'/*{" " * 9_000_000}*/\n#include "includes.ttcnpp"', PREPROCESSED),
    "condition.ttcnpp": (lambda: "#if 1" + " << 64" * 9999, "the limit is 128 bits"),
    "quotes.ttcnpp": (lambda: '"' + '\\"' * 100_000, "this string is never closed"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HUGE)
def test_huge_input_is_refused_within_a_gigabyte(ttcn, name):
    text, reason = HUGE[name]
    ttcn.write({name: text()})
    done = capped(ttcn, "check", name)
    assert_refused(done.returncode, done.stderr, reason)


@pytest.mark.parametrize("name", ["x.ttcn", "a.ttcnpp", "a.cfg"])
@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (os.mkfifo, "this is a pipe, and nothing is written to it"),
        (lambda path: path.symlink_to("/dev/zero"), "too large"),
        (lambda path: path.symlink_to(path), "cannot read the file"),
        (lambda path: path.write_bytes(bytes(range(256))), "this is a binary file"),
    ],
    ids=["pipe", "endless", "link to itself", "binary"],
)
def test_special_files(ttcn, name, make, reason):
    make(ttcn.folder / name)
    outcome = ttcn("check", name if name == "a.cfg" else ".")
    assert_refused(outcome.status, outcome.stderr, reason)


def test_a_pipe_with_a_writer_is_read(ttcn):
    reading, writing = os.pipe()
    os.write(writing, b"[MODULE_PARAMETERS] px := 2")
    os.close(writing)
    files = {"x.ttcn": holds("px == 2", "modulepar integer px := 1;")}
    outcome = ttcn("run", "x.ttcn", "-c", f"/dev/fd/{reading}", files=files)
    os.close(reading)
    assert outcome.status == 0


def test_a_folder_that_links_to_itself(ttcn):
    (ttcn.folder / "again").symlink_to(".")
    assert ttcn("run", ".", files={"x.ttcn": holds("true")}).verdicts == {"x.tc": "pass"}


def test_a_folder_that_cannot_be_listed_is_not_passed_over(ttcn, monkeypatch):
    def scandir(path, real=os.scandir):
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied", path)
        return real(path)

    monkeypatch.setattr(os, "scandir", scandir)
    outcome = ttcn("run", ".", files={"x.ttcn": holds("true"), "locked/b.ttcn": holds("false")})
    assert_refused(outcome.status, outcome.stderr, "cannot read the folder: Permission denied")
