<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Answers every call with 404, for calls.py">
  <recv request="INVITE"/>
  <send retrans="500">
    <![CDATA[
      SIP/2.0 404 Not Found
      [last_Via:]
      [last_From:]
      [last_To:];tag=[call_number]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <recv request="ACK"/>
</scenario>
