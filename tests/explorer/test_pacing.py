import threading
import time

from explorer import pacing
from explorer.pacing import Queue

FOREVER = 600


def started(work):
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread


def join_in_turn(queue, work):
    """Returns once a new thread has its place in the queue."""

    def run():
        with queue.turn():
            work()

    before = queue._last
    thread = started(run)
    while queue._last is before:
        time.sleep(0.001)
    return thread


def test_short_pieces_of_work_run_one_at_a_time_in_the_order_of_their_arrival():
    queue = Queue(FOREVER)
    log = []

    def work(number):
        log.append(("start", number))
        time.sleep(0.01 * (5 - number))
        log.append(("end", number))

    with queue.turn():
        threads = [join_in_turn(queue, lambda number=number: work(number)) for number in range(5)]
        assert log == []
    for thread in threads:
        thread.join(FOREVER)
    assert log == [(event, number) for number in range(5) for event in ("start", "end")]


def test_long_work_does_not_hold_up_the_next_in_line():
    queue = Queue(0.01)
    served = threading.Event()
    with queue.turn():
        join_in_turn(queue, served.set)
        assert served.wait(FOREVER)


def test_other_work_rests_until_the_queue_is_empty_but_the_thread_with_the_turn_does_not(monkeypatch):
    monkeypatch.setattr(pacing, "LONGEST_REST", FOREVER)
    queue = Queue(FOREVER)
    with queue.turn():
        queue.let_pass()
        resting = started(queue.let_pass)
        resting.join(0.1)
        assert resting.is_alive()
    resting.join(FOREVER)
    assert not resting.is_alive()


def test_a_rest_ends_even_if_the_queue_is_never_empty():
    queue = Queue(FOREVER)
    with queue.turn():
        resting = started(queue.let_pass)
        resting.join(60)
        assert not resting.is_alive()
