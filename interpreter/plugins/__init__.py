"""What the interpreter needs in order to work with plug-ins.

`contract` defines adapters, codecs and their surroundings, and `interpreter.plugin` makes those
names public. `discovery` finds and loads plug-ins, and `validation` checks what they hand over.
This folder uses `events`, `values` and `network`, and knows nothing of the run time.
"""
