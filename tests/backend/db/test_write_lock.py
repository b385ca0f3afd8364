from concurrent.futures import ThreadPoolExecutor

from backend.db.write_lock import WriteLock


def test_a_reader_gives_way_to_an_urgent_writer_only():
    write_lock = WriteLock()
    with write_lock.acquire(urgent=False):
        assert write_lock.wait_for_urgent(0)
    with write_lock.expecting_urgent(), write_lock.acquire(urgent=False):
        assert not write_lock.wait_for_urgent(0)
    with write_lock.acquire(urgent=True):
        assert not write_lock.wait_for_urgent(0)
    assert write_lock.wait_for_urgent(0)


def test_an_urgent_writer_is_seen_waiting_and_goes_first():
    write_lock, served = WriteLock(), []

    def write(name, urgent):
        with write_lock.acquire(urgent=urgent):
            served.append(name)

    with ThreadPoolExecutor() as pool, write_lock.acquire(urgent=False):
        pool.submit(write, "feed", False)
        while not write_lock._queue:
            pass
        assert not write_lock.urgent_is_waiting()
        pool.submit(write, "stop", True)
        while len(write_lock._queue) < 2:
            pass
        assert write_lock.urgent_is_waiting()
        assert not write_lock.wait_for_urgent(0)
    assert served == ["stop", "feed"]
