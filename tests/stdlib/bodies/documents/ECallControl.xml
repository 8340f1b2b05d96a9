<EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
  <ack received="true" ref="1@a.test"><actionResult action="honk" success="false"/></ack>
  <request action="send-data" datatype="eCall.MSD"/>
  <capabilities><request action="lamp" supported-values="head;hazard"/></capabilities>
</EmergencyCallData.Control>
