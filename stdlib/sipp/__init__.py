"""SIPp's scenarios, as SIPp 3.6 understands them.

reading       the XML, and the keywords and regular expressions in it -> a list of steps
translation   the steps -> a TTCN-3 script that uses the module SIPp
calls         what that module does when the script runs
"""
