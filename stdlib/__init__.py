"""The protocols that come with pyttcn, one folder each."""
