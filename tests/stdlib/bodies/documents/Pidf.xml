<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:d="urn:ietf:params:xml:ns:pidf:data-model"
    xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml"
    xmlns:b="urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy"
    xmlns:s="http://www.opengis.net/pidflo/1.0" entity="pres:ada@a.test">
  <tuple id="t">
    <status>
      <basic>open</basic>
      <p:geopriv>
        <p:location-info>
          <g:Point srsName="urn:ogc:def:crs:EPSG::4326"><g:pos>48.1 11.5</g:pos></g:Point>
          <civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr" xml:lang="de">
            <country>DE</country><A3>München</A3><RD xml:lang="en">Long Road</RD><HNO>1</HNO>
          </civicAddress>
          <civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicLoc">
            <country>DE</country><PC>80331</PC>
          </civicAddress>
        </p:location-info>
        <p:usage-rules>
          <b:retransmission-allowed>false</b:retransmission-allowed>
          <b:retention-expiry>2024-05-31T13:20:00Z</b:retention-expiry>
          <b:external-ruleset>http://a.test/r</b:external-ruleset>
          <b:note-well>Private</b:note-well>
        </p:usage-rules>
        <p:method>GPS</p:method>
      </p:geopriv>
    </status>
    <contact priority="0.8">sip:ada@a.test</contact>
    <note xml:lang="en">Here</note>
    <timestamp>2024-05-31T13:20:00Z</timestamp>
  </tuple>
  <note>Busy</note>
  <d:device id="d">
    <p:geopriv>
      <p:location-info>
        <s:Circle><g:pos>48.1 11.5</g:pos><s:radius uom="m">5</s:radius></s:Circle>
        <s:Sphere><g:pos>48.1 11.5</g:pos><s:radius uom="m">5</s:radius></s:Sphere>
        <s:Ellipse>
          <g:pos>48.1 11.5</g:pos><s:semiMajorAxis uom="m">2</s:semiMajorAxis>
          <s:semiMinorAxis uom="m">1</s:semiMinorAxis><s:orientation uom="d">3</s:orientation>
        </s:Ellipse>
        <s:Ellipsoid>
          <g:pos>48.1 11.5</g:pos><s:semiMajorAxis uom="m">2</s:semiMajorAxis>
          <s:semiMinorAxis uom="m">1</s:semiMinorAxis><s:verticalAxis uom="m">1</s:verticalAxis>
          <s:orientation uom="d">3</s:orientation>
        </s:Ellipsoid>
        <s:ArcBand>
          <g:pos>48.1 11.5</g:pos>
          <s:innerRadius uom="m">1</s:innerRadius><s:outerRadius uom="m">2</s:outerRadius>
          <s:startAngle uom="d">3</s:startAngle><s:openingAngle uom="d">4</s:openingAngle>
        </s:ArcBand>
        <g:Polygon><g:exterior><g:LinearRing>
          <g:pos>48.1 11.5</g:pos><g:pos>48.1 11.5</g:pos>
        </g:LinearRing></g:exterior></g:Polygon>
        <s:Prism>
          <s:base><g:Polygon><g:exterior><g:LinearRing>
            <g:posList>1 2 3 4 5 6</g:posList>
          </g:LinearRing></g:exterior></g:Polygon></s:base>
          <s:height uom="m">2.5</s:height>
        </s:Prism>
      </p:location-info>
      <p:usage-rules/>
    </p:geopriv>
    <d:deviceID>urn:gsma:imei:1</d:deviceID>
  </d:device>
  <d:person id="p"><d:note>Out</d:note><d:timestamp>2024-05-31T13:20:00Z</d:timestamp></d:person>
</presence>
