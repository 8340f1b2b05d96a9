"""A VoLTE phone that uses nothing of pyttcn. osmo-auc-gen is its UICC.

It takes AT commands over TCP, and prints each security association as a line of JSON.
"""

import argparse
import base64
import hashlib
import itertools
import json
import queue
import re
import socket
import struct
import subprocess
import threading
import time
from contextlib import suppress

from esp_link import EspLink, scapy_keys

DOMAIN = "ims.mnc001.mcc001.3gppnetwork.org"
USER = f"001010123456789@{DOMAIN}"
MMTEL = '+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"'
FEATURES = f"{MMTEL};+g.3gpp.smsip"
ACCESS = "P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000100001ab"
AGREEMENT = "Require: sec-agree", "Proxy-Require: sec-agree"
MEDIA_PORT = 41000
AGREED = {104: "AMR-WB/16000/1", 110: "telephone-event/16000"}
OFFERED = {104: AGREED[104], 102: "AMR/8000/1", 110: AGREED[110], 111: "telephone-event/8000"}
numbers = itertools.count(1)


def header(message, name):
    return ", ".join(re.findall(rf"(?im)^{name}: *(.*?)\r$", message))


def md5(*parts):
    octets = (each if isinstance(each, bytes) else each.encode() for each in parts)
    return hashlib.md5(b":".join(octets)).hexdigest()


def build(lines, body=""):
    kind = ["Content-Type: application/sdp"] if body else []
    return "\r\n".join([*lines, *kind, f"Content-Length: {len(body)}", "", body])


def in_background(job, *arguments):
    threading.Thread(target=job, args=arguments, daemon=True).start()


class Phone:
    def __init__(self, options):
        self.options = options
        self.link = EspLink(options.own, options.pcscf)
        self.host, self.pcscf = (f"[{e}]" if ":" in e else e for e in (options.own, options.pcscf))
        self.events = queue.Queue()
        self.set_aside = []
        self.is_registered, self.media_to, self.version = False, None, 0

    # ---- Transport. A message comes with a function that sends back.

    def read_stream(self, connection):
        def send(text):
            connection.sendall(text.encode())

        def read():
            with suppress(OSError), connection, connection.makefile("rb") as stream:
                while line := stream.readline():
                    while not line.endswith(b"\r\n\r\n") and (more := stream.readline()):
                        line += more
                    size = int(header(line.decode(), "Content-Length") or 0)
                    self.events.put(((line + stream.read(size)).decode(), send))

        in_background(read)
        return send

    def read_datagrams(self, receiving, sending, port):
        def send(text):
            sending.sendto(text.encode(), (self.options.pcscf, port))

        def read():
            while data := receiving.recv(65535):
                self.events.put((data.decode(), send))

        in_background(read)
        return send

    def open_unprotected(self):
        is_tcp = self.options.first == "TCP"
        made = socket.socket(self.link.family, socket.SOCK_STREAM if is_tcp else socket.SOCK_DGRAM)
        made.bind((self.options.own, 0))
        self.port, self.transport = made.getsockname()[1], self.options.first
        made.connect((self.options.pcscf, 5060))
        self.send = self.read_stream(made) if is_tcp else self.read_datagrams(made, made, 5060)

    def open_protected(self, client, server, theirs):
        def accept(listener):
            while True:
                self.read_stream(listener.accept()[0])

        if self.options.contact != "closed":
            listener = self.link.socket(socket.SOCK_STREAM, server)
            listener.listen()
            in_background(accept, listener)
        datagrams = [self.link.socket(socket.SOCK_DGRAM, port) for port in (server, client)]
        self.send = self.read_datagrams(*datagrams, theirs)
        self.port, self.transport = server, self.options.transport
        if self.transport == "TCP":
            connection = self.link.socket(socket.SOCK_STREAM, client)
            connection.connect((self.options.pcscf, theirs))
            self.send = self.read_stream(connection)

    def take(self, pattern):
        """The next message or command that matches. Others wait for their turn."""
        while not (found := [e for e in self.set_aside if re.match(pattern, e[0], re.DOTALL)]):
            self.set_aside.append(self.events.get())
        self.set_aside.remove(found[0])
        return found[0]

    # ---- Messages

    def contact(self):
        by_tcp = self.transport == "TCP" and self.options.contact != "plain"
        return f"Contact: <sip:{self.host}:{self.port}{';transport=tcp' * by_tcp}>;{FEATURES}"

    def request(self, method, uri, dialog, *lines, body=""):
        dialog["cseq"] += method != "ACK"
        number = dialog["invite"] if method == "ACK" else dialog["cseq"]
        via = f"SIP/2.0/{self.transport} {self.host}:{self.port};branch=z9hG4bK{next(numbers)}"
        head = [f"{method} {uri} SIP/2.0", f"Via: {via};rport", "Max-Forwards: 70"]
        head += [
            f"{name}: {dialog[name]}" for name in ("From", "To", "Call-ID", "Route") if dialog[name]
        ]
        head += [f"CSeq: {number} {method}", *lines]
        if method != "ACK":
            head += [*AGREEMENT, *self.verify, ACCESS]
        self.send(self.as_sent(method, build(head, body)))

    def as_sent(self, method, text):
        """An INVITE is padded to 3,000 bytes."""
        filler = "x" * (3000 - len(text) - len("\r\nSubject: "))
        return text.replace("\r\n", f"\r\nSubject: {filler}\r\n", method == "INVITE")

    def response_to(self, method, status=r"[2-6]\d\d"):
        return self.take(rf"SIP/2.0 {status} .*\nCSeq: \d+ {method}")[0]

    def respond(self, event, status, *lines, body=""):
        request, send = event
        copied = re.findall(r"(?m)^((?:Via|Record-Route|From|Call-ID|CSeq):.*)\r", request)
        to = header(request, "To") + ";tag=callee" * ("tag=" not in header(request, "To"))
        send(build([f"SIP/2.0 {status}", *copied, f"To: {to}", ACCESS, *lines], body))

    def new_dialog(self, local, remote, route):
        number = next(numbers)
        fields = f"<{local}>;tag={number}", f"<{remote}>", f"{number}@phone", route
        return dict(zip(("From", "To", "Call-ID", "Route"), fields, strict=True), cseq=0)

    def sdp(self, local, remote, *more, formats=AGREED, strength="mandatory"):
        self.version += 1
        self.format = next(iter(formats))
        where = f"IN IP{6 if ':' in self.host else 4} {self.options.own}"
        lines = ["v=0", f"o=- 7 {self.version} {where}", "s=-", f"c={where}", "b=AS:41", "t=0 0"]
        lines += [f"m=audio {MEDIA_PORT} RTP/AVP {' '.join(map(str, formats))}"]
        lines += ["b=AS:41", "b=RS:600", "b=RR:2000"]
        for number, codec in formats.items():
            settings = "mode-change-capability=2;max-red=220" if "AMR" in codec else "0-15"
            lines += [f"a=rtpmap:{number} {codec}", f"a=fmtp:{number} {settings}"]
        lines += [f"a=curr:qos local {local}", f"a=curr:qos remote {remote}"]
        lines += ["a=des:qos mandatory local sendrecv", f"a=des:qos {strength} remote sendrecv"]
        return "\r\n".join([*lines, *more, "a=sendrecv", "a=ptime:20", "a=maxptime:240", ""])

    # ---- Registration

    def uicc(self, nonce):
        """The sequence number follows from AUTN, and then AUTN must come out the same."""

        def run(sqn):
            command = ["osmo-auc-gen", "-3", *self.options.uicc.split(), "-r", octets[:16].hex()]
            command += ["-f", octets[22:24].hex(), "-s", str(sqn)]
            text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            found = dict(re.findall(r"(?m)^(\w+):\s+(\w+)$", text))
            values = [bytes.fromhex(found[name]) for name in ("AUTN", "RES", "CK", "IK")]
            return int(found["SQN"]), *values

        octets = base64.b64decode(nonce)
        used, autn, *_ = run(64)
        sqn = int.from_bytes(autn[:6]) ^ used ^ int.from_bytes(octets[16:22])
        _, autn, *keys = run(sqn + 64 - used)  # With XOR, it uses the number before the given one.
        assert autn == octets[16:32], "the network is not authentic"
        return keys

    def send_register(self, expires):
        lines = self.contact(), f"Expires: {expires}", "Supported: path, gruu", self.offer
        credentials = f'username="{USER}",realm="{DOMAIN}",uri="sip:{DOMAIN}",{self.credentials}'
        lines += (f"Authorization: Digest {credentials}",)
        self.request("REGISTER", f"sip:{DOMAIN}", self.registration, *lines)

    def register(self):
        alg, ealg = self.options.algorithms.split("/")
        client, spi = 16000 + 2 * next(numbers), 20000 + 2 * next(numbers)
        start = f"ipsec-3gpp;prot=esp;mod=trans;spi-c={spi};spi-s={spi + 1};port-c={client};"
        start += f"port-s={client + 1}"
        # Annex A of TS 34.229-1 has every UE offer the second.
        self.offer = f"Security-Client: {start};alg={alg};ealg={ealg}, {start};alg=hmac-sha-1-96"
        self.registration = self.new_dialog(f"sip:{USER}", f"sip:{USER}", "")
        self.verify, self.credentials = [], 'nonce="",response=""'
        self.open_unprotected()
        self.send_register(self.options.expires)
        challenge = self.response_to("REGISTER")
        nonce = re.search('nonce="(.*?)"', challenge)[1]
        res, ck, ik = self.uicc(nonce)
        chosen = header(challenge, "Security-Server")
        theirs = {name: int(value) for name, value in re.findall(r"(\w+-[cs])=(\d+)", chosen)}
        keys = scapy_keys(alg, ealg, ck, ik)
        self.link.add((client, theirs["port-s"]), spi, theirs["spi-s"], keys)
        self.link.add((client + 1, theirs["port-c"]), spi + 1, theirs["spi-c"], keys)
        spis = [spi, spi + 1, theirs["spi-c"], theirs["spi-s"]]
        print(json.dumps({"spis": spis, **keys}, default=bytes.hex), flush=True)
        self.open_protected(client, client + 1, theirs["port-s"])
        ends = md5(USER, DOMAIN, res), md5("REGISTER", f"sip:{DOMAIN}")
        response = md5(ends[0], nonce, "00000001", "0a4f", "auth", ends[1])
        self.credentials = f'nonce="{nonce}",response="{response}",algorithm=AKAv1-MD5,qop=auth,'
        self.credentials += 'nc=00000001,cnonce="0a4f"'
        self.credentials += "".join(f",{each}" for each in re.findall('opaque=".*?"', challenge))
        self.verify = [f"Security-Verify: {chosen}"]
        self.send_register(self.options.expires)
        ok = self.response_to("REGISTER")
        self.is_registered = True
        self.identity = re.search("<(.*?)>", header(ok, "P-Associated-URI"))[1]
        self.route = f"<sip:{self.pcscf}:{theirs['port-s']};lr>, {header(ok, 'Service-Route')}"
        dialog = self.new_dialog(self.identity, self.identity, self.route)
        lines = self.contact(), "Event: reg", "Expires: 600000", "Accept: application/reginfo+xml"
        self.request("SUBSCRIBE", self.identity, dialog, *lines)
        self.response_to("SUBSCRIBE")
        self.respond(self.take("NOTIFY"), "200 OK")

    def deregister(self):
        """It drops its associations at once, so the 200 may never be acknowledged."""
        self.send_register(0)
        self.response_to("REGISTER")
        self.link.outward.clear()
        self.link.inward.clear()
        self.is_registered = False

    # ---- Calls

    def dial(self, uri):
        call = self.call = self.new_dialog(self.identity, uri, self.route)
        lines = (
            self.contact(),
            "Supported: 100rel, precondition, timer",
            f"Accept-Contact: *;{MMTEL}",
        )
        lines += "Accept: application/sdp, application/3gpp-ims+xml", "P-Early-Media: supported"
        lines += ("P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel",)
        self.request(
            "INVITE",
            uri,
            call,
            *lines,
            body=self.sdp("none", "none", formats=OFFERED, strength="optional"),
        )
        call["invite"] = call["cseq"]
        progress = self.response_to("INVITE", "183")
        call["To"] = header(progress, "To")
        call["uri"] = re.search("<(.*?)>", header(progress, "Contact"))[1]
        call["Route"] = ", ".join(reversed(header(progress, "Record-Route").split(", ")))
        self.acknowledge(progress)
        lines = self.contact(), "Require: precondition"
        self.request("UPDATE", call["uri"], call, *lines, body=self.sdp("sendrecv", "sendrecv"))
        self.response_to("UPDATE")
        self.acknowledge(self.response_to("INVITE", "180"))
        self.response_to("INVITE")
        self.request("ACK", call["uri"], call)
        self.start_media(progress)

    def acknowledge(self, response):
        rack = f"RAck: {header(response, 'RSeq')} {header(response, 'CSeq')}"
        self.request("PRACK", self.call["uri"], self.call, rack)
        self.response_to("PRACK")

    def ring(self, invite):
        offered = re.findall(r"rtpmap:(\d+) (\S+/16000\S*)", invite[0])
        formats = {int(number): codec for number, codec in offered}
        answer = self.sdp("none", "none", "a=conf:qos remote sendrecv", formats=formats)
        lines = self.contact(), "Require: 100rel, precondition", "RSeq: 1"
        self.respond(invite, "183 Session Progress", *lines, body=answer)
        self.respond(self.take("PRACK"), "200 OK")
        answer = self.sdp("sendrecv", "sendrecv", formats=formats)
        self.respond(self.take("UPDATE"), "200 OK", lines[0], "Require: precondition", body=answer)
        self.respond(invite, "180 Ringing", self.contact())
        self.take("ATA")
        self.respond(invite, "200 OK", self.contact())
        self.take("ACK")
        self.start_media(invite[0])

    def start_media(self, message):
        self.media_to = int(re.search(r"m=audio (\d+)", message)[1])

    def send_media(self):
        rtp, rtcp = (socket.socket(self.link.family, socket.SOCK_DGRAM) for _ in range(2))
        rtp.bind((self.options.own, MEDIA_PORT))
        rtcp.bind((self.options.own, MEDIA_PORT + 1))
        report = struct.pack("!BBHIBBHI", 0x80, 201, 1, 7, 0x81, 202, 2, 7) + b"\1\1a\0"
        for count in itertools.count():
            time.sleep(0.02)
            if port := self.media_to:
                start = struct.pack("!BBHII", 0x80, self.format, count, 320 * count, 7)
                rtp.sendto(start + b"\xf0\x40" + bytes(16), (self.options.pcscf, port))
                if count % 10 == 0:
                    rtcp.sendto(report, (self.options.pcscf, port + 1))

    # ---- The user

    def take_commands(self):
        """Unsolicited result codes come before each result, as they may on a real modem."""
        listener = socket.create_server((self.options.own, 5555), family=self.link.family)
        print("ready", flush=True)
        while True:
            with suppress(OSError), listener.accept()[0] as terminal:
                while line := terminal.recv(999).decode():
                    self.events.put((line, None))
                    terminal.sendall(b"\r\n+CEREG: 1\r\n\r\nNO CARRIER\r\n\r\nOK\r\n")

    def run(self):
        in_background(self.take_commands)
        in_background(self.send_media)
        while True:
            event = self.take("AT|INVITE|BYE")
            if "SWITCH_ON" in event[0]:
                self.register()
            elif "SWITCH_OFF" in event[0] and self.is_registered:
                self.deregister()
            elif event[0].startswith("AT+CDU"):
                self.dial(event[0].split('"')[1])
            elif event[0].startswith("AT+CHUP"):
                self.media_to = None
                self.request("BYE", self.call["uri"], self.call)
                self.response_to("BYE")
            elif event[0].startswith("INVITE"):
                self.ring(event)
            elif event[0].startswith("BYE"):
                self.media_to = None
                self.respond(event, "200 OK")


def read_options():
    parser = argparse.ArgumentParser()
    parser.add_argument("own")
    parser.add_argument("pcscf")
    parser.add_argument("--uicc", required=True, help="options for osmo-auc-gen")
    parser.add_argument("--algorithms", default="hmac-sha-1-96/aes-cbc")
    parser.add_argument("--expires", default="600000")
    parser.add_argument("--first", default="UDP", help="the transport of the first REGISTER")
    parser.add_argument("--transport", default="TCP", help="that of its protected requests")
    parser.add_argument("--contact", default="tcp", choices=["tcp", "plain", "closed"])
    return parser.parse_args()


if __name__ == "__main__":
    Phone(read_options()).run()
