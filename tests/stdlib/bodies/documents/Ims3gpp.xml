<ims-3gpp version="1">
  <alternative-service>
    <type>restoration</type><reason/><action>initial-registration</action>
  </alternative-service>
</ims-3gpp>
