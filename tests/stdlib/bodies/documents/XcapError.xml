<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error">
  <uniqueness-failure phrase="Taken">
    <exists field="list/@name"><alt-value>b</alt-value></exists>
  </uniqueness-failure>
</xcap-error>
