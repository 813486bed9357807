"""Time one piece of work on any checkout: `python in_tree.py CHECKOUT WORK ARGUMENTS_AS_JSON`.

It prints the processor time, the log-likelihoods reached and the peak memory, as JSON. It uses only what
release 1.1.0 has.
"""

import contextlib
import io
import json
import os
import sys
import time


def command(*words):
    """From the interpreter's start, with all the work kept in this process."""
    import main

    os.cpu_count = lambda: 1
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        if code := main.main(words):
            sys.exit(code)
    spent = time.process_time()
    document = json.loads(printed.getvalue()) if "--json" in words else {}
    fits = [fit for fit in document.get("models", [document]) if "log_likelihood" in fit]
    return spent, {f"{fit['model']} {fit.get('pm_effect')}": fit["log_likelihood"] for fit in fits}


def fits(path, models, options):
    import core

    fleet = core.read(path)
    core.fit(fleet, "hpp")
    return timed([lambda model=model: core.fit(fleet, model, **options) for model in models])


def simulated(models, systems):
    from tests.benchmark import scaling

    return timed([scaling.fitting(model, systems) for model in models])


def timed(works):
    """The shortest of up to three runs, as long as they are quick."""
    times = []
    while len(times) < 3 and sum(times) < 3:
        began = time.process_time()
        found = [work() for work in works]
        times.append(time.process_time() - began)
    return min(times), {fit.model: fit.log_likelihood for fit in found}


if __name__ == "__main__":
    sys.path[0], work, arguments = sys.argv[1:]
    found = globals()[work](*json.loads(arguments))
    from tests.benchmark.measuring import peak_memory

    print(json.dumps((*found, peak_memory())))
