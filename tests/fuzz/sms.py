"""Short messages: the relay and the transfer layer."""

from fuzz.codec_rules import check_codec, samples_of

from pyttcn.stdlib.sms import codec


def seeds():
    return map(bytes.fromhex, samples_of("sms/test_sms.py")["SAMPLES"].values())


def check(data):
    check_codec(data, codec.decode, codec.encode, "SMS_Types.RpMessage")
