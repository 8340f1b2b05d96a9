"""The IMS test model of TS 34.229-3: a system simulator that faces a UE."""
