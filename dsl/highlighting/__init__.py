"""Colours for source text: the Pygments lexers, and diagnostics on a terminal.

The keywords come from the grammar's file. Besides that, this folder uses only `text`.
"""
