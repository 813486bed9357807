"""A series system whose components are replaced as they fail: a superimposed renewal process."""

from dataclasses import dataclass

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import Event, Fleet
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint


@dataclass(frozen=True)
class SeriesSystem:
    """Each fleet gets Weibull components of its own, with shapes and scales uniform over these ranges."""

    components: int
    shapes: tuple[float, float]
    scales: tuple[float, float]

    def draw(
        self, windows: Fleet, random: np.random.Generator, *, keep_count: bool, most_failures: int
    ) -> Fleet | None:
        """To the ends of `windows`, or with `keep_count` to their numbers of failures. None if too many."""
        shape, scale = (random.uniform(*ends, self.components) for ends in (self.shapes, self.scales))
        count = windows.system_count
        due = scale * random.weibull(shape, (count, self.components))
        ends = np.full(count, np.inf) if keep_count else windows.end
        wanted = windows.failures_by_system if keep_count else np.full(count, most_failures + 1)
        running: Integers = np.arange(count)
        systems: list[Integers] = []
        times: list[Floats] = []
        while running.size:
            checkpoint()
            if len(times) > most_failures:
                return None
            part = due[running].argmin(axis=1)
            time = due[running, part]
            due[running, part] += scale[part] * random.weibull(shape[part])
            seen = time < ends[running]
            systems.append(running[seen])
            times.append(time[seen])
            running = running[seen & (wanted[running] > len(times))]
        system, time = np.concatenate(systems), np.concatenate(times)
        if keep_count:
            ends[system] = time
        event = np.repeat([Event.FAILURE, Event.END], [time.size, count])
        return build_fleet(windows.names, np.append(system, np.arange(count)), np.append(time, ends), event)
