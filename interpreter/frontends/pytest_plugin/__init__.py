"""The pytest plug-in, which collects TTCN-3 test cases and runs each as a pytest item.

Every pytest run imports `options`, and the rest only if it asks for TTCN-3. This folder uses
`session` and `reports`.
"""
