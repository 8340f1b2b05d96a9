<SRVCC-infos>
  <SRVCC-info ATCF-Path-URI="sip:p"><ATU-STI>sip:s</ATU-STI><C-MSISDN>tel:+1</C-MSISDN></SRVCC-info>
</SRVCC-infos>
