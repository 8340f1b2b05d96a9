import codecs
import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.dsl.text import reading
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.reading import decode, read_text

TEXT = 'module M {\n  // Grüße\n  const universal charstring c := "é";\n}\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *((mark, name) for mark in ("", "\ufeff") for name in ("utf-8", "utf-16-le", "utf-16-be")),
        ("\ufeff", "utf-32-le"),
        ("\ufeff", "utf-32-be"),
        ("", "latin-1"),
    ],
)
def test_every_encoding_and_line_end_reads_alike(tmp_path, mark, encoding, line_end):
    file = tmp_path / "M.ttcn"
    file.write_bytes((mark + TEXT.replace("\n", line_end)).encode(encoding))
    assert read_text(str(file)) == TEXT


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", ""),
        (b"\x93a\x94 \x80 \x81", "“a” € \x81"),
        ("„Fuß“ für Jörg".encode("cp1252"), "„Fuß“ für Jörg"),
        ('"űő" // J'.encode() + b"\xf6rg", '"űő" // Jörg'),
        ("// 日本語の一行\nmodule M {}".encode("utf-16-le"), "// 日本語の一行\nmodule M {}"),
        (b"a\r\nb\r\r\nc\n\x1a", "a\nb\n\nc\n"),
    ],
)
def test_unmarked_text(data, text):
    assert decode(data, "f") == text


@pytest.mark.parametrize(
    "data", [gzip.compress(TEXT.encode(), mtime=0), bytes(64), b"\x01\x02\x03" * 9]
)
def test_binary_data_is_refused(data):
    with pytest.raises(SourceError, match="f:1:1: error: this is a binary file"):
        decode(data, "f")


@pytest.mark.parametrize(
    ("word", "encoding"), [("Привет", "cp1251"), ("着信音", "shift_jis"), ("你好", "gbk")]
)
def test_another_code_page_is_refused_in_a_string_but_not_in_a_comment(word, encoding):
    comments = f'// "{word}"\r\n/* "{word}" */ # "{word}"\r\n'
    assert decode(f'{comments}c := "a"'.encode(encoding), "f").endswith('\nc := "a"')
    with pytest.raises(SourceError, match=r"f:3:\d+: error: .* save the file as UTF-8"):
        decode(f'{comments}c := "a{word}"'.encode(encoding), "f")


def test_damaged_utf_16_is_located():
    with pytest.raises(SourceError, match="f:2:3: error: the file starts as UTF-16LE"):
        decode(codecs.BOM_UTF16_LE + "a\r\nbc".encode("utf-16-le") + b"x", "f")


@pytest.mark.parametrize("name", ["missing.ttcn", ".", "a\0b"])
def test_an_unreadable_file_is_refused(tmp_path, name):
    with pytest.raises(SourceError, match="cannot read the file") as refusal:
        read_text(f"{tmp_path}/{name}")
    assert "\n" not in str(refusal.value), "there is no line to show"


def test_a_huge_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "LARGEST_FILE", 10)
    (tmp_path / "big").write_text(TEXT, "utf-8")
    with pytest.raises(SourceError, match="too large"):
        read_text(str(tmp_path / "big"))


@settings(derandomize=True)
@given(st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_BE]), st.binary())
def test_any_bytes_give_clean_text_or_a_diagnostic(mark, data):
    try:
        text = decode(mark + data, "f")
    except SourceError:
        return
    assert b"\r" not in text.encode()
