"""The upper tester of TS 34.229-3 clause 5.3: what a user would do on the UE."""
