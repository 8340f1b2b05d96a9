"""What a person would write in Python for a workload, under the name of its test case.

A twin does the same work in the same order, and checks the same result. It has none of TTCN-3's
checks, copies or explanations. Its components are generators, and its ports are queues.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from time import monotonic
from typing import Any

ANY = object()


def frame_matches(frame: dict[str, Any], number: Any, methods: Any) -> bool:
    header = frame["header"]
    return (
        (number is ANY or header["number"] == number)
        and (methods is ANY or header["method"] in methods)
        and 1 <= frame["hops"] <= 70
    )


def tagged_matches(frame: dict[str, Any], number: Any, methods: Any) -> bool:
    is_frame = frame_matches(frame, number, methods)
    return is_frame and "tag" in frame["header"] and "body" not in frame


def tc_parameterized_templates() -> bool:
    frame = {"header": {"number": 7, "method": "INVITE", "tag": "a"}, "hops": 70}
    matched = 0
    for i in range(100000):
        if frame_matches(frame, i % 10, ("INVITE",)):
            matched += 1
        if tagged_matches(frame, i % 10, ("INVITE", "BYE")):
            matched += 1
    return matched == 20000


def tc_octets() -> bool:
    data, parity, total = bytes(range(16)), 0, 0
    for i in range(320000):
        parity ^= data[i % 16] ^ i % 16
        total += parity + data[i % 16]
    return total == 2400000


def send_numbers(queue: deque[int], count: int) -> Iterator[None]:
    for first in range(0, count, 4096):
        for i in range(first, min(first + 4096, count)):
            queue.append(i % 3)
        yield


def take_from_any(queues: list[deque[int]], wanted: int) -> bool:
    for queue in queues:
        if queue and queue[0] == wanted:
            queue.popleft()
            return True
    return False


def tc_any_from() -> bool:
    queues: list[deque[int]] = [deque() for _ in range(8)]
    senders = [send_numbers(each, 5000) for each in queues]
    for _ in range(40000):
        while not (
            take_from_any(queues, 0) or take_from_any(queues, 1) or take_from_any(queues, 2)
        ):
            for sender in senders:
                next(sender, None)
    return not any(queues)


def take(queue: deque[int], wanted: int) -> bool:
    if queue and queue[0] == wanted:
        queue.popleft()
        return True
    return False


def tc_defaults() -> bool:
    queue: deque[int] = deque()
    sender = send_numbers(queue, 40000)

    def default_for(number: int) -> Callable[[], bool]:
        return lambda: take(queue, number)

    defaults = [default_for(each) for each in reversed(range(6))]
    for _ in range(40000):
        if not queue:
            next(sender)
        if not take(queue, 9):
            for default in defaults:
                if default():
                    break
    return not queue


def tc_insertion_sort() -> bool:
    numbers = [i * 7919 % 2000 for i in range(2000)]
    for i in range(1, len(numbers)):
        number, place = numbers[i], i
        while place > 0 and numbers[place - 1] > number:
            numbers[place] = numbers[place - 1]
            place -= 1
        numbers[place] = number
    return numbers[1234] == 1234


def advance(subscriber: dict[str, Any], seconds: int) -> None:
    state = subscriber["state"]
    if state == "idle":
        subscriber["state"] = "ringing"
    elif state == "ringing":
        subscriber["state"] = "talking"
        subscriber["calls"] += 1
    else:
        subscriber["state"] = "idle"
        subscriber["seconds"] += seconds


def tc_records_in_a_list() -> bool:
    subscribers = [{"state": "idle", "calls": 0, "seconds": 0} for _ in range(100)]
    for _ in range(6000):
        for i in range(len(subscribers)):
            advance(subscribers[i], i)
    return subscribers[7]["seconds"] == 14000


def add(calls: deque[Any], replies: deque[Any]) -> Iterator[None]:
    while True:
        while calls:
            name, parameters = calls.popleft()
            if name == "Add":
                replies.append((name, parameters["left"] + parameters["right"]))
        yield


def tc_procedures() -> bool:
    calls: deque[Any] = deque()
    replies: deque[Any] = deque()
    server, total = add(calls, replies), 0
    for i in range(10000):
        calls.append(("Add", {"left": total, "right": i}))
        deadline = monotonic() + 5.0
        while not (replies and replies[0][0] == "Add"):
            if monotonic() > deadline:
                return False
            next(server)
        total = replies.popleft()[1]
    return total == 49995000


def count(session: dict[str, Any], number: int) -> None:
    session["counters"]["sent"] += 1
    session["counters"]["received"] = number
    session["history"][number % 16] = number


def tc_record_updates() -> bool:
    counters = {"sent": 0, "received": 0}
    session = {"id": "a84b4c76e66710", "counters": counters, "history": [0] * 16}
    for i in range(500000):
        count(session, i)
    return counters["sent"] == 500000


def fibonacci(n: int) -> int:
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def tc_recursion() -> bool:
    return fibonacci(30) == 832040


def tc_strings() -> bool:
    total, pattern = 0, re.compile("CSeq: ([0-9]+) .*")
    for i in range(20000):
        line = f"CSeq: {i} INVITE"
        total += int(found[1]) if (found := pattern.fullmatch(line)) else 0
        total += len(line.encode().decode()) + int(f"{i % 256:02X}", 16)
    return total == 202885306


def tc_compute() -> bool:
    table, total = [i * i % 251 for i in range(256)], 0
    for i in range(2000000):
        total = (total + table[i % 256] + len(str(i % 1000))) % 1000003
    return total == 404402
