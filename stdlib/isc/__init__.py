"""Test equipment for an application server: the S-CSCF's side of the ISC interface."""
