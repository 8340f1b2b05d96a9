<?xml version="1.0"?>
<scenario name="register with AKA">
  <send retrans="500"><![CDATA[
      REGISTER sip:ims.test SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      From: <sip:alice@ims.test>;tag=1
      To: <sip:alice@ims.test>
      Call-ID: [call_id]
      CSeq: 1 REGISTER
      Max-Forwards: 70
      Contact: <sip:alice@[local_ip]:[local_port]>
      Content-Length: 0
  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
      REGISTER sip:ims.test SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      From: <sip:alice@ims.test>;tag=1
      To: <sip:alice@ims.test>
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Max-Forwards: 70
      Contact: <sip:alice@[local_ip]:[local_port]>
      [authentication username=alice@ims.test aka_K=0x8899aabbccddeeff1122334455667788 aka_OP=0xcdc202d5123e20f62b6d676ac72cb318 aka_AMF=0x8000]
      Content-Length: 0
  ]]></send>
  <recv response="200"/>
</scenario>
