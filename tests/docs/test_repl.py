from doc_pages import text_of

from pyttcn.interpreter.repl.commands import COMMANDS


def test_every_command_is_described():
    table = text_of("docs/how-to/repl.md").partition("## Commands")[2]
    assert [each.name for each in COMMANDS if f"`:{each.name}" not in table] == []
