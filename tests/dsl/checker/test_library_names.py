"""A user's names win over a library's, and the library goes on using its own."""

from pathlib import Path

import pytest

from pyttcn.dsl.modules import libraries

LIBRARY = {
    path.stem: path for each in libraries.library_folders() for path in Path(each).glob("*.ttcn")
}

PHONE = """
function f_phone() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5062");
  f_await_bye(f_accept_call());
}
"""
CALL = 'UserAgent.create.start(f_phone()); f_wait(); f_bye(f_establish("127.0.0.1:5062"));'
WAIT = "function f_wait() { timer t := 0.1; t.start; t.timeout }"


def script(body, imports="", definitions="", on="UserAgent"):
    return f"""import from SIP all; {imports}
{definitions} {PHONE} {WAIT}
testcase tc() runs on {on} {{ {body} }}"""


def holds(condition):
    return f'if ({condition}) {{ setverdict(pass) }} else {{ setverdict(fail, "untrue") }}'


def passes(ttcn, files, *options):
    """The first file is the one that is run."""
    run = ttcn("run", next(iter(files)), "--simulate", *options, files=files)
    assert run.status == 0 and set(run.verdicts.values()) == {"pass"}, run.stdout + run.stderr
    return run


def errors(ttcn, files):
    outcome = ttcn("check", next(iter(files)), files=files)
    assert outcome.status == 2, outcome.stderr
    return outcome.stderr


# ---- Modules


@pytest.mark.slow
def test_the_user_may_have_a_module_for_every_one_in_the_library(ttcn):
    """Only the module that a script imports first is out of reach, and that is its own choice."""
    names = sorted(LIBRARY.keys() - {"SIP", "IMS", "ISC"})
    files = {
        "main.ttcn": script(
            CALL + holds(" + ".join(f"{each}.c_mine" for each in names) + f" == {len(names)}"),
            "import from IMS all; import from ISC all;"
            + "".join(f"import from {each} all;" for each in names),
        )
    }
    files |= {f"{each}.ttcn": f"module {each} {{ const integer c_mine := 1 }}" for each in names}
    for _ in ("cold", "from the cache"):
        passes(ttcn, files)


@pytest.mark.parametrize(
    ("path", "options"),
    [
        ("SIP_Templates.ttcn", []),
        ("SIP_Templates.ttcn", ["SIP_Templates.ttcn"]),
        ("another_name.ttcn", []),
        ("far/SIP_Templates.ttcn", ["-I", "far"]),
    ],
)
@pytest.mark.parametrize("imported", [True, False])
def test_wherever_the_users_module_lies(ttcn, path, options, imported):
    mine = """module SIP_Templates {
      import from SIP all;
      template Request mw_mine := mw_any_request(BYE_E);
      const integer mw_any_response := 7;
    }"""
    body = CALL + holds("mw_any_response == 7 and isbound(mw_mine)") * imported
    main = script(body, "import from SIP_Templates all;" * imported)
    passes(ttcn, {"main.ttcn": main, path: mine}, *options)


@pytest.mark.parametrize("name", ["SIP", "SIP_Types", "SDP", "SIP_Caller"])
def test_a_script_may_be_named_like_what_it_imports(ttcn, name):
    body = CALL + holds(f'__MODULE__ == "{name}" and {name}.c_own == 1')
    run = passes(ttcn, {f"{name}.ttcn": script(body, "", "const integer c_own := 1;")})
    assert list(run.verdicts) == [f"{name}.tc"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_module_that_another_file_brings_in_wins_in_either_order(ttcn, order):
    files = {
        "a/main.ttcn": script(holds("c_mine == 1"), "import from DNS all;"),
        "b/other.ttcn": "import from DNS all;",
        "b/DNS.ttcn": "const integer c_mine := 1;",
    }
    run = ttcn("run", *["a/main.ttcn", "b/other.ttcn"][::order], "--simulate", files=files)
    assert run.verdicts == {"main.tc": "pass"}, run.stderr


def test_a_module_still_cannot_import_itself(ttcn):
    assert "cannot import from itself" in errors(ttcn, {"A.ttcn": "import from A all"})


def test_a_stand_in_may_be_named_like_a_library_module(ttcn):
    files = {
        "main.ttcn": script('f_bye(f_establish("127.0.0.1:5062"))'),
        "SIP_Callee.ttcn": f"import from SIP all; {PHONE}",
    }
    passes(ttcn, files, "--sut", "SIP_Callee.f_phone")


def test_two_modules_of_the_user_still_clash(ttcn):
    files = {f"suite/{each}.ttcn": "module SDP { import from SIP all }" for each in "ab"}
    assert "there is already a module SDP" in ttcn("check", "suite", files=files).stderr


def test_the_cache_follows_a_module_that_comes_and_goes(ttcn):
    main = script(CALL + holds("isbound(c_sdp_offered)"), "import from SDP_Text all;")
    passes(ttcn, {"main.ttcn": main})
    assert ttcn("check", "main.ttcn").status == 0
    ttcn.write({"SDP_Text.ttcn": "modulepar integer c_sdp_offered;"})
    assert ttcn("run", "main.ttcn", "--simulate").verdicts == {"main.tc": "fail"}
    ttcn.write({"SDP_Text.ttcn": "type integer c_sdp_offered;"})
    assert "found the type c_sdp_offered" in ttcn("check", "main.ttcn").stderr
    (ttcn.folder / "SDP_Text.ttcn").unlink()
    passes(ttcn, {"main.ttcn": main})


def test_a_check_after_an_edit_tells_the_two_modules_apart(ttcn):
    def check(definition):
        return ttcn(
            "check", "main.ttcn", files={"SIP_Port.ttcn": f"const integer c := 1; {definition}"}
        )

    ttcn.write({"main.ttcn": script('f_set("t1", "0.1")', "import from SIP_Port all;")})
    assert check("").status == 0
    assert check("const integer f_agent := 2;").status == 0
    assert "f_set takes no arguments" in check("function f_set() {}").stderr
    assert check("function f_set(charstring a, charstring b) {}").status == 0


def test_the_name_of_a_librarys_friend_opens_nothing(ttcn):
    text = "import from SIP all; function f() runs on UserAgent { log(f_agent()) }"
    assert "only for the friends" in errors(ttcn, {"SIP_Registration.ttcn": text})
    text = text.replace("SIP all", "SIP_Port all; import from SIP_Agent all")
    assert "only for the friends" in errors(ttcn, {"SIP_Registration.ttcn": text})


def test_the_users_friend_may_be_named_like_a_library_module(ttcn):
    files = {
        "SIP_Port.ttcn": script(holds("c_secret == 1"), "import from Vault all;"),
        "Vault.ttcn": "friend module SIP_Port; friend const integer c_secret := 1;",
    }
    passes(ttcn, files)


# ---- Plug-ins

OWN_TYPES = """module SIP_Types {
  type record Request { integer number }
  type port Echo message { inout Request } with { extension "adapter Echo" }
  external function f_type_names() return charstring;
}"""
PLUGIN = """
from pyttcn.interpreter import plugin

class Echo(plugin.Adapter):
    def send(self, value, of, to):
        self.port.deliver(value, of.name)

def f_type_names():
    of = plugin.environment().type("SIP_Types.Request")
    return " ".join([of.name, *of.fields])

def f_xpath():
    return 42

def f_xpath_all(*arguments):
    return ["from the suite"]
"""
CONFIGURED = {"plugin.py": PLUGIN, "ttcn.cfg": '[PYTTCN]\nplugin := "plugin.py"'}


def test_each_adapter_and_codec_gets_its_own_type_of_a_name(ttcn):
    body = f"""{CALL}
      echo.send(Request:{{ 5 }});
      expect echo.receive(Request:{{ 5 }});
      var SIP.Request theirs;
      var bitstring bits := oct2bit(char2oct("BYE sip:a@b SIP/2.0\\r\\nCSeq: 1 BYE\\r\\n\\r\\n"));
      {holds("decvalue(bits, theirs) == 0 and theirs.requestLine.method == BYE_E")}
      {holds('f_type_names() == "SIP_Types.Request number"')}"""
    both = "type component Both extends UserAgent { port Echo echo }"
    main = script(body, "import from SIP_Types all;", both, "Both")
    passes(ttcn, {"main.ttcn": main, "SIP_Types.ttcn": OWN_TYPES, **CONFIGURED})


def test_one_port_tells_the_two_types_of_a_name_apart(ttcn):
    definitions = """type port P message { inout Dialog, SIP.Dialog }
      type component C { port P p }"""
    body = """connect(self:p, self:p);
      p.send(Dialog:1);
      p.send(SIP.Dialog:{ "call", "tag", omit });
      alt { [] p.receive(SIP.Dialog:?) { setverdict(fail) } [] p.receive(Dialog:?) {} }
      alt { [] p.check(receive(Dialog:?)) { setverdict(fail) } [else] {} }
      expect p.receive(SIP.Dialog:?);"""
    main = script(body, "import from SIP_Agent all;", definitions, "C")
    passes(ttcn, {"main.ttcn": main, "SIP_Agent.ttcn": "type integer Dialog;"})


def test_the_suites_functions_serve_the_users_module_and_not_the_librarys(ttcn):
    condition = 'f_xpath() == 42 and XML.f_xpath_all("<a>b</a>", "/a")[0] == "b"'
    files = {
        "XML.ttcn": f"""import from XML all;
          external function f_xpath() return integer;
          type component C {{}}
          testcase tc() runs on C {{ {holds(condition)} }}""",
    }
    passes(ttcn, files | CONFIGURED)


@pytest.mark.parametrize(
    ("own", "entry", "verdict"),
    [
        ("", "px_sip_monitor=fail", "fail"),
        ("", "px_sip_monitor=warn", "pass"),
        ("modulepar charstring px_sip_monitor;", "SIP_Monitor.px_sip_monitor=fail", "pass"),
    ],
)
def test_the_monitor_reads_the_librarys_parameter(ttcn, own, entry, verdict):
    files = {
        "SIP_Monitor.ttcn": f"""import from SIP all; {own} {WAIT}
          testcase tc() runs on UserAgent {{
            f_open(p_local := "127.0.0.1:5062");
            f_await_bye(f_accept_call());
          }}
          function f_caller() runs on UserAgent {{
            f_wait();
            f_bye(f_establish("127.0.0.1:5062"));
          }}""",
        "fault.py": "def tamper(data, _):\n  return [data.replace(b'Max-Forwards', b'Hops')]",
    }
    options = ["--simulate", "--sut=SIP_Monitor.f_caller", "--tamper=fault.py", "-p", entry]
    run = ttcn("run", "SIP_Monitor.ttcn", *options, files=files)
    assert run.verdicts == {"SIP_Monitor.tc": verdict}, run.stdout + run.stderr


def test_a_copy_of_a_library_module_keeps_its_functions_but_is_not_trusted(ttcn):
    copy = LIBRARY["XML"].read_text()
    main = f"""import from XML all; type component C {{}}
      testcase tc() runs on C {{ {holds('isbound(f_xml_fault("<a"))')} }}"""
    passes(ttcn, {"main.ttcn": main, "XML.ttcn": copy})
    ttcn.write({"XML.ttcn": "external function f_xml_fault(charstring p) return integer;"})
    assert "gave a wrong value" in ttcn("run", "main.ttcn").reasons["main.tc"]


# ---- Definitions

MINE = """module Mine {
  function f_open() return integer { return 1 }
  type integer Dialog;
  const integer px_sip_wait := 3;
  template integer mw_request := 4;
}"""


@pytest.mark.parametrize("first", [True, False])
def test_an_imported_definition_of_the_user_wins(ttcn, first):
    imports = ["import from Mine all;", "import from SIP all;"][:: 1 if first else -1]
    main = f"""{" ".join(imports)}
    testcase tc() runs on UserAgent {{
      var Dialog number := f_open() + px_sip_wait + valueof(mw_request);
      SIP.f_open();
      var SIP_Agent.Dialog theirs := {{ "call", "tag", omit }};
      {holds("number == 8 and SIP_Agent.px_sip_wait == 35.0 and SIP.px_sip_wait == 35.0")}
    }}"""
    passes(ttcn, {"main.ttcn": main, "Mine.ttcn": MINE})


def test_two_definitions_of_the_user_are_still_ambiguous(ttcn):
    main = "import from Mine all; import from Yours all; import from SIP all; const Dialog c := 1;"
    files = {"main.ttcn": main, "Mine.ttcn": MINE, "Yours.ttcn": MINE.replace("Mine", "Yours")}
    assert "write Mine.Dialog or Yours.Dialog\n" in errors(ttcn, files)


def test_a_prefix_reaches_the_hidden_module_for_what_the_users_lacks(ttcn):
    body = holds("SIP_Agent.px_sip_wait == 35.0 and SIP_Agent.c == 1")
    main = script(body, "import from SIP_Agent all;")
    passes(ttcn, {"main.ttcn": main, "SIP_Agent.ttcn": "const integer c := 1;"})


def test_a_prefix_opens_nothing_that_is_private(ttcn):
    text = "import from SIP all; function f() runs on UserAgent { log(SIP.f_agent()) }"
    assert "defines no f_agent" in errors(ttcn, {"main.ttcn": text})


def test_a_value_may_be_named_like_a_library_module(ttcn):
    files = {
        "main.ttcn": script(
            "var integer SDP := 2;" + holds("f(SDP) + SIP_Agent.px_sip_wait == 5"),
            "import from Mine all;",
            "function f(integer SIP) return integer { return SIP }",
        ),
        "Mine.ttcn": "type record R { integer px_sip_wait } const R SIP_Agent := { 3 };",
    }
    passes(ttcn, files)


@pytest.mark.parametrize(
    "label", ["f_open", "Request", "mw_request", "px_sip_wait", "c_sdp_offered", "vc_sip_failure"]
)
def test_a_label_of_the_user_wins(ttcn, label):
    definitions = f"""type enumerated E {{ other, {label} }}
      type port P message {{ inout E }}
      type component C extends UserAgent {{ port P p }}"""
    body = f"""var E e := {label};
      connect(self:p, self:p); p.send({label}); expect p.receive({label});
      {holds(f"e == {label} and {label} == e and {label} > E.other and match({label}, e)")}"""
    main = f"import from SIP all; {definitions} testcase tc() runs on C {{ {body} }}"
    passes(ttcn, {"main.ttcn": main})


def test_a_value_of_the_user_wins_over_a_label_of_its_type(ttcn):
    body = """var Method local := INFO_E, PRACK_E := ACK_E, CANCEL_E := CANCEL_E;
      var Method m := PRACK_E, other := BYE_E, last := REFER_E;
    """ + holds("local == Method.OPTIONS_E and m == ACK_E and other == Method.NOTIFY_E")
    body += holds("last == Method.REFER_E and CANCEL_E == Method.CANCEL_E and REFER_E == 1")
    own = "const Method BYE_E := NOTIFY_E; const integer REFER_E := 1;"
    files = {
        "main.ttcn": script(body, "import from Mine all;", own),
        "Mine.ttcn": "import from SIP all; const Method INFO_E := OPTIONS_E;",
    }
    passes(ttcn, files)


# ---- Members of components


def test_a_local_or_a_parameter_may_be_named_like_a_member(ttcn):
    function = """function f(charstring vc_sip_agent, integer sip)
    runs on UserAgent return integer {
      const integer t_sip_gave_up := 1;
      var integer vc_sip_failure := lengthof(vc_sip_agent), f_open := 1;
      return vc_sip_failure + sip + t_sip_gave_up + f_open;
    }"""
    passes(ttcn, {"main.ttcn": script(CALL + holds('f("ab", 3) == 7'), "", function)})


@pytest.mark.parametrize("imported", [True, False])
def test_a_definition_wins_over_a_member_but_leaves_its_operations(ttcn, imported):
    own = """const charstring sip := "sip:"; const integer vc_sip_media_port := 1;
      function t_sip_gave_up() return integer { return 2 }"""
    body = CALL + holds('sip == "sip:" and vc_sip_media_port + t_sip_gave_up() == 3')
    body += holds('sip.checkstate("Mapped") and not t_sip_gave_up.running')
    main = script(body, "import from Mine all;", "" if imported else own)
    passes(ttcn, {"main.ttcn": main, "Mine.ttcn": own * imported or "type integer I;"})


def test_the_users_own_names_still_cannot_be_used_again(ttcn):
    text = """import from SIP all;
      type component C extends UserAgent { var integer v }
      function f(integer v) runs on C { var integer sip, sip }"""
    said = errors(ttcn, {"main.ttcn": text})
    assert "v is already the name" in said and "sip is already the name of the variable" in said


OWN_MEMBERS = """
  var charstring vc_sip_failure := "mine";
  var integer vc_sip_agent := 77;
  const integer t_sip_gave_up := 1;
  port Loop sip;
"""
LOOP = "type port Loop message { inout integer }"
USE_OWN_MEMBERS = f"""
  connect(self:sip, self:sip);
  sip.send(t_sip_gave_up);
  expect sip.receive(1);
  f_add_one(vc_sip_agent);
  {holds('vc_sip_failure == "mine" and vc_sip_agent == 78')}
"""
ADD_ONE = "function f_add_one(inout integer p) { p := p + 1 }"


@pytest.mark.parametrize(
    "joined",
    [
        f"extends UserAgent {{ {OWN_MEMBERS} }}",
        "extends UserAgent, Mine {}",
        "extends Mine, UserAgent {}",
        "extends Both, UserAgent, Mine {}",
        "extends UserAgent, Both {}",
    ],
)
def test_a_component_keeps_the_users_member_and_the_librarys(ttcn, joined):
    mine = f"""{LOOP} {ADD_ONE} type component Mine {{ {OWN_MEMBERS} }}
      function f_use() runs on Mine {{ {USE_OWN_MEMBERS} }}"""
    definitions = f"""type component Both extends UserAgent, Mine {{}}
      type component Joined {joined}
      function f_theirs() runs on UserAgent return boolean {{
        vc_sip_failure := inconc;
        return vc_sip_failure == inconc and vc_sip_agent != 78 and sip.checkstate("Mapped");
      }}"""
    body = f"{CALL} f_use(); {holds('f_theirs() and vc_sip_agent == 78')}"
    body += holds('vc_sip_failure == "mine" and sip.checkstate("Connected")')
    main = script(body, "import from Mine all;", definitions, "Joined")
    passes(ttcn, {"main.ttcn": main, "Mine.ttcn": mine})


def test_a_failing_procedure_is_not_misled_by_the_users_member(ttcn):
    own = "type component C extends UserAgent { var verdicttype vc_sip_failure := pass }"
    main = script('f_establish("127.0.0.1:5062")', "", own, "C")
    run = ttcn("run", "main.ttcn", "--simulate", files={"main.ttcn": main})
    assert run.verdicts == {"main.tc": "fail"}


def test_a_component_type_that_only_looks_like_the_librarys_shares_its_members(ttcn):
    definitions = """type component Alike { port SipPort sip; var integer vc_sip_media_port }
      type component C extends UserAgent { var integer vc_sip_agent := 5 }
      function f_set_port() runs on Alike return boolean {
        vc_sip_media_port := 4000;
        return sip.checkstate("Mapped");
      }"""
    body = CALL + holds("f_set_port() and vc_sip_media_port == 4000")
    passes(ttcn, {"main.ttcn": script(body, "", definitions, "C system Alike")})


def test_two_members_of_the_user_still_clash(ttcn):
    text = """import from SIP all;
      type component A extends UserAgent { var integer sip }
      type component B extends A { var integer sip }"""
    assert "sip is already the name of the variable" in errors(ttcn, {"main.ttcn": text})


# ---- Module parameters


def parameters_after(ttcn, declared, theirs, *options, entries="", name="main"):
    """What the user's parameter and the library's of that name are, as text."""
    own = theirs.partition(".")[2]
    text = f"""import from SIP all; modulepar {declared};
      testcase tc() runs on UserAgent {{ setverdict(fail, {own}, " ", {theirs}) }}"""
    files = {f"{name}.ttcn": text, "ttcn.cfg": f"[MODULE_PARAMETERS]\n{entries}"}
    run = ttcn("run", f"{name}.ttcn", "--simulate", *options, files=files)
    assert run.report, run.stderr
    return run.reasons[f"{name}.tc"]


@pytest.mark.parametrize(
    ("declared", "entry", "expected"),
    [
        ("float px_sip_wait := 1.0", "px_sip_wait=2.0", "2.0 2.0"),
        ("float px_sip_wait := 1.0", "*.px_sip_wait=2.0", "2.0 2.0"),
        ("float px_sip_wait := 1.0", "main.px_sip_wait=2.0", "2.0 35.0"),
        ("float px_sip_wait := 1.0", "SIP_Agent.px_sip_wait=2.0", "1.0 2.0"),
        ("boolean px_sip_wait := false", "px_sip_wait=true", "true 35.0"),
        ("integer px_sip_wait := 1", "px_sip_wait=px_sip_wait + 1", "2 35.0"),
    ],
)
def test_a_parameter_of_the_first_release_follows_the_users_if_it_can(
    ttcn, declared, entry, expected
):
    theirs = "SIP.px_sip_wait"
    assert parameters_after(ttcn, declared, theirs, "-p", entry) == expected
    assert parameters_after(ttcn, declared, theirs, entries=entry.replace("=", ":=")) == expected


def test_a_later_parameter_of_the_library_does_not_follow(ttcn):
    declared, theirs = "charstring px_sip_monitor", "SIP.px_sip_monitor"
    usual = parameters_after(ttcn, declared, theirs, "-ppx_sip_monitor=x").removeprefix("x ")
    assert parameters_after(ttcn, declared, theirs, "-ppx_sip_monitor=off") == f"off {usual}"
    assert "off" not in usual


def test_the_name_of_a_hidden_module_reaches_its_parameters(ttcn):
    text = f"""import from SIP all; modulepar integer px := 0;
      testcase tc() runs on UserAgent {{ {holds("px == 1 and px_sip_wait == 2.0")} }}"""
    passes(ttcn, {"SIP_Agent.ttcn": text}, "-pSIP_Agent.px=1", "-pSIP_Agent.px_sip_wait=2.0")


def test_decoding_ignores_the_modules_in_the_working_folder(ttcn):
    files = {"SIP_Types.ttcn": OWN_TYPES, "bye.txt": "BYE sip:a@b SIP/2.0\r\nCSeq: 1 BYE\r\n\r\n"}
    outcome = ttcn("decode", "sip", "bye.txt", files=files)
    assert outcome.status == 0 and "requestLine" in outcome.stdout, outcome.stderr
