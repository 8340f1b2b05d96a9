import pytest

from pyttcn.interpreter.frontends.cli.main import execute


def test_the_command_prints_a_value_or_the_normal_encoding(tmp_path, capsysbinary):
    file = tmp_path / "bye.sip"
    file.write_bytes(b"BYE sip:a SIP/2.0\r\ns: \xff\r\ni:  x\r\n\r\n")
    assert execute(["decode", "sip", str(file)]) == 0
    printed = capsysbinary.readouterr().out.decode()
    assert printed.startswith("BYE_Request: {")
    assert 'callid := "x"' in printed
    assert execute(["decode", "sip", str(file), "--encode"]) == 0
    encoded = b"BYE sip:a SIP/2.0\r\nCall-ID: x\r\nSubject: \xff\r\n\r\n"
    assert capsysbinary.readouterr().out == encoded


def test_the_command_says_why_a_file_is_not_sip(tmp_path, capsys):
    file = tmp_path / "get.txt"
    file.write_bytes(b"GET / HTTP/1.1\r\n\r\n")
    assert execute(["decode", "sip", str(file)]) == 2
    assert "expected a request line or a status line (at offset 0)" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line_end", "encoding"),
    [("\n", "utf-8"), ("\r", "utf-8"), ("\r\n", "utf-8-sig"), ("\r\n", "utf-16"), ("\n", "utf-16")],
)
def test_the_command_reads_a_message_as_an_editor_saved_it(ttcn, line_end, encoding):
    sent = "MESSAGE sip:a@b SIP/2.0\r\nContent-Type: text/plain\r\nContent-Length: 4\r\n\r\nhi\r\n"
    files = {"sent": sent, "saved": sent.replace("\r\n", line_end).encode(encoding)}
    original = ttcn("decode", "sip", "sent", files=files)
    assert original.status == 0
    assert ttcn("decode", "sip", "saved") == original
