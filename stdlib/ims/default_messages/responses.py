"""Annexes A.2 and A.3: the responses of a UE."""

from pyttcn.stdlib.ims.default_messages.requirements import (
    ACCESS,
    GRUU,
    PLAIN_SDP,
    anyway,
    feature,
    if_present,
    mmtel,
    present,
)
from pyttcn.stdlib.ims.default_messages.tables import Requirement, Row, Table
from pyttcn.stdlib.sip.fields import reliable_number

_PANI = "P-Access-Network-Info"
_AS_IN_THE_REQUEST = tuple(
    anyway(header, "", "be that of the request")
    for header in ("Via", "From", "To", "Call-ID", "CSeq")
)

SESSION_PROGRESS = Table(
    "annex A.2.3",
    "183 Session Progress",
    lambda e: e.identity.status == 183,
    {
        "A2": "IMS security",
        "A6": "pc_VideoFeatureTag",
        "A9": "pc_GRUU",
        "A12": "pc_AudioFeatureTag",
        "A13": "cellular",
        "MTSI": "pc_MTSI",
    },
    (
        anyway("Record-Route", "", "be that of the request"),
        *_AS_IN_THE_REQUEST,
        anyway("Require", "", "have 100rel"),
        anyway("Contact", "A2 AND NOT A9", "name the UE's protected server port"),
        Row("Contact", "A9", GRUU),
        mmtel("Contact", "MTSI"),
        feature("Contact", "A6", "video"),
        feature("Contact", "A12 AND A13", "audio"),
        anyway("RSeq", "", "be present"),
        Row("Content-Type", "", PLAIN_SDP),
        Row(_PANI, "", if_present(_PANI, ACCESS)),
    ),
)

RINGING = Table(
    "annex A.2.6",
    "180 Ringing",
    lambda e: e.identity.status == 180,
    {
        "A5": "pc_SRVCC_Alerting",
        "A9": "pc_AudioFeatureTag",
        "A10": "cellular",
        "GRUU": "pc_GRUU",
    },
    (
        anyway("Record-Route", "", "be that of the request"),
        *_AS_IN_THE_REQUEST,
        Row("Require", "", Requirement(
            "have 100rel, if there is SDP",
            lambda e: not e.sdp or reliable_number(e.value) is not None)),
        anyway("Contact", "NOT GRUU", "name the UE's server port"),
        Row("Contact", "GRUU", GRUU),
        feature("Contact", "A5", "+g.3gpp.srvcc-alerting"),
        feature("Contact", "A9 AND A10", "audio"),
        anyway("RSeq", "", "be one above the last, if the response is reliable"),
        Row(_PANI, "", ACCESS),
    ),
)  # fmt: skip

OK = Table(
    "annex A.3.1",
    "200 OK",
    lambda e: e.identity.status == 200,
    {
        "A2": "INVITE, UPDATE",
        "A8": "NOT CANCEL AND NOT GIBA",
        "A9": "pc_GRUU AND registered",
        "A15": "pc_AudioFeatureTag",
        "A16": "cellular",
        "A18": "pc_VideoFeatureTag",
        "A20": "INVITE",
    },
    (
        *_AS_IN_THE_REQUEST,
        anyway("Record-Route", "A20", "be that of the request"),
        present("Contact", "A2"),
        anyway("Contact", "A2 AND NOT A9", "name the UE's server port"),
        Row("Contact", "A2 AND A9", GRUU),
        feature("Contact", "A18 AND A20", "video"),
        feature("Contact", "A2 AND A15 AND A16", "audio"),
        Row(_PANI, "A8", ACCESS),
    ),
)
