"""Kijima's second model, one failure at a time. It shares no code with the product."""

import math


def history(random, shape, scale, theta, end, time=0.0, virtual_age=0.0):
    """The failure times up to `end`, and the virtual age there. theta = 1 is the power-law process."""
    failures = []
    while True:
        reached = scale * ((virtual_age / scale) ** shape - math.log(1 - random.random())) ** (1 / shape)
        if time + reached - virtual_age > end:
            return failures, virtual_age + end - time
        time += reached - virtual_age
        virtual_age = theta * reached
        failures.append(time)
