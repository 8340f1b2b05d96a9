def test_a_configuration_is_checked_by_itself(ttcn):
    files = {
        "good.cfg": "[MODULE_PARAMETERS]\nAny.px := 1\n",
        "bad.cfg": "[EXECUTE]\nA.tc\n[NOPE]\n",
    }
    assert ttcn("check", "good.cfg", files=files).status == 0
    refused = ttcn("check", "--syntax-only", "good.cfg", "bad.cfg")
    assert refused.status == 2
    assert "bad.cfg:3:1: error:" in refused.stderr


def test_an_import_from_asn1_is_not_supported(ttcn):
    outcome = ttcn("check", "a.ttcn", files={"a.ttcn": 'import from B language "ASN.1:1997" all'})
    assert outcome.status == 2
    assert "a.ttcn:1:13: error: not supported: importing from ASN.1" in outcome.stderr


def test_a_return_that_uses_a_broken_definition_is_not_missed(ttcn):
    text = "function f() return integer { log(; }\nfunction g() return integer { return f() }\n"
    outcome = ttcn("check", "a.ttcn", files={"a.ttcn": text})
    assert outcome.stderr.count("error:") == 1
