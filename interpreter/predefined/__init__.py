"""The predefined functions (ES 201 873-1 annex C)."""
