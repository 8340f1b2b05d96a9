"""The JSON codec, as a script reaches it."""

from support.json_types import MODULE

HEAD = """
import from instructions all;
type universal charstring Raw;
type port Echo message { inout all }
type component Node { port Echo p }
function f_check(boolean p_holds) {
  if (p_holds) { setverdict(pass) } else { setverdict(fail) }
}
"""


def run(ttcn, script, *options):
    files = {"a.ttcn": script}
    return ttcn("run", "a.ttcn", "--simulate", "-I", MODULE.parent, *options, files=files)


def test_every_form_of_encvalue_and_decvalue(ttcn):
    outcome = run(
        ttcn,
        HEAD
        + """
        testcase tc_forms() runs on Node {
          var Pair pair := { 1, 2 }, got;
          var bitstring bits := encvalue(pair);
          var octetstring octets := encvalue_o(pair) & char2oct(" [3,");
          var universal charstring text := encvalue_unichar(pair, "UTF-16") & "[]";
          f_check(bits == oct2bit(char2oct("[1,2]")) and decvalue(bits, got) == 0 and got == pair);
          f_check(decvalue_o(octets, got) == 0 and decvalue_o(octets, got) == 2);
          f_check(decvalue_unichar(text, got, "UTF-16") == 0 and decvalue_unichar(text, got) == 1);
          f_check(match("[1, 2]", charstring:decmatch Pair:{ 1, ? }));
          f_check(not match("[1, 2] 3", charstring:decmatch Pair:?));
        }
        testcase tc_defaults() runs on Node {
          f_check(("{}" => Defaults) == { 5060, "a!", "Oslo", '0A'O, { 1, 2 }, false, green });
          var Defaults given := "{""number"":null,""flag"":true}" => Defaults;
          f_check(given.flag and not ispresent(given.number));
        }
        """,
    )
    assert outcome.verdicts == {"a.tc_forms": "pass", "a.tc_defaults": "pass"}, outcome.stdout


def test_an_echo_has_the_encoding_of_the_type_the_template_or_its_group(ttcn):
    outcome = run(
        ttcn,
        HEAD
        + """
        template integer m_own := 1 with { encode "JSON"; variant "noType" }
        template integer m_none := 3;
        group encoded { template integer m_grouped := 2 } with { encode "JSON" }
        testcase tc() runs on Node system Node {
          map(self:p, system:p);
          p.send(Pair:{ 1, 2 }); expect p.check(receive(Raw:"[1,2]")); expect p.receive(Pair:?);
          p.send(m_own); expect p.receive(Raw:"1");
          p.send(m_grouped); expect p.check(receive(Raw:"{""integer"":2}")); expect p.receive(2);
          p.send(m_none); alt { [] p.receive(Raw:?) { setverdict(fail) } [] p.receive(3) {} }
        }
        """,
        "--loopback",
    )
    assert outcome.verdicts == {"a.tc": "pass"}, outcome.stdout + outcome.stderr


def test_an_http_body_is_matched_by_a_template_and_a_mismatch_names_the_member(ttcn):
    outcome = run(
        ttcn,
        """
        import from HTTP all;
        type record Push { charstring user, record of integer ports }
        with { encode "JSON"; variant "noType" }

        function f_post(charstring p_server, HttpBody p_body) runs on HttpAgent {
          f_http_fetch(m_http_request("POST", "http://" & p_server & "/", {}, p_body));
        }
        function f_serve(HttpBody p_body, template HttpBody p_expected) runs on HttpAgent {
          HttpAgent.create.start(f_post(f_http_listen("127.0.0.1:0"), p_body));
          f_http_respond(f_http_await(mw_http_request(?, ?, p_expected)), m_http_response(204));
          all component.done;
          setverdict(pass);
        }
        template HttpBody mw_push := decmatch Push:{ ?, { ?, 2 } };
        testcase tc_right() runs on HttpAgent {
          f_serve(encvalue_unichar(Push:{ "a", { 1, 2 } }), mw_push);
        }
        testcase tc_utf_16() runs on HttpAgent {
          var octetstring text := unichar2oct(encvalue_unichar(Push:{ "a", {} }), "UTF-16BE");
          f_serve({ octets := 'FEFF'O & text }, { octets := decmatch Push:{ "a", ? } });
        }
        testcase tc_value() runs on HttpAgent {
          f_serve(encvalue_unichar(Push:{ "a", { 1, 3 } }), mw_push);
        }
        testcase tc_kind() runs on HttpAgent {
          f_serve("{""user"":""a"",""ports"":[1,""2""]}", mw_push);
        }
        """,
    )
    assert list(outcome.verdicts.values()) == ["pass", "pass", "fail", "fail"], outcome.stderr
    value, kind = (each["reason"] for each in outcome.report["testcases"][2:])
    assert "ports[1]" in value
    assert 'the member ports[1] is "2", which is no integer' in kind


def test_a_sip_body_is_matched_by_a_template(ttcn):
    outcome = run(
        ttcn,
        """
        import from SIP all;
        type record Event { charstring state } with { encode "JSON"; variant "noType" }

        function f_tell() runs on UserAgent {
          f_message("sip:127.0.0.1:5070", { commonText := encvalue_unichar(Event:{ "busy" }) },
                    "Content-Type: application/vnd.example+json");
        }
        testcase tc() runs on UserAgent {
          f_open(p_local := "127.0.0.1:5070");
          UserAgent.create.start(f_tell());
          f_respond(f_await_new_request(MESSAGE_E, ?, { commonText := decmatch Event:{ "busy" } }),
                    200);
          all component.done;
        }
        """,
    )
    assert outcome.verdicts == {"a.tc": "pass"}, outcome.stdout + outcome.stderr
