"""After each of many random edits, a cached check and run give what clean ones give."""

import random

import pytest

from pyttcn.dsl.checker.behaviour import routines
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.project import Project
from pyttcn.dsl.text.progress import observer
from pyttcn.interpreter.compiler import build, recheck

# Each place holds one of its forms. Most fit the others' usual first form, and some do not.
PLACES = {
    "low.ttcn": [
        ["module Low {"],
        ["type integer Count;", "type integer Count (0 .. 5);", "type float Count;", ""],
        [
            "type record Item { Count n, charstring s optional }",
            "type record Item { Count n, charstring s optional, boolean b optional }",
            "type set Item { Count n, charstring s optional }",
            "private type record Item { Count n, charstring s optional }",
        ],
        ["type enumerated Mood { e_up, e_down }", "type enumerated Mood { e_down, e_up }"],
        ["const Count c_base := 3;", "const Count c_base := 4;", "const Count c_base := 7;"],
        [
            'const charstring c_word := "a";',
            'const charstring c_word := "b";',
            "const integer c_word := 1;",
        ],
        ["group Inner {"],
        [
            "function f_add(integer p := 1) return integer { return p + c_base }",
            "function f_add(integer p := 2) return integer { return p + c_base }",
            "function f_add(integer p := 1) return integer { return p * 2 }",
            "function f_add(integer p := 1) return integer { action(p); return p }",
            "function f_add(integer p) return integer { return p }",
        ],
        ["}"],
        [
            "",
            "",
            "const integer c_spare := 1;",
            "const integer c_twice := 1;",
            "const integer c_base := 1;",
        ],
        ["}"],
    ],
    "middle.ttcn": [
        [
            "import from Low all;",
            "import from Low all;",
            "import from Low all except { const c_word };",
        ],
        ["const integer c_twice := 2 * c_base;", "const integer c_twice := c_loop;"],
        [
            "const integer c_loop := 0;",
            "const integer c_loop := 1;",
            "const integer c_loop := c_twice;",
        ],
        [
            'template Item mw_item(integer p := c_base) := { p, pattern "{c_" & "word}*" }',
            "template Item mw_item(integer p := 1) := { n := p, s := ? }",
        ],
        [
            "type component Node { timer t := 0.0 }",
            "type component Node { timer t := 0.0; var integer v }",
        ],
        ["", "function f_unused() { var integer c_spare }", "function f_unused() { log( }"],
    ],
    "top.ttcn": [
        ["import from Low all; import from middle all;"],
        [
            """testcase tc() runs on Node {
              var Item v := { n := c_base, s := "ab" };
              t.start;
              alt { [f_add() > 0] t.timeout {} }
              setverdict(inconc, v, f_add(), c_twice, match(v, mw_item), enum2int(Mood:e_up));
            }"""
        ],
    ],
}


@pytest.mark.parametrize("seed", range(3))
def test_cached_results_equal_clean_ones(ttcn, tmp_path, monkeypatch, seed):
    chance = random.Random(seed)
    chosen = {
        (name, at): forms[0] for name, listed in PLACES.items() for at, forms in enumerate(listed)
    }
    editable = [(name, at) for name, at in chosen if PLACES[name][at][1:]]
    builds, statuses, spared = [], set(), 0
    real_build = build.build
    monkeypatch.setattr(build, "build", lambda *a, **k: builds.append(1) or real_build(*a, **k))

    def results(cache):
        monkeypatch.setenv("PYTTCN_CACHE", str(tmp_path / cache))
        before = len(builds)
        checked = ttcn("check", "top.ttcn", "low.ttcn")
        was_spared = len(builds) == before
        ran = ttcn("run", "top.ttcn", "low.ttcn", "--simulate")
        return (checked.status, checked.stderr, ran.status, ran.report and ran.reasons), was_spared

    for turn in range(40):
        name, at = place = chance.choice(editable)
        old = chosen[place]
        if turn:
            chosen[place] = chance.choice([each for each in PLACES[name][at] if each != old])
        ttcn.write(
            {n: "\n".join(text for key, text in chosen.items() if key[0] == n) for n in PLACES}
        )
        cached, was_spared = results("kept")
        assert cached == results(f"clean{turn}")[0], f"turn {turn}: {old} -> {chosen[place]}"
        statuses.add(cached[0])
        spared += was_spared
        if cached[0]:
            chosen[place] = old
    assert statuses == {0, 2}
    assert spared > 5


@pytest.mark.parametrize("options", [[], ["--titan"]])
def test_a_large_suite_keeps_what_was_right(ttcn, tmp_path, monkeypatch, options):
    """Errors pile up and go again, and each check says what a first check would."""
    monkeypatch.setattr(recheck, "LARGE", 0)
    chance = random.Random(len(options))
    usual = {(name, at): e[0] for name, listed in PLACES.items() for at, e in enumerate(listed)}
    chosen, statuses = dict(usual), set()
    for turn in range(40):
        name, at = place = chance.choice([each for each in usual if PLACES[each[0]][each[1]][1:]])
        chosen[place] = chance.choice(PLACES[name][at])
        chosen |= {each: usual[each] for each in chance.sample(list(usual), len(usual) // 2)}
        ttcn.write({n: "\n".join(e for key, e in chosen.items() if key[0] == n) for n in PLACES})
        outcomes = []
        for cache in ("kept", f"clean{turn}"):
            monkeypatch.setenv("PYTTCN_CACHE", str(tmp_path / cache))
            outcomes.append(ttcn("check", "top.ttcn", "low.ttcn", *options))
        assert outcomes[0] == outcomes[1], f"turn {turn}"
        statuses.add(outcomes[0].status)
    assert statuses == {0, 2}


def test_only_the_wrong_body_is_checked_again(ttcn, monkeypatch):
    monkeypatch.setattr(recheck, "LARGE", 0)
    text = """type component C {}
    testcase tc_right() runs on C { log(1) }
    testcase tc_wrong() runs on C { log(absent) }
    control { execute(tc_right()); execute(tc_wrong()) }"""
    first = ttcn("check", "a.ttcn", files={"a.ttcn": text})
    defined, define = set(), routines.define
    monkeypatch.setattr(routines, "define", lambda *a: defined.add(a[1].name) or define(*a))
    assert first.status == 2
    assert ttcn("check", "a.ttcn") == first
    assert ttcn("check", "a.ttcn", files={"a.ttcn": text.replace("absent", "2")}).status == 0
    assert defined == {"tc_wrong"}


# A definition, with a form that suits its user and one that does not, and that user.
DEPENDENCIES = {
    "a list as an index": (
        "function f_inner() runs on C return Path { @ return {0, 0} }"
        " function f_path() runs on C return Path { return f_inner() }",
        ("", "v := 1;"),
        "var integer v_table[1][1] := {{1}}; log(v_table[f_path()])",
    ),
    "a goto in an interleave": (
        "function f_inner() runs on C { @ } function f_outer() runs on C { f_inner() }",
        ("", "t.timeout"),
        "interleave { [] t.timeout { label l; f_outer() } [] u.timeout {} }",
    ),
    "a restriction": (
        "template integer m_inner := @ template integer m_outer := m_inner",
        ("1", "?"),
        "var template(value) integer v_one := m_outer",
    ),
    "a restriction that only the run time could tell": (
        "template integer m_inner(template integer p) := @ template integer m_outer := m_inner(1)",
        ("p", "(p, 2)"),
        "log(valueof(m_outer))",
    ),
    "a constant": ("const integer c_size := @", ("1", "-1"), "var integer v_all[c_size]"),
    "a cycle of templates": (
        "template integer m_one := @ template integer m_two := m_one",
        ("1", "m_two"),
        "",
    ),
    "a cycle of parameters": (
        "modulepar { integer px_a := 1, px_b := @ } modulepar integer px_c := px_b",
        ("1", "px_c"),
        "",
    ),
    "a string's spaces": (
        'type charstring Text ("a@b")',
        (" /* */ ", " /*  */ "),
        'var Text v_text := "a /* */ b"',
    ),
}


@pytest.mark.parametrize(
    ("is_used_at_first", "large"),
    [(True, 0), (False, 0), pytest.param(True, recheck.LARGE, marks=pytest.mark.slow)],
)
@pytest.mark.parametrize("name", DEPENDENCIES)
def test_an_edit_that_breaks_another_definition(ttcn, monkeypatch, name, is_used_at_first, large):
    monkeypatch.setattr(recheck, "LARGE", large)
    definition, (right, wrong), use = DEPENDENCIES[name]

    def status(form, body):
        text = f"""type integer Path[2]; type component C {{ var integer v; timer t, u }}
        {definition.replace("@", form).replace(" template", "; template")};
        testcase tc() runs on C {{ {body} }}"""
        return ttcn("check", "a.ttcn", "--titan", files={"a.ttcn": text}).status

    if not is_used_at_first:
        assert [status(right, ""), status(wrong, ""), status(wrong, use)][::2] == [0, 2]
    assert [status(right, use), status(wrong, use), status(right, use)] == [0, 2, 0]


SUITE = """module a { // The module
type record Item { integer n }
type component C {}
modulepar { integer px_one := 1; integer px_two := 2 }
template Item m_item := { 3 }
function f_used() { log(4) }
altstep a_used() { [] any timer.timeout { log(5) } }
testcase tc_user() runs on C { log(valueof(m_item), px_one, px_two); f_used(); a_used() }
}"""


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        *((f"{number}", "6", 0) for number in range(1, 6)),
        ("The module", "Item", 0),
        ("integer n", "integer /* A note */\n  n", 0),
        ("log(4)", "log(absent)", 2),
    ],
)
def test_an_edit_spares_the_users_of_a_definition(ttcn, monkeypatch, old, new, status):
    monkeypatch.setattr(recheck, "LARGE", len(SUITE) - 10)
    assert ttcn("check", "a.ttcn", files={"a.ttcn": SUITE}).status == 0
    defined, define = set(), routines.define
    monkeypatch.setattr(routines, "define", lambda *a: defined.add(a[1].name) or define(*a))
    assert ttcn("check", "a.ttcn", files={"a.ttcn": SUITE.replace(old, new)}).status == status
    assert "tc_user" not in defined


def test_an_error_that_a_syntax_error_hid_is_found_later(ttcn, monkeypatch):
    monkeypatch.setattr(recheck, "LARGE", 0)
    text = "const integer c_one := c_two @;\nfunction f() { log(c_two) }"
    assert ttcn("check", "a.ttcn", files={"a.ttcn": text}).status == 2
    mended = ttcn("check", "a.ttcn", files={"a.ttcn": text.replace("c_two @", "1")})
    assert "c_two is not defined" in mended.stderr


def test_progress_is_told(ttcn):
    told = []
    token = observer.set(lambda done, total: told.append(done / total))
    try:
        ttcn.write({"a.ttcn": "const integer c_one := 1;\nconst integer c_two := 2;"})
        Project(Workspace([str(ttcn.folder / "a.ttcn")])).find_errors()
    finally:
        observer.reset(token)
    assert 0 < told[0] < told[1] <= 1
