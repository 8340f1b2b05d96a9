import re
from pathlib import Path

from pyttcn.interpreter.frontends.cli.main import execute

GUIDES = Path(__file__).parents[4] / "docs/how-to"


def test_the_functions_from_ttcn():
    assert execute(["run", str(Path(__file__).with_name("from_text.ttcn"))]) == 0


def test_the_examples_of_the_manual_work(tmp_path):
    own_type = (GUIDES / "xml.md").read_text().partition("## Write a type yourself")[2]
    pages = (GUIDES / "sip-messages.md").read_text() + own_type
    examples = "".join(re.findall(r"```ttcn\n(.*?)```", pages, re.DOTALL))
    (greeting,) = re.findall(r"// (<greeting.*)", examples)
    script = tmp_path / "manual.ttcn"
    script.write_text(f"""
        import from SIP_Types all; import from SIP_Text all; import from XML all;
        {examples}
        type component Tester {{ }}
        testcase tc() runs on Tester {{
          var universal charstring text := encvalue_unichar(Greeting:{{ "en", "Hello" }});
          if (text == "<?xml version=""1.0"" encoding=""UTF-8""?>" & int2char(10)
                      & "{greeting.replace('"', '""')}") {{ setverdict(pass) }}
        }}""")
    assert execute(["run", str(script)]) == 0
