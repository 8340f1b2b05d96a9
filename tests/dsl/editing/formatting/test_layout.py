"""Each sample is as the formatter leaves it, and comes back from a text with its blanks spoilt."""

import re

import pytest

from pyttcn.dsl.editing.formatting import spacing
from pyttcn.dsl.editing.formatting.guard import NeedsExpansionError
from pyttcn.dsl.editing.formatting.text import format_source
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source


def formatted(text, path="m.ttcn"):
    result = format_source(Source(path, text)).text
    assert format_source(Source(path, result)).edits == []
    return result


LONG = "x" * 80
LAYOUTS = f"""\
module M {{
  group g {{
    // About f.
    function f(integer a,
               integer b)
    runs on C return integer {{
      if (a > 1
          and b > 1) {{
        return a
          + b;
        // The end of the branch.
      }}
      else if (a < 0) {{ return -a }}
      else {{
        do {{
          a := a - 1;
        }}
        while (a > 0);
      }}
    }}
  }} with {{ extension "x" }}
}}
----
function f()
{{
  select (1)
  {{
    case (1)
    {{
      g(1, {{
        a := 1,
        b :=
        {{
          c := "x"
            & "y"
        }}
      }}, 2);
    }}
  }}
}}
with {{
  extension "x"
}}
----
altstep a() {{
  [] p.receive(m)
      -> value v {{
    repeat;
  }}
  [x > 1] p.receive(T:{{
      a := 1, ... }}) {{
    stop;
  }}
}}
----
function f_with_a_long_name(integer a,
    integer {LONG}) {{
  f_with_a_long_name(1,
    "{LONG}");
  g(
    1
    + 2,
    b := 3
      + 4
  );
}}
external function fx(integer a)
  return integer
  with {{ extension "x" }}
type integer I
with {{
  variant "x"
}}
----
template T m(integer a,
             integer b)
  modifies n := {{
  a := {{ 1,
         {{ 2,
           3 }} }}
}}
type record R {{ integer a,
  integer b }}
type port P message {{
  in A,
    B
  out C
}}
import from N {{
  const a
  type all
}}
modulepar {{
  integer a := 1;
  integer b :=
    2
}}
"""


@pytest.mark.parametrize("sample", LAYOUTS.split("----\n"))
@pytest.mark.parametrize("indentation", ["", "\t", " " * 31])
def test_indentation(sample, indentation):
    assert formatted(re.sub(r"(?m)^ *(?=.)", indentation, sample)) == sample


@pytest.mark.parametrize(
    "line",
    [
        "x := -1 - -y * (+2) / z[1][2].f(3, -).g;",
        "x := - -1 & not (a and b) & 1.0E3 <@ 2;",
        "var template (omit) T t[2] := { [0] := ?, [1] := * length (1 .. 2) ifpresent };",
        "var R r := { a.b := (!1 .. !infinity), c := {}, d := omit, e := -, ... };",
        "for (var integer i := 0; i < 3; i := i + 1) { log(i) }",
        "connect(self:p, c[1]:q); map(mtc:p, system:p) param (1);",
        "p.send(integer:-1) to (a, b); any from ps.receive(T:?) -> value (v := f) @index value i;",
        "alt { [] t.timeout {} [not x] a(); [else] { break } }",
        "select union (u) { case (a, b) {} case else {} }",
        "x := y => T.f; c := C.create(1) alive; return (1);",
        "@try { f(/* none */); g(1 /* one */, 2) } @catch(e) {}",
        "expect no p.receive(pattern @nocase x & y) during 1.0;",
    ],
)
def test_spacing(line):
    sample = f"function f() {{\n  {line}\n}}\n"
    pieces = re.findall(r"/\*.*?\*/|\.{2,3}|:=|->|=>|<@|\d\.\d\w*|@?\w+|\S", line)
    assert formatted(sample.replace(line, " \t ".join(pieces))) == sample
    squeezed = re.sub(r" ?([(){}\[\],;]|:=) ?", r"\1", line)
    assert formatted(sample.replace(line, squeezed)) == sample


@pytest.mark.parametrize(
    ("written", "wanted"),
    [
        (
            "type record R {\n\tinteger\t\ta,\t// one\n\tcharstring\tbcd\t// two\n}",
            "type record R {\n  integer    a,   // one\n  charstring bcd  // two\n}",
        ),
        (
            "const R r := {a      := 1,\n              bcd    := 2}",
            "const R r := { a   := 1,\n               bcd := 2 }",
        ),
        (
            "const integer a   := 1;\nconst integer bcd    := 2;",
            "const integer a := 1;\nconst integer bcd := 2;",
        ),
        (
            " const integer a:=1 +\n                  2;",
            "const integer a := 1 +\n                   2;",
        ),
        (
            "timer t;     // one\n             // more\n// next\ntimer u;// two  ",
            "timer t;  // one\n          // more\n// next\ntimer u; // two",
        ),
        (
            "group g {\n\t/** One \n\t *  two\n\t */\n\t/* a\n\n\t     b */ timer t\n}",
            "group g {\n  /** One\n   *  two\n   */\n  /* a\n\n       b */ timer t\n}",
        ),
        (
            '  const charstring s:="a  \n\t b // c"&"d"  ;',
            'const charstring s := "a  \n\t b // c" & "d";',
        ),
        ('const charstring s:="\\"&"  x"', 'const charstring s := "\\" & "  x"'),
        (" \n\ntimer t \n\t\n\n\f\ntimer u\n\n \n", "\n\ntimer t\n\n\n\f\ntimer u"),
        ('group g {\n# 7 "a.ttcnpp"\ntimer t }', 'group g {\n# 7 "a.ttcnpp"\n  timer t }'),
    ],
)
def test_what_the_author_laid_out_is_kept(written, wanted):
    assert formatted(written) == wanted + "\n"


@pytest.mark.parametrize(
    ("written", "wanted"),
    [
        (
            "group g {\n #define A(x)  x+\\\n   1\n#if B\ntimer  t\n#else\ntimer  u\n#endif\n}",
            "group g {\n #define A(x)  x+\\\n   1\n#if B\n  timer t\n#else\n  timer u\n#endif\n}",
        ),
        (
            "#ifdef A\ngroup  a{\n#else\ngroup  b{\n#endif\ntimer t\n}",
            "#ifdef A\ngroup a {\n#else\ngroup  b{\n#endif\n  timer t\n}",
        ),
        ("#if 0\n it's  prose\n#endif\n timer t", "#if 0\n it's  prose\n#endif\ntimer t"),
        (
            "#include <m>\ngroup g {\nCODEC( a,\n b );  // c\n\tCODEC (f(d))\ntimer  t}",
            "#include <m>\ngroup g {\n  CODEC( a,\n b );  // c\n  CODEC (f(d))\n  timer t }",
        ),
        ('#include "absent.ttcnin"\n timer t', '#include "absent.ttcnin"\ntimer t'),
        (
            "#define Q(x) #x\nconst charstring s:=Q(a+b)&f(a+b)",
            "#define Q(x) #x\nconst charstring s := Q(a+b) & f(a + b)",
        ),
    ],
)
def test_directives_stay_as_they_are(written, wanted):
    assert formatted(written, "m.ttcnpp") == wanted + "\n"


def test_a_macro_from_another_file_keeps_its_meaning(tmp_path):
    (tmp_path / "q.ttcnin").write_text("#define Q(x) #x\n")
    with pytest.raises(NeedsExpansionError, match="what a macro expands to"):
        formatted('#include "q.ttcnin"\nconst charstring s := Q(a+b)', str(tmp_path / "m.ttcnpp"))


@pytest.mark.parametrize("text", ["timer t", "const float f := 1.0 / /* half */ 2.0"])
def test_the_guard_refuses_a_fault_of_the_formatter(monkeypatch, text):
    monkeypatch.setattr(spacing, "_is_joined", lambda left, right: left.kind in ("timer", "/"))
    with pytest.raises(SourceError, match="would change a token or a comment"):
        format_source(Source("m.ttcn", text))
