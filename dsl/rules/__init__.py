"""Static rules that look at more than one construct, a file a subject."""
