"""What generated code calls: components, ports, timers, and the scheduler under them."""
