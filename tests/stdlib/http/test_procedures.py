import socket
import threading
from pathlib import Path

import pytest

from support.certificates import write_certificate

EXCHANGES = Path(__file__).with_name("exchanges.ttcn")
FAILURES = {
    "tc_wrong_password": "not the one that the password gives",
    "tc_count_used_twice": "nonce count 00000001 is not above",
    "tc_other_target": "uri of the credentials",
    "tc_wrong_proof": "rspauth",
    "tc_wrong_name": "bad certificate",
    "tc_other_request": "PUT /a?b does not match",
    "tc_wrong_k": "the MAC in the BSF's challenge is wrong",
    "tc_wrong_impi": "not the IMPI b@test",
    "tc_wrong_naf": "the URL's host is naf.test",
    "tc_wrong_naf_key": "not the one that the password gives",
}
CLIENT = """
import from HTTP all;
modulepar charstring px_url;
testcase tc() runs on HttpAgent {
  var HttpResponse response;
  var HttpFailure failure;
  map(self:http, system:http);
  http.send(m_http_request("GET", px_url));
  alt {
    [] http.receive(HttpResponse:?) -> value response { log(f_http_text(response.body)) }
    [] http.receive(HttpFailure:?) -> value failure { log(failure.reason, " ", failure.data) }
  }
}
"""


def test_digest_tls_and_gba(ttcn):
    certificate, key = write_certificate(ttcn.folder)
    run = ttcn("run", EXCHANGES, f"-ppx_certificate={certificate}", f"-ppx_key={key}")
    assert run.report, run.stderr
    assert len(run.verdicts) == len(FAILURES) + 3
    for name, verdict in run.verdicts.items():
        words = FAILURES.get(name.partition(".")[2], "")
        assert verdict == ("fail" if words else "pass"), run.stdout
        assert words in run.reasons[name]


@pytest.mark.parametrize(
    ("answer", "logged"),
    [
        (b"HTTP/1.0 200 OK\r\n\r\nto the end", ["to the end"]),
        (b"SIP/2.0\r\n\r\n", ["malformed HTTP response", "'5349502F322E300D0A0D0A'O"]),
        (b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nab", ["no whole response", "6162'O"]),
        (b"", ["no response from 127.0.0.1"]),
    ],
)
def test_whatever_a_server_says_reaches_the_test(ttcn, answer, logged):
    def serve():
        with listener.accept()[0] as connection:
            connection.recv(4096)
            connection.sendall(answer)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        run = ttcn("run", "t.ttcn", f"-ppx_url={url}", files={"t.ttcn": CLIENT})
    assert [words for words in logged if words not in run.stdout] == [], run.stdout + run.stderr
