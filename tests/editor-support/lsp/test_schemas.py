"""Types that come from an XML schema, in a folder of its own."""

import pytest

from support.lsp_client import Editor

SCHEMA = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:mail">
  <element name="note">
    <annotation><documentation>A few words.</documentation></annotation>
    <complexType><attribute name="size" use="required"><simpleType>
      <restriction base="string">
        <enumeration value="long"/>
      </restriction>
    </simpleType></attribute></complexType>
  </element>
</schema>
"""
SCRIPT = 'import from urn_mail language "XSD" all;\nconst Note c_note := { size := long };\n'


def test_navigation_hover_and_edits(tmp_path):
    (tmp_path / "schemas").mkdir()
    (schema := tmp_path / "schemas" / "mail.xsd").write_text(SCHEMA)
    (tmp_path / "a.ttcn").write_text(SCRIPT)

    def definition(marked):
        return editor.shown(editor.ask("definition", "a.ttcn", marked))

    def change_schema(text):
        schema.write_text(text)
        editor.notify("workspace/didChangeWatchedFiles", {"changes": []})

    with Editor(tmp_path) as editor:
        editor.open("a.ttcn")
        assert editor.diagnostics("a.ttcn") == []
        assert definition("|Note") == ("mail.xsd", 2, "note")
        assert definition("|size") == ("mail.xsd", 4, "size")
        assert definition("|long") == ("mail.xsd", 6, "long")
        hover = editor.ask("hover", "a.ttcn", "|Note")["contents"]["value"]
        assert hover.startswith("```ttcn3\ntype record Note {\n  enumerated {\n    long\n  } size")
        assert hover.endswith("A few words.")
        with pytest.raises(Exception, match="Note comes from an XML schema"):
            editor.ask("prepareRename", "a.ttcn", "|Note")

        change_schema("\n" + SCHEMA)
        assert definition("|Note") == ("mail.xsd", 3, "note")
        change_schema(SCHEMA.replace('"string"', '"strung"'))
        messages = [each["message"] for each in editor.diagnostics("a.ttcn", until=bool)]
        assert all("mail.xsd:5:" in each for each in messages)
