"""From a checked program to verdicts.

`compiler` builds Python code, `runtime` runs it, `plugins` joins it to adapters and codecs, and
`frontends` is what users call. docs/architecture.md draws the layers. Only `plugin` and `testing`
are public.
"""
