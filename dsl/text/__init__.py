"""Source text, places in it, and the errors that point at those places.

It also has the limits on what a source may hold. This is the lowest layer, and uses no other
folder.
"""
