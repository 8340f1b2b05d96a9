from pyttcn.stdlib.sip.settings import Settings
from support.doc_pages import text_of


def test_the_reference_has_every_setting():
    page = text_of("docs/reference/sip-settings.md")
    assert [name for name in Settings._fields if f"`{name}`" not in page] == []
