"""One server for all tests, on a workspace with no manifest."""

import pytest

from support.lsp_client import Editor

FILES = {
    "lib/shapes.ttcn": """module Shapes {
  type enumerated Colour { red, green }
  type enumerated Light { green, amber }
  // A place on the canvas.
  type record Point {
    integer x, // From the <left>.
    integer y optional
  }
  type record Shape { Point centre, Colour colour }
  type port Wire message { inout Shape }
  type component Painter { port Wire wire; timer t_dry }
  /** Moves a point.
   *  Never fails. */
  function f_move(Point p_from, integer p_by := 1) return Point {
    return { x := p_from.x + p_by, y := omit };
  }
}
""",
    "lib/Other.ttcn": "module Other { function f_move() {} function f_own() { f_move() } }\n",
    "suite/Closed.ttcn": """module Closed {
  import from Shapes all;
  const Point c_home := f_move({ x := 0, y := 0 }, p_by := 2);
  const Light c_go := green;
}
""",
    "suite/Main.ttcn": """module Main {
  import from Shapes all;
  import from SIP all;
  group drawing {
    template Shape m_dot := { centre := { x := 1, y := * }, colour := green }
  }
  function f_draw(integer p_count) runs on Painter {
    var Point at := { x := p_count, y := 2 };
    log("é😀"); at := f_move(at, 3);
    wire.send(Shape:{ centre := at, colour := red });
  }
  testcase tc_draw() runs on Painter { f_draw(1) }
  testcase tc_call(charstring p_to) runs on UserAgent { f_invite(p_to) }
}
""",
}
MAIN = "suite/Main.ttcn"


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    root = tmp_path_factory.mktemp("my suite é")
    for name, text in FILES.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    with (root / "server.log").open("wb") as log, Editor(root, log=log) as editor:
        yield editor


@pytest.fixture
def editor(server):
    """With suite/Main.ttcn open."""
    server.open(MAIN)
    yield server
    for uri in list(server.texts):
        server.close(uri)
