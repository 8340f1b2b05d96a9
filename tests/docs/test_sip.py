from pyttcn.stdlib.sip.settings import Settings
from support.doc_pages import text_of


def test_the_cookbook_has_every_setting():
    cookbook = text_of("docs/how-to/sip.md")
    assert [name for name in Settings._fields if f"`{name}`" not in cookbook] == []
