"""Captures and pasted logs: reading them, `ttcn inspect`, and `ttcn convert`.

packets/    a capture file -> UDP datagrams and TCP data, for any protocol above them
"""
