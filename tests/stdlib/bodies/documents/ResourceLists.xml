<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"
                xmlns:c="urn:ietf:params:xml:ns:copycontrol">
  <list name="all">
    <display-name xml:lang="en">All</display-name>
    <entry uri="sip:a" c:copyControl="bcc" c:anonymize="true" c:count="2"/>
    <list><entry-ref ref="r"/></list>
    <external anchor="http://a.test/l"/>
    <entry uri="sip:b"><display-name>B</display-name></entry>
  </list>
</resource-lists>
