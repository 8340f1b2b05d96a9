"""Schemas in a test's folder, and their types as a codec gets them."""

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.interpreter.compiler.build import build
from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.events import Events
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.session.execution import Session

XS = "http://www.w3.org/2001/XMLSchema"


def schema(body, namespace="urn:t", attributes=""):
    """The body starts on line 2. The prefix t stands for the schema's own namespace."""
    target = f'targetNamespace="{namespace}" xmlns:t="{namespace}"' if namespace else ""
    return f'<xs:schema xmlns:xs="{XS}" {target} {attributes}>\n{body}\n</xs:schema>\n'


def program_of(folder, module="urn_t"):
    return program_importing(folder, f'import from {module} language "XSD" all')


def program_importing(folder, imports):
    script = str(folder / "importer.ttcn")
    workspace = Workspace([script], texts={script: imports})
    program = Program(build(workspace), [each.source for each in workspace.files])
    assert Session(program, Settings(simulate=True), Events()).prepare([])
    return program
