<simservs xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap"
          xmlns:p="urn:ietf:params:xml:ns:common-policy" xmlns:o="urn:oma:xml:xdm:common-policy">
  <communication-waiting/>
  <originating-identity-presentation active="1"/>
  <terminating-identity-presentation active="false"/>
  <originating-identity-presentation-restriction>
    <default-behaviour>presentation-not-restricted</default-behaviour>
  </originating-identity-presentation-restriction>
  <terminating-identity-presentation-restriction/>
  <communication-diversion active="true">
    <NoReplyTimer>20</NoReplyTimer>
    <p:ruleset>
      <p:rule id="a">
        <p:conditions>
          <media>audio</media><busy/><no-answer/><not-reachable/><not-registered/>
          <rule-deactivated/><presence-status>away</presence-status><p:sphere value="work"/>
          <p:validity>
            <p:from>2024-05-31T13:20:00Z</p:from><p:until>2024-05-31T13:20:00Z</p:until>
          </p:validity>
        </p:conditions>
        <p:actions>
          <forward-to>
            <target>tel:+1</target>
            <notify-caller>true</notify-caller>
            <reveal-identity-to-caller>not-reveal-GRUU</reveal-identity-to-caller>
            <reveal-served-user-identity-to-caller>false</reveal-served-user-identity-to-caller>
            <notify-served-user>false</notify-served-user>
            <notify-served-user-on-outbound-call>false</notify-served-user-on-outbound-call>
            <reveal-identity-to-target>true</reveal-identity-to-target>
          </forward-to>
        </p:actions>
      </p:rule>
    </p:ruleset>
  </communication-diversion>
  <incoming-communication-barring>
    <p:ruleset>
      <p:rule id="b">
        <p:conditions>
          <anonymous/><communication-diverted/><roaming/><international/><international-exHC/>
          <request-name>INVITE</request-name><o:other-identity/><o:anonymous-request/>
          <o:external-list><o:entry anc="http://a.test/l"/></o:external-list>
          <p:identity>
            <p:many domain="a.test"><p:except id="sip:b@a.test"/></p:many><p:one id="tel:+2"/>
          </p:identity>
        </p:conditions>
        <p:actions><allow>false</allow></p:actions>
        <p:transformations/>
      </p:rule>
    </p:ruleset>
  </incoming-communication-barring>
  <outgoing-communication-barring/>
  <flexible-alerting-default active="false"/>
  <flexible-alerting-specific><identity active="false">tel:+15550100</identity></flexible-alerting-specific>
  <communication-diversion-serv-cap/>
  <communication-barring-serv-cap/>
  <extensions/>
</simservs>
