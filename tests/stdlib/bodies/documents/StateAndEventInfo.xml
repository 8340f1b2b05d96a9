<state-and-event-info>
  <state-info>early</state-info><direction>receiver</direction><event>call-accepted</event><anyExt/>
</state-and-event-info>
