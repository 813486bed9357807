import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from core.estimation.assessment.choice import ModelChoice, chosen_fit
from core.estimation.investigation import Investigation, once
from core.runtime.errors import InputError
from tests.samples import fleet_of

FLEET = fleet_of({"A": ([1, 2, 5], 6)})


def test_a_fit_is_shared_within_an_investigation_and_not_beyond_it():
    one, other, choice = Investigation(FLEET), Investigation(FLEET), ModelChoice(model="hpp")
    assert chosen_fit(one, choice) is chosen_fit(one, choice) is not chosen_fit(other, choice)


def test_two_threads_that_ask_together_share_the_work():
    runs, begun, go_on = [], threading.Event(), threading.Event()

    @once
    def doubled(investigation, by):
        runs.append(by)
        begun.set()
        go_on.wait(10)
        return by * investigation.fleet.failure_count

    investigation = Investigation(FLEET)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(doubled, investigation, 2)
        begun.wait(10)
        second = pool.submit(doubled, investigation, 2)
        go_on.set()
        assert (first.result(), second.result(), runs) == (6, 6, [2])


def test_work_that_was_refused_is_tried_again():
    def refuse():
        raise InputError("No.")

    investigation = Investigation(FLEET)
    with pytest.raises(InputError):
        investigation.remembered("key", refuse)
    assert investigation.remembered("key", lambda: 1) == 1
