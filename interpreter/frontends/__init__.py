"""The ways to use pyttcn: the command line, the REPL, pytest and the Python API.

They may use every other layer, and no other layer uses them. `api` is installed as the package
`pyttcn` itself.
"""
