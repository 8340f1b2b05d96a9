from pyttcn.interpreter.frontends.repl.commands.table import COMMANDS
from support.doc_pages import text_of


def test_every_command_is_described():
    table = text_of("docs/reference/repl-commands.md").partition("\n## Commands")[2]
    assert [each.name for each in COMMANDS if f"`:{each.name}" not in table] == []
