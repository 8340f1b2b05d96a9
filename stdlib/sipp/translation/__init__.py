"""From a scenario's steps to a script. It uses `reading`."""
