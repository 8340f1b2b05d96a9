"""What generated code calls: components, ports, timers, and the scheduler under them.

`program` holds the loaded code, `testcase` runs one test case, and `vocabulary` lists every name
that generated code may use. This folder uses `configuration` and the layers below it. It tells the
layers above of a run only through `events`.
"""
