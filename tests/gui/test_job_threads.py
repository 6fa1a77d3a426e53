from flightdesk_gui.job_threads import JobThread


def test_jobs_that_come_while_one_runs_are_refused_or_wait_their_turn(qtbot):
    thread, done = JobThread(), []
    thread.succeeded.connect(done.append)
    for number in range(3):
        thread.submit_in_order(lambda *_, number=number: number)
    assert not thread.submit(lambda *_: "refused")
    qtbot.waitUntil(lambda: len(done) == 3 and not thread.busy)
    thread.shutdown()
    assert done == [0, 1, 2]
