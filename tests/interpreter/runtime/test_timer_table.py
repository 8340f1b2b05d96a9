from pyttcn.interpreter.runtime.timer_table import TimerTable


class Timer:
    pass


def test_timers_out_of_scope_are_forgotten_and_the_rest_keep_their_order():
    table, kept = TimerTable(), []
    for number in range(1000):
        table.add(timer := Timer())
        kept += [timer] * (number % 100 == 0)
    assert table.values() == [*kept, timer] and len(table) < 50
