from concurrent.futures import ThreadPoolExecutor

from backend.turnstile import Turnstile


def test_a_reader_gives_way_to_an_urgent_writer_only():
    turnstile = Turnstile()
    with turnstile.turn(urgent=False):
        assert turnstile.give_way(0)
    with turnstile.expecting(), turnstile.turn(urgent=False):
        assert not turnstile.give_way(0)
    with turnstile.turn(urgent=True):
        assert not turnstile.give_way(0)
    assert turnstile.give_way(0)


def test_an_urgent_writer_is_seen_waiting_and_goes_first():
    turnstile, served = Turnstile(), []

    def write(name, urgent):
        with turnstile.turn(urgent=urgent):
            served.append(name)

    with ThreadPoolExecutor() as pool, turnstile.turn(urgent=False):
        pool.submit(write, "feed", False)
        while not turnstile._queue:
            pass
        assert not turnstile.urgent_waits()
        pool.submit(write, "stop", True)
        while len(turnstile._queue) < 2:
            pass
        assert turnstile.urgent_waits()
        assert not turnstile.give_way(0)
    assert served == ["stop", "feed"]
