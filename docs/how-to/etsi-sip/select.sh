#!/bin/sh
# select.sh SIP_MainModule.ttcn PATTERN: writes selection.cfg, for the test cases that match.
{
  echo '[MODULE_PARAMETERS]'
  echo 'par_selection := {'
  grep -o 'execute *(SIP_[A-Z_0-9]*' "$1" | sed 's/.*(//' | grep -E "$2" | sed 's/.*/{ "&", true },/'
  echo '{ "", false } }'
} > selection.cfg
