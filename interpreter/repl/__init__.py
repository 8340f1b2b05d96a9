"""`ttcn repl`: TTCN-3 a line at a time, through the same parser, checker and generator as a file.

`shell` takes the lines and `commands` what starts with a colon. Only `terminal` needs a terminal.
"""
