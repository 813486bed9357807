"""Published and independently computed figures, each beside Rocof's. A table's first row is its headings."""

import numpy as np

import core
from tests.samples import public_fleet, reference

_SOURCES = {"Colosimo": "Colosimo et al.", "Langseth": "Langseth, Lindqvist", "R": "R package VAM"}


def source(case):
    return _SOURCES.get(case["source"].split()[0], "independent")


def fits():
    yield "Data", "Model", "Source", "Log-likelihood", "Rocof", "Largest gap in estimates", "in Wald limits"
    for case in reference()["fits"]:
        options = case.get("options", {})
        fit = core.fit(public_fleet(case["data"]), case["model"], intervals="wald", **options)
        estimates = [
            abs(fit.values[name] - value) / (abs(value) or 1) for name, value in case["parameters"].items()
        ]
        limits = [
            np.abs(np.subtract((fit.parameters[name].lower, fit.parameters[name].upper), pair)).max()
            for name, pair in case.get("wald_95", {}).items()
        ]
        flags = "".join(f" --{name}" + f" {value}" * (value is not True) for name, value in options.items())
        yield (
            case["data"].removesuffix(".csv"),
            f"`{case['model']}{flags}`",
            source(case),
            f"{case['log_likelihood']:.4f}",
            f"{fit.log_likelihood:.4f}",
            f"{max(estimates):.3%}",
            f"{max(limits):.3f}" if limits else "",
        )


def tests():
    yield "Data", "Test", "Source", "Statistic", "Rocof", "p-value", "Rocof"
    for case in reference()["tests"]:
        ours = core.analyse(public_fleet(case["data"]), "overview").values["tests"][case["test"]]
        figures = (each.get(key) for key in ("statistic", "p_value") for each in (case, ours))
        cells = ("" if figure is None else f"{figure:.5g}" for figure in figures)
        yield case["data"].removesuffix(".csv"), f"`{case['test']}`", source(case), *cells


def mcf():
    yield "Data", "Age", "MCF", "Rocof", "Standard error", "Rocof"
    for data, points in reference()["mcf"].items():
        for point in points if data != "source" else ():
            ours = core.mcf(public_fleet(data)).at(point["time"])
            figures = point["time"], point["mcf"], ours.mcf[0], point["se"], ours.se[0]
            yield data.removesuffix(".csv"), *(f"{figure:.6g}" for figure in figures)


def cox():
    yield "Data", "Model", "Log-likelihood (Efron)", "Rocof", "Largest gap in any figure, either tie rule"
    for data, models in reference()["cox"].items():
        for model, by_ties in models.items() if data != "source" else ():
            gaps, heights = [], {}
            for ties, expected in by_ties.items():
                columns = list(dict.fromkeys(name.split("=")[0] for name in expected["estimate"]))
                fit = core.fit(public_fleet(data), model, covariates=columns, cox_ties=ties)
                heights[ties] = expected["log_likelihood"], fit.log_likelihood
                gaps.append(expected["log_likelihood"] - fit.log_likelihood)
                for ours, theirs in (("estimate", "estimate"), ("se", "robust_se"), ("model_se", "model_se")):
                    gaps += (
                        getattr(fit.parameters[key], ours) - value for key, value in expected[theirs].items()
                    )
            figures = (f"{height:.5f}" for height in heights["efron"])
            yield data.removesuffix(".csv"), f"`{model}`", *figures, f"{np.abs(gaps).max():.0e}"


def wu():
    """Each cell is Rocof's figure, with Wu's in brackets where it is more than 0.02 away."""
    sets = reference()["wu_table5"]["sets"]
    names = list(next(iter(sets.values())))
    yield "Set", *(f"`{name}`" for name in names), "Most above the recomputed"
    for system, cells in sets.items():
        fleet = public_fleet("wu_table5.csv").with_names([system])
        ours = {fit.model: -fit.log_likelihood for fit in core.compare(fleet, names)}
        shown = (
            f"{ours[name]:.2f}"
            + (f" ({wus:.2f})" if wus is not None and abs(wus - ours[name]) > 0.02 else "")
            for name in names
            for wus in [cells[name].get("published")]
        )
        worst = max(ours[name] - cell["recomputed"] for name, cell in cells.items() if "recomputed" in cell)
        yield system.replace("_", " "), *shown, f"{max(worst, 0):.3f}"


TABLES = {table.__name__: table for table in (fits, tests, mcf, cox, wu)}
