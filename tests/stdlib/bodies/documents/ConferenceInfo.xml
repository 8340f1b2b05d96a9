<conference-info xmlns="urn:ietf:params:xml:ns:conference-info" entity="sip:c@a.test" version="1">
  <conference-description>
    <display-text>Plans</display-text><subject>May</subject><free-text>All</free-text>
    <keywords>plans may</keywords>
    <conf-uris><entry><uri>tel:+1</uri><purpose>participation</purpose></entry></conf-uris>
    <service-uris><entry><uri>http://a.test</uri><modified/></entry></service-uris>
    <maximum-user-count>6</maximum-user-count>
    <available-media>
      <entry label="1"><type>audio</type><status>sendrecv</status></entry>
    </available-media>
  </conference-description>
  <host-info><web-page>http://a.test</web-page></host-info>
  <conference-state>
    <user-count>1</user-count><active>true</active><locked>false</locked>
  </conference-state>
  <users state="partial">
    <user entity="sip:ada@a.test" state="full">
      <display-text>Ada</display-text>
      <associated-aors><entry><uri>tel:+2</uri></entry></associated-aors>
      <roles><entry>participant</entry></roles>
      <languages>en de</languages>
      <cascaded-focus>sip:f@a.test</cascaded-focus>
      <endpoint entity="sip:ada@192.0.2.1">
        <referred><when>2024-05-31T13:20:00Z</when><reason>Asked</reason><by>sip:b</by></referred>
        <status>on-hold</status>
        <joining-method>dialed-in</joining-method><joining-info/>
        <disconnection-method>departed</disconnection-method><disconnection-info/>
        <media id="1">
          <type>audio</type><label>1</label><src-id>9</src-id><status>sendonly</status>
        </media>
        <call-info>
          <sip><call-id>x</call-id><from-tag>f</from-tag><to-tag>t</to-tag></sip>
        </call-info>
      </endpoint>
    </user>
  </users>
  <sidebars-by-ref><entry><uri>sip:s@a.test</uri></entry></sidebars-by-ref>
  <sidebars-by-val><entry entity="sip:v@a.test"><users/></entry></sidebars-by-val>
</conference-info>
