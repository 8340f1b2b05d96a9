"""Character patterns (ES 201 873-1 B.1.5), for the checker and for the run time.

A pattern text is what stands between the quotes, with `""` already turned into `"`. First its
references are replaced, once and as text; then it is translated into a regular expression. This
folder uses no other.
"""

from pyttcn.dsl.patterns.compilation import compile_pattern
from pyttcn.dsl.patterns.insertion import Reference, character_set, escape, references
from pyttcn.dsl.patterns.syntax import PatternError, parse

__all__ = [
    "PatternError",
    "Reference",
    "character_set",
    "compile_pattern",
    "escape",
    "parse",
    "references",
]
