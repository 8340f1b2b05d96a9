import shutil

import pytest

pytestmark = pytest.mark.peer


def test_a_call_with_prack_against_linphonec(lab):
    (lab.folder / ".local/share/linphone").mkdir(parents=True)
    configuration = shutil.copy(lab.files / "linphonerc", lab.folder)
    phone = lab.start("linphonec", "-c", configuration, HOME=str(lab.folder))
    phone.wait_for_port(5200)
    phone.type("soundcard use files")
    phone.wait_until(lambda: "Using wav files" in phone.output)
    test = lab.ttcn(lab.files / "phones.ttcn", "-k", "tc_prack", px_phone="lin@127.0.0.1:5200")
    phone.wait_until(lambda: "incoming call" in phone.output or test.process.poll() is not None)
    phone.type("answer")
    test.ends_with(0)


@pytest.mark.parametrize("name", ["tc_hold_and_resume", "tc_blind_transfer"])
def test_against_baresip(lab, name):
    lab.baresip("<sip:alice@127.0.0.1>;regint=0")
    lab.ttcn(lab.files / "phones.ttcn", "-k", name, px_phone="alice@127.0.0.1:5110").ends_with(0)
