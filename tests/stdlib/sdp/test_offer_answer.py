from pathlib import Path

from pyttcn.interpreter.frontends.cli.main import execute


def test_offer_answer_hold_and_preconditions():
    assert execute(["run", str(Path(__file__).with_name("offer_answer.ttcn"))]) == 0
