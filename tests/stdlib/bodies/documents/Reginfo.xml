<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" xmlns:g="urn:ietf:params:xml:ns:gruuinfo" version="3" state="partial">
  <registration aor="sip:ada@a.test" id="r" state="active">
    <contact id="c" state="active" event="shortened" expires="60" retry-after="5"
             duration-registered="7" q="0.5" callid="x@y" cseq="2">
      <uri>sip:ada@192.0.2.1</uri>
      <display-name xml:lang="en">Ada</display-name>
      <unknown-param name="+g.3gpp.smsip"/>
      <g:temp-gruu uri="sip:t@a.test;gr" first-cseq="1"/>
      <g:pub-gruu uri="sip:ada@a.test;gr=1"/>
    </contact>
  </registration>
</reginfo>
