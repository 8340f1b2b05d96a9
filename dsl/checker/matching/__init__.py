"""Templates, matching mechanisms and restrictions (clause 15, annex B).

It uses `values` for the expressions inside a template.
"""
