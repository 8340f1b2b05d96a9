<ussd-data>
  <language>en</language><ussd-string>*100#</ussd-string><error-code>1</error-code>
  <anyExt><UnstructuredSS-Request/><alertingPattern>2</alertingPattern></anyExt>
</ussd-data>
