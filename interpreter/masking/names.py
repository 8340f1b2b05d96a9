"""Which names are those of passwords and keys."""

import re
from functools import lru_cache

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_PASSWORD = re.compile(r".*(password|passwd|passphrase|secret)s?|pwd?|psk|pin")
_KEY = re.compile(r"(api|auth|private)?keys?|pass|token|k|ki|op|opc|ck|ik")  # TS 35.206
_ABOUT_A_SECRET = frozenset({"file", "path", "type", "name", "id", "length", "size", "algorithm"})
_OFTEN_MISSPELT = ("password", "passphrase", "secret")
_NEARLY = 0.8


def is_secret(name: str) -> bool:
    return any(_PASSWORD.fullmatch(each) or _KEY.fullmatch(each) for each in _words(name))


@lru_cache(4096)
def is_password(name: str) -> bool:
    """Even if it is misspelt. Unlike `key` or `token`, these words mean nothing else."""
    return any(_PASSWORD.fullmatch(each) or _is_misspelt(each) for each in _words(name))


@lru_cache(4096)
def looks_secret(name: str) -> bool:
    """For text that has a mistake in it, which may be this very name."""
    return is_secret(name) or is_password(name)


def _words(name: str) -> list[str]:
    words = [each.lower() for each in _WORD.findall(name.replace("OPc", "Opc"))]
    return [] if words and words[-1] in _ABOUT_A_SECRET else words


def _is_misspelt(word: str) -> bool:
    if len(word) < 5 or not (word.startswith(("pa", "ps", "sec", "scr", "ser")) or "ssw" in word):
        return False
    from difflib import get_close_matches

    return bool(get_close_matches(word, _OFTEN_MISSPELT, 1, _NEARLY))
