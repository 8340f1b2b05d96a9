"""How much of a schema pyttcn takes. docs/reference/limits.md states these."""

LARGEST_SCHEMA = 4 * 1024 * 1024
MOST_ELEMENTS = 20_000
"""Of XML, in a schema and all that it includes and imports."""
MOST_FILES = 500
DEEPEST_NESTING = 60
MOST_OCCURRENCES = 1_000_000_000
LONGEST_REFERENCE_CHAIN = 40
MOST_EXPANDED = 200_000
"""Elements of XML, with each group and each base type counted wherever it is used."""
MOST_SUBSTITUTED = 200_000
"""Characters that the entities and the attributes' defaults of one file stand for."""
LONGEST_PATTERN = 10_000
MOST_WIDE_CLASSES = 150
"""In one pattern. Each stands for hundreds of ranges. RFC 5261 needs 104."""
