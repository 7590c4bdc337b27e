import os
import signal

import pytest

from apps.common.worker import Worker, WorkerFailed


@pytest.fixture
def worker():
    made = Worker()
    yield made
    made.stop()


def test_calls_share_one_other_process_which_outlasts_an_exception_a_print_and_ctrl_c(worker):
    pid = worker.call(os.getpid)
    with pytest.raises(WorkerFailed, match="ZeroDivisionError"):
        worker.call(divmod, 1, 0)
    worker.call(print, "not an answer")
    os.kill(pid, signal.SIGINT)
    assert worker.call(os.getpid) == pid != os.getpid()


def test_a_process_that_dies_fails_one_call_and_is_replaced(worker):
    with pytest.raises(WorkerFailed, match="died"):
        worker.call(os._exit, 1)
    assert worker.call(divmod, 7, 2) == (3, 1)


def test_the_process_ends_when_its_parent_is_gone(worker):
    worker.call(os.getpid)
    worker._process.stdin.close()
    assert worker._process.wait() == 0
