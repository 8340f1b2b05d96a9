"""Static rules that look at more than one construct, with a file for each subject.

They read the checked tree that the checker's other folders build.
"""
