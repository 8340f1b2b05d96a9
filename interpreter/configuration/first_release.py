"""The library's module parameters in the first release. This list never grows.

There, a name with no module set the user's parameter and the library's alike, and configurations
may rely on that. A later parameter of the library must not be set by an entry that was written for
a user's parameter, so it is not listed.
"""

PARAMETERS = frozenset(
    """
    pc_IMS_Digest pc_IMS_EarlySec pc_IMS_Profile pc_IMS_Sec pc_MTSI pc_Preconditions
    pc_RTCP_WhileActive pc_RTCP_WhileHeld pc_XCAP_GBA pc_XCAP_UsernameIsConfiguredInUE
    px_DigestPasswordForSIP px_DigestPasswordForXCAP px_GBA_BsfName px_IMSI px_IMS_AssociatedTelUri
    px_IMS_AuthK px_IMS_AuthOP px_IMS_AuthSQN px_IMS_CalleeContactUri px_IMS_CalleeContactUri2
    px_IMS_CalleeUri px_IMS_CalleeUri2 px_IMS_CiphAlgo_Def px_IMS_HomeDomainName
    px_IMS_HomeDomainName_Refreshed px_IMS_IPSecAlgorithm px_IMS_MediaWait
    px_IMS_MessageAccountIdentity px_IMS_OptionalWait px_IMS_PcscfAddress px_IMS_Private_UserId
    px_IMS_Private_UserId_Refreshed px_IMS_PublicUserIdentity1 px_IMS_PublicUserIdentity1_Refreshed
    px_IMS_PublicUserIdentity2 px_IMS_PublicUserIdentity3 px_IMS_SPI_ValidValueList_PDN1
    px_IMS_SPI_ValidValueList_PDN2 px_IMS_UseESP px_MNC_Length px_SMS_SMSC_InternationalNumber
    px_UEwithISIM px_XCAP_RootUri px_XCAP_ServerAddress px_XCAP_ServerName px_XCAP_TargetUri
    px_XCAP_Username px_dhcp4_wait px_dhcp6_wait px_dns_wait px_http_wait px_isc_as px_isc_domain
    px_isc_latency px_isc_linger px_isc_local px_isc_originating_route px_isc_terminating_route
    px_isc_tolerance px_rtcp_interval px_rtp_wait px_sip_wait px_ut_address px_ut_wait
    """.split()
)
