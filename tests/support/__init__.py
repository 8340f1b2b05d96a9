"""What the tests share: harnesses, peers, samples, and the runner of ETSI's suite."""
