"""How much source text pyttcn takes. docs/reference/limits.md states these."""

LARGEST_FILE = 16 * 1024 * 1024
MOST_TOKENS = 2_000_000
MOST_PREPROCESSED_TOKENS = 1_000_000
"""Spaces count too."""
MOST_DIGITS = 4_000
MOST_ERRORS = 100

# These keep the checker and the generator within Python's recursion limit.
DEEPEST_NESTING = 250
LONGEST_CALCULATION = 1_000
LONGEST_DEFINITION_CHAIN = 500
LONGEST_DERIVATION = 100

TOO_DEEP = f"nested too deeply: the limit is {DEEPEST_NESTING} levels"
TOO_DERIVED = f"derived from too long a chain of types: the limit is {LONGEST_DERIVATION}"
TOO_MANY_ERRORS = f"there are too many errors: only the first {MOST_ERRORS} are shown"
TOO_MANY_WARNINGS = f"there are too many warnings: only the first {MOST_ERRORS} are shown"
