"""The C preprocessor's directives and macros, as Titan's `.ttcnpp` files use them.

Its output remembers where each character came from. It uses only `text`.
"""

from pyttcn.dsl.preprocessor.directives import preprocess
from pyttcn.dsl.preprocessor.output import PreprocessedSource

__all__ = ["PreprocessedSource", "preprocess"]
