"""Estimates in words: a rate ratio as a sentence, and limits in brackets."""

from core.estimation.inference.result import Estimate
from core.runtime import wording


def effect_sentence(subject: str, ratio: Estimate, against: str = "", *, sure: bool = True) -> str:
    """Such as "Fault type 2 raises the failure rate by 20% (−1% to 46%)."."""
    if ratio.lower is None or ratio.upper is None:
        verb, size = "raise" if ratio.estimate > 1 else "lower", "an amount that cannot be estimated"
    elif not 0.01 < ratio.estimate < 3:
        verb = "multiply"
        size = "{} ({} to {})".format(*map(wording.number, (ratio.estimate, ratio.lower, ratio.upper)))
    else:
        verb, sign = ("raise", 1) if ratio.estimate >= 1 else ("lower", -1)
        ends = sorted(sign * (end - 1) for end in (ratio.lower, ratio.upper))
        size = "{} ({} to {})".format(*map(wording.percent, (abs(ratio.estimate - 1), *ends)))
    verb = {"multiply": "multiplies"}.get(verb, f"{verb}s") if sure else f"may {verb}"
    text = f"{subject} {verb} the failure rate by {size}{f', compared with {against}' if against else ''}."
    return wording.capital(text)


def within(found: Estimate) -> str:
    """The limits in brackets, after a space; nothing if there are none."""
    return "" if found.lower is None else f" ({wording.number(found.lower)} to {wording.number(found.upper)})"
