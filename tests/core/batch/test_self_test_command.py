"""The real checks are run by the build, on the frozen program."""

import main


def test_a_failed_check_stops_the_self_test_and_fails_it(rocof, monkeypatch):
    def checks(folder):
        yield "the first"
        raise RuntimeError("the second is broken")

    monkeypatch.setattr(main, "_self_test", checks)
    outcome = rocof("self-test")
    assert outcome.code == 1
    assert "ok  the first" in outcome.out
    assert "works" not in outcome.out
    assert "the second is broken" in outcome.err
