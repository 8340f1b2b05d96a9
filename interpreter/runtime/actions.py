"""Hands the text of each `action` (clause 25) to the function that the setting `action` names.

The function runs on a component of its own, which the test cannot see. That component lasts for the
test case and takes the texts in turn, so the test does not wait, as it would not for a person.
"""

from collections import deque
from typing import Any

from pyttcn.interpreter.runtime.component import Behaviour, Component
from pyttcn.interpreter.runtime.side import Side

_ROLE = "action"


def hand_over(test: Side, name: str, text: str) -> None:
    run = test.run
    side = next((e for e in run.sides if e.role == _ROLE and e.root.running()), None)
    if side is None:
        of = run.program.type(run.program.routines[name].runs_on or "component")
        side = run.new_side(_ROLE, of, of)
        side.shared[_ROLE] = deque()
        run.sides.insert(0, side)
        side.root.launch(Behaviour(_serve, (side.root, run.program.names[name])))
    side.shared[_ROLE].append(text)
    side.shared.pop("action.wake", lambda: None)()


def _serve(me: Component, function: Any) -> None:
    side = me.side
    side.equip(side.system)
    side.equip(me)
    for port in me.ports:
        port.maps_itself = True
    while True:
        while side.shared[_ROLE]:
            function(side.shared[_ROLE].popleft())
        me.suspend(lambda wake: side.shared.update({"action.wake": wake}))
