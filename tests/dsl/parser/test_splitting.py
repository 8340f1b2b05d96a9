import pytest

from pyttcn.dsl.parser.splitting import chunks

DEFINITIONS = ["const integer a := 1;", 'function f() { log("}") }']


@pytest.mark.parametrize("start", ["", "\n", "// a { comment\n", "/* type ; */ "])
@pytest.mark.parametrize("frame", ["%s", "module M {\n%s\n}"])
def test_each_definition_is_a_chunk_however_the_file_begins(start, frame):
    text = start + frame % "\n".join(DEFINITIONS)
    assert [text[each.start : each.end].strip() for each in chunks(text)] == DEFINITIONS
