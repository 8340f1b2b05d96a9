"""`ttcn repl`: TTCN-3 a line at a time, through the same parser, checker and generator as a file.

`shell` takes the lines, and `commands` those that start with a colon. `namespace` holds what has
been defined, and `runner` what is running. Only `terminal` needs a terminal. This folder uses
`debugger`, and the layers below it.
"""
