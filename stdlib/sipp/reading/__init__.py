"""From a scenario's bytes to its steps. Every fault is an `InputError` with its line."""
