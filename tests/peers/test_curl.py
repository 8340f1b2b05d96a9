import re

import pytest

from support.certificates import write_certificate

pytestmark = pytest.mark.peer

URL = "https://127.0.0.1:8443/simservs.ngn.etsi.org/users/sip%3Aalice%40ims.test/simservs.xml"
DOCUMENT = (
    '<simservs xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap">'
    '<communication-waiting active="false"/></simservs>'
)
WAITING = "/~~/simservs/communication-waiting"


@pytest.mark.parametrize("algorithm", ["MD5", "SHA-256"])
def test_curl_uses_the_xcap_server(lab, algorithm):
    certificate, key = write_certificate(lab.folder)
    script = lab.files / "xcap_server.ttcn"
    server = lab.ttcn(script, px_certificate=certificate, px_key=key, px_algorithm=algorithm)
    server.wait_until(lambda: "listening at" in server.output)

    def curl(selector, *options, user="alice:secret", status=0):
        trust = "--noproxy", "*", "--cacert", certificate, "--digest", "-u", user
        output = lab.start("curl", "-qsSig", *trust, *options, URL + selector).ends_with(status)
        return output[output.rfind("HTTP/1.1 ") :]

    def put(selector, kind, body, *options):
        content_type = f"Content-Type: application/{kind}+xml"
        return curl(selector, "-XPUT", "-H", content_type, "--data-binary", body, *options)

    created = put("", "vnd.etsi.simservs", DOCUMENT, "-H", "Expect: 100-continue")
    assert created.startswith("HTTP/1.1 201 Created")
    condition = "-H", "If-Match: " + re.search(r'ETag: (".*")', created)[1]
    active = f"{WAITING}/%40active"
    assert put(active, "xcap-att", "true", *condition).startswith("HTTP/1.1 200")
    assert put(active, "xcap-att", "false", *condition).startswith("HTTP/1.1 412")
    assert curl(f"{WAITING}%5B@active=%22true%22%5D").endswith('-waiting active="true"/>')
    assert "<schema-validation-error " in put(active, "xcap-att", "yes")
    assert "<no-parent " in put("/~~/simservs/a/b", "xcap-el", "<b/>")
    assert curl(WAITING, "-XDELETE").startswith("HTTP/1.1 200")
    assert curl(active).startswith("HTTP/1.1 404")
    assert curl("", "-H", "Host:").startswith("HTTP/1.1 400")
    server.wait_until(lambda: "a malformed HTTP request" in server.output)
    assert curl("", user="alice:guess").startswith("HTTP/1.1 403")
    assert "not the one that the password gives" in server.ends_with(1)
