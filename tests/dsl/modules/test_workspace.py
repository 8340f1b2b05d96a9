"""Files are found, whatever they and their folders are called."""

import os

import pytest

MAIN = """#include "Réglages communs.ttcnin"
import from Beside all; import from Far all;
modulepar integer px := 0;
type component C {}
testcase tc() runs on C { setverdict(fail, c_beside + c_far + INCLUDED + px) }
"""


@pytest.mark.parametrize(
    "folder",
    [
        "My Suites",
        "Téléphonie (2)",
        "Te\u0301le\u0301phonie",
        "着信 [1] & $x",
        os.fsdecode(b"caf\xe9"),
    ],
    ids=ascii,
)
def test_folders_with_spaces_and_accents(ttcn, folder):
    files = {
        f"{folder}/Appel reçu.ttcnpp": MAIN,
        f"{folder}/Réglages communs.ttcnin": "#define INCLUDED 1",
        f"{folder}/à côté.ttcn": "module Beside { const integer c_beside := 20 }",
        f"{folder}/ttcn.cfg": '[INCLUDE] "où ça/général.cfg"',
        f"{folder}/où ça/général.cfg": "[MODULE_PARAMETERS] px := 300",
        f"{folder} lib/Far.ttcn": "const integer c_far := 4000;",
    }
    for _ in ("cold", "from the cache"):
        outcome = ttcn("run", folder, "-I", f"{folder} lib", files=files)
        assert outcome.reasons == {"Appel_reçu.tc": "4321"}
        assert "Appel reçu.ttcnpp:5:27" in outcome.stdout


def test_a_suffix_in_capitals(ttcn):
    files = {
        "A.TTCNPP": "#define V c\nimport from B all; testcase tc() runs on C { setverdict(V) }",
        "B.TTCN": "type component C {} const verdicttype c := pass;",
    }
    assert ttcn("run", ".", files=files).verdicts == {"A.tc": "pass"}
    assert ttcn("run", "A.TTCNPP").verdicts == {"A.tc": "pass"}


@pytest.mark.parametrize("command", ["run", "check", "list"])
def test_hidden_folders_and_virtual_environments_hold_no_sources(ttcn, command):
    files = {
        "suite/deep/A.ttcn": "type component C {} testcase tc() runs on C { setverdict(pass) }",
        "suite/.old/A.ttcn": "broken",
        "suite/env/pyvenv.cfg": "",
        "suite/env/lib/A.ttcn": "broken",
    }
    assert ttcn(command, "suite", files=files).status == 0
    assert ttcn(command, "suite/env").status == 2


def test_a_module_that_is_nowhere_else_is_found_below_an_include_folder(ttcn):
    main = """
      import from Near all; import from Deep all; import from SDP all;
      type component C {}
      testcase tc() runs on C { setverdict(fail, c_near, c_deep, c_sdp_pcma.rtpmap.encoding) }"""
    ttcn.write(
        {
            "main.ttcn": main,
            "lib/Near.ttcn": "const integer c_near := 1",
            "lib/a/Near.ttcn": "const integer c_near := 2",
            "lib/a/SDP.ttcn": "const integer c_not_the_library := 0",
            "lib/b/c/Deep.ttcn": "import from Other all; const integer c_deep := c_other",
            "lib/d/any.ttcn": "module Other { const integer c_other := 3 }",
        }
    )
    assert ttcn("run", "main.ttcn", "-I", "lib").reasons == {"main.tc": "13PCMA"}
