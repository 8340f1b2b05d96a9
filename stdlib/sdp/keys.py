"""Where a description has a key, which the reports must not show."""

SRTP_KEY = "inline:([A-Za-z0-9+/=]{16,})"  # RFC 4568
