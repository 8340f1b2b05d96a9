import pytest

from support.certificates import write_certificate

pytestmark = pytest.mark.peer


def test_a_call_with_prack_against_linphonec(lab):
    phone = lab.linphonec()
    test = lab.ttcn(lab.files / "phones.ttcn", "-k", "tc_prack", px_phone="lin@127.0.0.1:5200")
    test.wait_until(lambda: "acknowledged" in test.output)  # once answered, it refuses PRACK
    phone.type("answer")
    test.ends_with(0)


def test_a_session_timer_after_422_against_linphonec(lab):
    timer = "session_expires_enabled=1\nsession_expires_value=120\nsession_expires_min_value=120\n"
    phone = lab.linphonec(timer)
    options = "-k", "tc_session_timer", "-v"
    test = lab.ttcn(lab.files / "phones.ttcn", *options, px_phone="lin@127.0.0.1:5200")
    test.wait_until(lambda: "ringing" in test.output)
    phone.type("answer")
    assert ": 422" in test.ends_with(0)


@pytest.mark.parametrize(
    "name", ["tc_hold_and_resume", "tc_offers_on_request", "tc_blind_transfer"]
)
def test_against_baresip(lab, name):
    lab.baresip("<sip:alice@127.0.0.1>;regint=0")
    lab.ttcn(lab.files / "phones.ttcn", "-k", name, px_phone="alice@127.0.0.1:5110").ends_with(0)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_baresip_registers_at_our_server_and_takes_a_call(lab, transport):
    test = lab.ttcn(lab.files / "phones.ttcn", "-k", "tc_registrar_calls_the_phone")
    test.wait_for_port(5070)
    lab.baresip(f"<sip:alice@127.0.0.1:5070;transport={transport}>;auth_pass=secret;regint=600")
    test.ends_with(0)


def test_linphonec_calls_holds_and_hangs_up(lab):
    phone = lab.linphonec()
    test = lab.ttcn(lab.files / "phones.ttcn", "-k", "tc_the_phone_calls_holds_and_hangs_up")
    test.wait_for_port(5070)
    phone.type("call sip:bob@127.0.0.1:5070")
    test.wait_until(lambda: "answered" in test.output)
    phone.type("pause")
    test.wait_until(lambda: "held" in test.output)
    phone.wait_until(lambda: "is now paused" in phone.output)
    phone.type("resume")
    test.wait_until(lambda: "resumed" in test.output)
    phone.type("terminate all")
    test.ends_with(0)


def test_linphonec_gets_488_for_an_offer_with_nothing_in_common(lab):
    phone = lab.linphonec()
    test = lab.ttcn(lab.files / "phones.ttcn", "-k", "tc_the_phone_has_no_codec_of_ours")
    test.wait_for_port(5070)
    phone.type("call sip:bob@127.0.0.1:5070")
    assert "INVITE was refused with 488: the peer's offer has no codec" in test.ends_with(1)


@pytest.mark.parametrize(
    ("target", "transport"),
    [
        ("sip:alice@127.0.0.1:5110", "tcp"),
        ("sip:alice@127.0.0.1:5110;transport=tcp", ""),
        ("sip:alice@127.0.0.1:5111", "tls"),
        ("sips:alice@127.0.0.1:5111", ""),
    ],
)
def test_a_call_to_baresip(lab, target, transport):
    write_certificate(lab.folder)
    lab.join_certificate()
    settings = "sip_cafile ./peer.pem", "sip_certificate ./both.pem"
    lab.baresip("<sip:alice@127.0.0.1>;regint=0", "127.0.0.1", *settings)
    lab.ttcn(
        lab.files / "streams.ttcn", "-k", "tc_call", px_target=target, px_transport=transport
    ).ends_with(0)


def test_a_call_from_linphonec(lab):
    phone = lab.linphonec()
    test = lab.ttcn(lab.files / "streams.ttcn", "-k", "tc_hang_up_on_the_caller")
    test.wait_for_port(5070)
    phone.type("call sip:bob@127.0.0.1:5070;transport=tcp")
    test.ends_with(0)
