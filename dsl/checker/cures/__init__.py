"""Works out what an error should tell its reader to do, and the edit that does it.

Nothing here decides what is accepted. It runs only once an error is certain to be reported, so it
may take its time.
"""
