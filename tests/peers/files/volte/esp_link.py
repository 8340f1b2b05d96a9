"""A phone's IPsec, from the kernel's TCP and UDP and scapy's ESP. It uses nothing of pyttcn.

The protected sockets are bound to a TUN device. What the kernel writes there leaves in ESP, and
what comes in ESP is written back there.
"""

import fcntl
import hmac
import os
import socket
import struct
import subprocess
import threading

from scapy.layers.inet import IP
from scapy.layers.inet6 import IPv6
from scapy.layers.ipsec import ESP, SecurityAssociation

DEVICE = "protected"


def scapy_keys(alg, ealg, ck, ik):
    """TS 33.203 annex I."""

    def salt(start):
        return hmac.digest(ck + ik, start, "sha256")[28:]

    if ealg == "aes-gcm":
        return {"crypt_algo": "AES-GCM", "crypt_key": ck + salt(b"\x59AES_GCM_SALT\0\x0c")}
    if alg == "aes-gmac":
        return {"crypt_algo": "AES-NULL-GMAC", "crypt_key": ik + salt(b"\x58AES_GMAC_SALT\0\x0d")}
    keys = {"auth_algo": "HMAC-SHA1-96", "auth_key": ik + bytes(4)}
    if alg == "hmac-md5-96":
        keys = {"auth_algo": "HMAC-MD5-96", "auth_key": ik}
    if ealg == "aes-cbc":
        keys |= {"crypt_algo": "AES-CBC", "crypt_key": ck}
    return keys


class EspLink:
    def __init__(self, own, peer):
        self.own, self.peer = own, peer
        self.family = socket.AF_INET6 if ":" in own else socket.AF_INET
        self.outward, self.inward = {}, {}
        self._ip = IPv6 if ":" in own else IP
        self._tun = os.open("/dev/net/tun", os.O_RDWR)
        fcntl.ioctl(self._tun, 0x400454CA, struct.pack("16sH22x", DEVICE.encode(), 0x1001))
        network = "2001::/16" if ":" in own else "192.0.0.0/8"
        subprocess.run(["ip", "link", "set", DEVICE, "mtu", "65000", "up"], check=True)
        subprocess.run(["ip", "route", "add", network, "dev", DEVICE], check=True)
        for name in ("all", DEVICE):
            with open(f"/proc/sys/net/ipv4/conf/{name}/rp_filter", "w") as setting:
                setting.write("0")
        self._raw = socket.socket(self.family, socket.SOCK_RAW, 50)
        self._raw.bind((own, 0))
        for job in (self._send, self._receive):
            threading.Thread(target=job, daemon=True).start()

    def socket(self, kind, port):
        made = socket.socket(self.family, kind)
        made.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, DEVICE.encode())
        made.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if kind == socket.SOCK_STREAM:  # A datagram is cut into fragments only after ESP.
            made.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 1300)
        made.bind((self.own, port))
        return made

    def add(self, ports, spi_in, spi_out, keys):
        self.inward[spi_in] = SecurityAssociation(ESP, spi_in, **keys)
        self.outward[ports] = SecurityAssociation(ESP, spi_out, **keys)

    def _send(self):
        while data := os.read(self._tun, 65535):
            if data[0] >> 4 == self._ip().version:
                packet = self._ip(data)
                association = self.outward.get(struct.unpack_from("!HH", bytes(packet.payload)))
                if association is not None:
                    self._raw.sendto(bytes(association.encrypt(packet)[ESP]), (self.peer, 0))

    def _receive(self):
        while data := self._raw.recv(65535):
            if self._ip is IPv6:
                data = bytes(IPv6(src=self.peer, dst=self.own, nh=50) / data)
            packet = self._ip(data)
            if association := self.inward.get(packet[ESP].spi):
                os.write(self._tun, bytes(association.decrypt(packet)))
