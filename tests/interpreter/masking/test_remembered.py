from pyttcn.interpreter.masking import remembered
from pyttcn.interpreter.masking.signatures import Signatures

CALL = 'function f() { f_log_in("hunter2") }' + " " * remembered.LARGE


def test_a_scan_is_kept_until_a_signature_that_it_used_changes(monkeypatch):
    scans, scan = [], remembered.secrets_in_script
    monkeypatch.setattr(remembered, "secrets_in_script", lambda *a: scans.append(1) or scan(*a))

    def secrets(parameter, other=""):
        signatures = Signatures([CALL, f"function f_log_in(charstring {parameter}) {{}} {other}"])
        return [CALL[each.start : each.end] for each in remembered.secrets_in(CALL, signatures)]

    assert secrets("p_user") == []
    assert secrets("p_password") == ["hunter2"]
    assert secrets("p_password", "function f_more() {}") == ["hunter2"]
    assert len(scans) == 2
