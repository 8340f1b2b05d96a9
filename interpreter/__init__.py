"""From a checked program to verdicts. Plug-ins import `plugin`; the rest is private."""
