"""The user's modules and the library's of the same names, loaded in either order."""

CALLER = "import from SIP all; testcase tc() runs on UserAgent { f_open(); setverdict(pass) }"


def test_an_import_finds_the_users_module_after_the_librarys(sit, tmp_path):
    (tmp_path / "SIP_Agent.ttcn").write_text("const integer px_sip_wait := 1;")
    desk = sit()
    assert desk("import from SIP all\npx_sip_wait") == "35.0"
    assert desk("import from SIP_Agent all\npx_sip_wait") == "1"
    assert desk(":use UserAgent\nf_open()\nSIP.px_sip_wait").endswith("35.0")


def test_a_module_can_be_loaded_after_its_namesake(sit, tmp_path):
    (tmp_path / "far").mkdir()
    (tmp_path / "far" / "SIP.ttcn").write_text(CALLER)
    desk = sit()
    desk("import from SIP_Agent all\nimport from SDP all\nconst integer c := 2")
    (tmp_path / "far" / "SDP.ttcn").write_text("const integer c_far := 3;")
    assert "loaded SDP, SIP" in desk(":load far")
    assert desk("c * c_far") == "6"
    assert "PASS" in desk(":run SIP.tc")
