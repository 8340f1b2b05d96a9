<BootstrappingInfo xmlns="uri:3gpp-gba">
  <btid>b@bsf.test</btid><lifetime>2024-05-31T13:20:00Z</lifetime>
</BootstrappingInfo>
