"""The functions of TCCUsefulFunctions, called through declarations of their own modules."""

MODULES = {
    "TCCConversion_Functions": """
      f_putInLowercase(charstring a) return charstring;
      f_addOctetstring(octetstring a, octetstring b) return octetstring;
      f_subOctetstring(octetstring a, octetstring b) return octetstring;
      f_compOctetstring(octetstring a, octetstring b) return integer;
      f_substr_token(charstring a, charstring b, charstring c) return charstring;
      f_strstr(charstring a, charstring b, integer c := 0) return integer;
      f_convertIPAddrToBinary(charstring a) return octetstring;
      f_isNumber(charstring a, out integer b) return charstring""",
    "TCCDateTime_Functions": """
      f_time() return integer;
      f_ctime_ms_UTC(integer a) return charstring;
      f_getOctTpscts(integer a, integer b) return octetstring;
      f_parseTimeFormatted(charstring a, charstring b, boolean c) return integer""",
    "TCCInterface_Functions": "f_getIpAddr(charstring a) return charstring",
    "TCCMessageHandling_Functions": """
      f_TCCMessageHandling_getMessageLength(octetstring a) return integer""",
    "TCCOpenSecurity_Functions": """
      f_calculateDigestResponse(charstring a, charstring b, charstring c, charstring d,
        charstring e, charstring f, charstring g, charstring h, charstring i, charstring j,
        charstring k) return charstring""",
}
CLAIMS = [
    'f_putInLowercase("A-b") == "a-b"',
    "f_addOctetstring('FF'O, '01'O) == '0100'O and f_addOctetstring('0001'O, '01'O) == '0002'O",
    "f_subOctetstring('0000'O, '01'O) == 'FFFF'O",
    "f_compOctetstring('0002'O, '03'O) == 2 and f_compOctetstring('0003'O, '03'O) == 0",
    'f_substr_token("a<b>c>", "<", ">") == "b" and f_substr_token("a<b", "<", ">") == ""',
    'f_strstr("abab", "ab", 1) == 2 and f_strstr("ab", "b", -1) == -1',
    "f_convertIPAddrToBinary(\"10.0.0.1\") == '0A000001'O",
    'f_isNumber("-12ab", v) == "ab" and v == -12',
    "f_after(60.0) == 60",
    r'f_ctime_ms_UTC(86400005) == "Fri Jan 02 00:00:00.005 1970\n"',
    "f_getOctTpscts(86400, -60) == '07101032000048'O",
    'f_parseTimeFormatted("1970-01-02 00:00:01", "%F %T", true) == 86401',
    'f_parseTimeFormatted("soon", "%F", true) == -1',
    'f_getIpAddr("127.0.0.1") == "127.0.0.1" and f_getIpAddr("::1") == ""',
    r'f_TCCMessageHandling_getMessageLength(char2oct("A\r\nl: 5\r\n\r\n")) == 16',
    # The example of RFC 2617 clause 3.5.
    """f_calculateDigestResponse("dcd98b7102dd2f0e8b11d0f600bfb0c093", "0a4f113b", "Mufasa",
      "testrealm@host.com", "Circle Of Life", "MD5", "00000001", "GET", "auth", "/dir/index.html",
      "") == "6629fae49393a05397450978507c4ef1" """,
]


def test_results(ttcn):
    files = {
        f"{name}.ttcn": "".join(f"external function {each};" for each in text.split(";"))
        for name, text in MODULES.items()
    }
    imports = "".join(f"import from {name} all;" for name in MODULES)
    cases = "".join(
        f"testcase tc_{at}() runs on C {{ if ({claim}) {{ setverdict(pass) }} }}\n"
        for at, claim in enumerate(CLAIMS)
    )
    files["a.ttcn"] = f"""{imports} type component C {{ var integer v }} {cases}
    function f_after(float p) runs on C return integer {{
      timer t := p; v := f_time(); t.start; t.timeout; return f_time() - v;
    }}"""
    outcome = ttcn("run", "a.ttcn", "--simulate", files=files)
    assert list(outcome.verdicts.values()) == ["pass"] * len(CLAIMS), (
        outcome.stdout + outcome.stderr
    )
