"""The Python side of SIP_Text: templates from text, and SIP's rules of comparison."""
