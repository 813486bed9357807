"""One small fleet, written by hand, that the importer's tests spell in many ways."""

from datetime import date, timedelta

import numpy as np

ROWS = [
    ("A1", 120, True),
    ("A1", 310, True),
    ("A1", 1455, True),
    ("A1", 1600, False),
    ("B2", 75, True),
    ("B2", 410, True),
    ("B2", 540, False),
    ("C3", 580, False),
]
"""System, age, and whether it is a failure or the end."""
FLEET = {"A1": ([120, 310, 1455], 1600), "B2": ([75, 410], 540), "C3": ([], 580)}

FIRST_DAY = date(2021, 3, 14)
ORDERS = [("A1", 0, True), ("B2", 45, True), ("A1", 81, False), ("A1", 200, True), ("B2", 333, True)]
"""Asset, days since the first order, and whether it is corrective or preventive."""
DATED_FLEET = {"A1": ([0, 200], 333), "B2": ([45, 333], 333)}


def history(fleet):
    """{name: (failure ages, end)}."""
    return {
        name: (fleet.time[fleet.failed & (fleet.system == system)].tolist(), fleet.end[system])
        for system, name in enumerate(fleet.names)
    }


def aged(header, line, failure="failure", end="end"):
    """`line` formats the system `s`, age `t`, code `e`, previous age `a`, gap `g` and row number `n`."""
    lines, before = [header] if header else [], {}
    for number, (system, age, failed) in enumerate(ROWS, 1):
        start, before[system] = before.get(system, 0), age
        code = failure if failed else end
        lines.append(line.format(s=system, t=age, e=code, a=start, g=age - start, n=number))
    return "\n".join(lines) + "\n"


def dated(header, line, failure="Corrective", pm="Preventive"):
    """`line` formats the asset `s`, the date `d`, a later date `l`, the code `e`, and the order `n`."""
    lines = [header]
    for number, (asset, days, failed) in enumerate(ORDERS, 40_001):
        day = FIRST_DAY + timedelta(days)
        late = day + timedelta(number % 7 + 1)
        lines.append(
            line.format(s=asset, d=day, l=late, e=failure if failed else pm, n=number, x=44269 + days)
        )
    return "\n".join(lines) + "\n"


def seeded_log(seed=1, systems=6, days=900, mean_gap=45):
    """Jobs (name, date, whether it is a failure) in date order, with no two of a system on one day."""
    random = np.random.default_rng(seed)
    jobs = [
        (f"K-{101 + system}", FIRST_DAY + timedelta(int(day)), bool(random.random() < 0.75))
        for system in range(systems)
        for day in random.choice(days, days // mean_gap, replace=False)
    ]
    return sorted(jobs, key=lambda job: (job[1], job[0]))


def jobs_of(fleet):
    """A dated fleet's events in the form of `seeded_log`."""
    rows = np.flatnonzero(fleet.failed | fleet.maintained)
    days = fleet.started[fleet.system[rows]].astype("datetime64[D]") + fleet.time[rows].astype(int)
    jobs = zip(
        np.array(fleet.names)[fleet.system[rows]].tolist(),
        days.tolist(),
        fleet.failed[rows].tolist(),
        strict=True,
    )
    return sorted(jobs, key=lambda job: (job[1], job[0]))


LOG = seeded_log()
FAILURES = [job for job in LOG if job[2]]


def export(header, *lines, jobs=LOG, kinds=("CM", "PM")):
    """Each of `lines` formats a job's asset `s`, date `d`, next day `l`, kind `e`, order `n` and `w`ords."""
    words = ("Seal leaks badly", "Motor tripped", "Will not start", "Bearing noise", "Belt snapped")
    rows = [
        line.format(
            s=name,
            d=day,
            l=day + timedelta(1),
            e=kinds[not failed],
            n=7000 + 3 * at,
            w=words[at * at % 7 % 5],
        )
        for at, (name, day, failed) in enumerate(jobs)
        for line in lines
    ]
    return "\n".join([header, *rows]) + "\n"
