"""The Python behind the module SIPp. Of `reading`, it uses the keywords and regular expressions.

Messages and variables are bytes here, since SIPp treats them so.
"""
