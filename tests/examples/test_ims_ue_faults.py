"""Each fault of the UE suite's stand-in fails its test cases, for the reason that it should."""

import csv
import re
from collections import Counter

import pytest

from support.etsi_suites import EXAMPLES
from support.tampering.annex_a import bench

SUITE = EXAMPLES / "ims_ue"
FAULTS = list(csv.DictReader((SUITE / "faults.csv").read_text().splitlines()))

REASONS = {
    "wrong_aka_response": "Step 6 (REGISTER): Authorization must answer the challenge",
    "no_security_verify": "Step 6 (REGISTER): Security-Verify must have ipsec-3gpp",
    "register_unprotected": "Step 6 (REGISTER): Contact must name no protected port",
    "no_reg_subscription": "Step 8 (SUBSCRIBE): the UE must subscribe to the event reg",
    "late_refresh": "Step 9 (REGISTER): the UE must register again when half of 120 s",
    "late_long_refresh": "must register again 600 s before the end of 1800 s",
    "deregister_with_expiry": "must ask for an expiry of 0",
    "ignore_min_expires": "Step 3 (REGISTER): the expiry must be at least Min-Expires",
    "answer_bad_mac": "must have an empty response",
    "same_security_client": "must have new SPIs",
    "wrong_auts": "must have a valid auts",
    "resubscribe_at_once": "must not subscribe again before Retry-After",
    "resubscribe_with_old_call_id": "Call-ID must differ",
    "register_when_rejected": "must not register again",
    "ignore_shortening": "Step 3 (REGISTER): the UE must register again when half",
    "redial_at_once": "must not try again before Retry-After",
    "refresh_for_restoration": "must come to the unprotected port",
    "no_preconditions": "must have segmented QoS preconditions",
    "no_service_route": "Step 2 (INVITE): Route must have",
    "no_media": "Step 13a (media): media does not flow",
    "ring_early": "must not alert or answer before the preconditions",
    "ring_before_update": "Step 7 (UPDATE): the UE must not alert before the preconditions",
    "response_unprotected": "must use the security associations",
    "ignore_remote_resources": "the present and the agreed QoS status",
    "no_video_feedback": "video must have a=rtcp-fb",
    "no_video_media": "video: media does not flow",
    "video_refused": "must be video, with a port other than 0",
    "evs_last": "must list EVS, AMR-WB and AMR",
    "evs_declined": "the answer must list EVS first",
    "send_first_offered": "RTP must have a payload type of offer and answer",
    "ignore_format_parameters": "to fit the offer",
    "oip_stays_off": "OIP must be active",
    "oir_not_restricted": "OIR must be active, and restrict",
    "no_privacy": "Privacy must have id or header",
    "tip_stays_off": "TIP must be active",
    "tir_not_restricted": "TIR must be active, and restrict",
    "privacy_only_in_200": "Privacy must have id in the 183",
    "forward_only_when_busy": "a rule with no condition must forward",
    "forward_always": "a rule with the condition",
    "ignore_new_fork": "Step 14 (PRACK)",
    "forwarding_stays_on": "no active rule may forward",
    "forward_elsewhere": "must forward to sip:user@domain.com",
    "hold_with_sendrecv": "no offer came, only a request that changes nothing",
    "no_rtcp_on_hold": "RTCP must go on during a hold",
    "hold_audio_only": "video must have the same direction as audio",
    "accept_hold_with_sendrecv": "the answer to a hold must be recvonly",
    "media_on_hold": "RTP goes on, but must have stopped",
    "bar_everybody": "must bar every caller but",
    "bar_at_home_too": "calls when roaming, and only then",
    "barring_allows": "calls when roaming, and only then",
    "mwi_without_accept": "Accept must have application/simple-message-summary",
    "ignore_remote_target": "Step 14 (BYE): the Request-URI",
    "refer_other_user": "Step 2 (REFER): Refer-To",
    "refer_at_factory": "Step 2 (REFER): the Request-URI",
    "one_party_invited": "Step 27 (REFER): the UE must ask the focus",
    "conference_without_video": "must be video, with a port other than 0",
    "target_not_held": "Step 17 (INVITE or UPDATE): the UE must hold",
    "no_replaces": "Step 21 (REFER): Refer-To must have a Replaces",
    "replaces_tags_swapped": "Step 21 (REFER): Replaces must name the dialog with the target",
    "no_require_replaces": "Step 21 (REFER): Refer-To must have Require=replaces",
    "refer_to_contact": "Step 21 (REFER): Refer-To, as the target's public address",
    "wrong_referred_by": "Step 21 (REFER): Referred-By",
    "refer_without_privacy": "Step 21 (REFER): Privacy must have user",
    "refer_unprotected": "Step 21 (REFER): Via must name the UE's protected server port",
    "bye_before_transfer_ends": "must keep the call with sip:User-C",
    "transfer_bye_without_route": "Step 33 (BYE, optional): Route must have",
    "replaces_early_only": "Step 21 (REFER): Replaces must not be early-only",
    "route_set_reversed": "Step 21 (REFER): Route must have",
    "response_to_somebody_else": "Step 24 (200 OK): To, as in the request",
    "ringing_with_new_tag": "Step 9 (180 Ringing): To must have the same tag",
    "answer_before_user_acts": "must let the call wait for its user",
    "no_alert_info": "Step 9 (180 Ringing): Alert-Info must have <urn:alert:service:call-waiting>",
    "wrong_alert_info": "but it is <urn:alert:service:normal>",
    "busy_for_second_call": "486 Busy Here",
    "bye_before_user_acts": "Step 11a (the user ends the first call and answers): the UE must",
    "keep_first_call": "Step 14 (BYE): the UE must end its first call",
    "bye_unprotected": "Step 14 (BYE): Via must name the UE's protected server port",
    "cancel_answered_with_486": "486 Busy Here, not 487",
    "cancel_ends_both_calls": "must keep its first call",
    "wrong_gba_key": "is not authentic",
    "no_gba_token": "must have the token 3gpp-gba",
    "own_mode_set": "mode-set for AMR-WB",
    "video_line_deleted": "must stay in the SDP, with port 0",
    "video_after_removal": "RTP goes on, but must have stopped",
    "wrong_service_centre": "for the service centre",
    "wrong_rp_reference": "RP-ACK with the reference",
    "no_sos_parameter": "Contact must have the parameter sos",
    "no_location": "Geolocation",
    "stale_location": "Geolocation must be absent",
    "emergency_ends_other_call": "must keep the call with sip:User-B",
    "giba_with_credentials": "Authorization must be absent",
    "ignore_alternative_service": "Step 5 (REGISTER): no REGISTER",
    "sos_in_normal_registration": "Via must name the UE's protected server port",
    "no_anonymous_call": "must call without a registration",
    "named_without_registration": "From must be a SIP URI with the name Anonymous",
    "no_instance_id": "+sip.instance with the IMEI",
    "no_emergency_refresh": "the UE must register again",
    "deregistration_ends_emergency": "must keep its emergency call",
    "idle_emergency_refresh": "must neither refresh nor end",
    "no_early_media": "P-Early-Media must have supported",
    "media_to_last_early_dialog": "Step 16 (media, to the callee only)",
    "no_session_refresh": "must refresh the session before it expires",
    "ignore_min_se": "Min-SE must have 94",
    "no_session_expiry": "must end a session that has expired",
    "refresh_without_timer": "must neither refresh nor end a session",
    "no_session_expires": "Session-Expires is required",
    "no_refresher": "must have refresher=uac",
    "update_not_allowed": "must be a re-INVITE",
    "caller_must_refresh": "must have refresher=uas",
    "no_access_point": "i-wlan-node-id",
    "never_has_resources": "on a WLAN, the offer must have",
    "other_access_in_bye": "P-Access-Network-Info must name",
    "no_cell": "utran-cell-id-3gpp",
}


@pytest.mark.parametrize(
    ("fault", "case"),
    [
        pytest.param(row["fault"], row["testcase"], marks=[pytest.mark.slow] if place % 4 else [])
        for place, row in enumerate(FAULTS)
    ],
)
def test_a_fault_fails_its_test_case_and_the_reason_names_the_rule(fault, case):
    # The monitor would be first to notice some of them, and hide whether the step does.
    verdict, reason = bench(f"px_fault={fault}", "px_sip_monitor=off").run(case, lambda *_: None)
    assert verdict == "fail" and REASONS[fault] in reason, reason


def test_every_fault_is_listed_and_every_test_case_has_one():
    declared = (SUITE / "stand_in" / "phone_faults.ttcn").read_text().split("{")[1].split("}")[0]
    assert set(re.findall(r"\w+", declared)) == {"no_fault", *(row["fault"] for row in FAULTS)}
    counts = Counter(row["testcase"] for row in FAULTS)
    assert set(counts) == set(bench().cases)
    assert min(counts["TC_15_25"], counts["TC_15_27"]) >= 5
