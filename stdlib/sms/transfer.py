"""The six TPDUs of TS 23.040 clause 9.2.2. Only the relay message tells which one a type means."""

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.sms import elements
from pyttcn.stdlib.transport.octets import Layout, Reader, Record, chosen, pack, pack_counted

_TYPES = {
    **{"deliver": 0, "submit": 1, "statusReport": 2},
    **{"deliverReport": 0, "submitReport": 1, "command": 2},
}
_CARRIED = {
    ("rpData", True): ("submit", "command"),
    ("rpData", False): ("deliver", "statusReport"),
    ("rpAck", True): ("deliverReport",),
    ("rpAck", False): ("submitReport",),
    ("rpError", True): ("deliverReport",),
    ("rpError", False): ("submitReport",),
}
"""By the relay message, and whether it comes from the phone."""

_FIRST_OCTETS: dict[str, Layout] = {
    "submit": {
        **{"replyPath": 1, "hasHeader": 1, "statusReportRequest": 1},
        **{"validityFormat": 2, "rejectDuplicates": 1, "type": 2},
    },
    "deliver": {
        **{"replyPath": 1, "hasHeader": 1, "statusReportIndication": 1, "_4": 1},
        **{"loopPrevention": 1, "noMoreMessages": 1, "type": 2},
    },
    "statusReport": {
        **{"_7": 1, "hasHeader": 1, "answersCommand": 1, "_4": 1},
        **{"loopPrevention": 1, "noMoreMessages": 1, "type": 2},
    },
    "command": {"_7": 1, "hasHeader": 1, "statusReportRequest": 1, "_4": 3, "type": 2},
    "submitReport": {"_7": 1, "hasHeader": 1, "_5": 4, "type": 2},
    "deliverReport": {"_7": 1, "hasHeader": 1, "_5": 4, "type": 2},
}
_FIELDS = {
    "submit": "messageReference destination protocolId codingScheme validity userData",
    "deliver": "originator protocolId codingScheme timestamp userData",
    "statusReport": "messageReference recipient timestamp dischargeTime status "
    "indicator protocolId codingScheme userData",
    "command": "messageReference protocolId commandType messageNumber destination commandData",
    "submitReport": "failureCause indicator timestamp protocolId codingScheme userData",
    "deliverReport": "failureCause indicator protocolId codingScheme userData",
}
"""What follows the first octet. A field that no other table names is a number of one octet."""
_ADDRESSES = ("destination", "originator", "recipient")
_TIMES = ("timestamp", "dischargeTime")
_INDICATED = {"protocolId": 1, "codingScheme": 2, "userData": 4}
"""The bits of TP-PI (clause 9.2.3.27)."""
_VALIDITIES = ("", "enhanced", "relative", "absolute")


def read(reader: Reader, carrier: str, from_phone: bool) -> Record:
    first = reader.take(1, "the TPDU")
    allowed = _CARRIED[carrier, from_phone]
    kind = next((each for each in allowed if _TYPES[each] == first[0] & 3), None)
    if kind is None:
        raise DecodeError(f"TP-MTI is {first[0] & 3}, but only {' or '.join(allowed)} fits here")
    value = Reader(first).fields(_FIRST_OCTETS[kind], "the TPDU")
    del value["type"]
    has_header = kind != "command" and value.pop("hasHeader")
    validity = _VALIDITIES[value.pop("validityFormat", 0)]
    absent = {"failureCause"} if carrier != "rpError" else set()
    for name in _FIELDS[kind].split():
        if name in absent:
            continue
        if name == "indicator":
            bits = _read_indicator(reader) if reader.left or kind != "statusReport" else 0
            absent |= {field for field, bit in _INDICATED.items() if not bits & bit}
        elif name == "validity":
            value.update({name: _read_validity(reader, validity)} if validity else {})
        elif name == "userData":
            value[name] = elements.read_user_data(reader, value.get("codingScheme", 0), has_header)
        elif name == "commandData":
            value[name] = reader.counted(name).rest()
        elif name in _ADDRESSES:
            value[name] = elements.read_tp_address(reader, name)
        elif name in _TIMES:
            value[name] = elements.read_time(reader, name)
        else:
            value[name] = reader.number(1, name)
    reader.finish("the TPDU")
    return {kind: value}


def write(tpdu: Record) -> bytes:
    kind, value = chosen(tpdu)
    if kind == "raw":
        return bytes(value)
    flags = {
        "type": _TYPES[kind],
        "hasHeader": "header" in value.get("userData", {}),
        "validityFormat": _VALIDITIES.index(next(iter(value.get("validity", [""])))),
    }
    data = pack({**flags, **value}, _FIRST_OCTETS[kind])
    for name in _FIELDS[kind].split():
        if name == "indicator":
            bits = sum(bit for field, bit in _INDICATED.items() if field in value)
            data += bytes([bits]) if bits or kind != "statusReport" else b""
        elif name not in value:
            continue
        elif name == "validity":
            data += _write_validity(value[name])
        elif name == "userData":
            data += elements.write_user_data(value[name], value.get("codingScheme", 0))
        elif name == "commandData":
            data += pack_counted(value[name], name)
        elif name in _ADDRESSES:
            data += elements.write_tp_address(value[name])
        elif name in _TIMES:
            data += elements.write_time(value[name])
        else:
            data += pack(value, {name: 8})
    return data


def _read_indicator(reader: Reader) -> int:
    first = last = reader.number(1, "TP-PI")
    while last & 0x80:
        last = reader.number(1, "an extension of TP-PI")
    return first


def _read_validity(reader: Reader, form: str) -> Record:
    if form == "absolute":
        return {form: elements.read_time(reader, "validity")}
    return {
        form: reader.number(1, "validity") if form == "relative" else reader.take(7, "validity")
    }


def _write_validity(validity: Record) -> bytes:
    form, period = chosen(validity)
    if form == "absolute":
        return elements.write_time(period)
    return pack(validity, {form: 8}) if form == "relative" else bytes(period)
