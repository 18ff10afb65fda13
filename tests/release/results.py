"""What a release computes and writes. Numbers are grouped by how closely they must repeat."""

import csv
import json
import tempfile
from pathlib import Path

from click.testing import CliRunner

import hvpade
import hvpade_app
from hvpade_app.cli import main
from release.interface import attributes, plain, settings_values

TOLERANCES = {
    "exact": {"rel": 1e-6, "abs": 0},
    "a_mu": {"rel": 0, "abs": 0.05},
    # Replicas and toys stop within 10⁻⁶ of their least χ², which in a flat valley leaves this
    # much play: 28566da's own percentiles move by more when its search is made to go on.
    "refits": {"rel": 0, "abs": 1.5},
    "chi2": {"rel": 0, "abs": 1e-3},
    "close": {"rel": 1e-3, "abs": 0},
}
EXAMPLE = "muone_like_nsk.csv"
FORMS = ["P1/1", "P2/1", "P2/2", "P3/2", "D1/2", "D2/2", "QED"]
X = [0.5, 0.95, 0.99]


def ends(estimate):
    return [estimate.value, estimate.low, estimate.high]


def run(*words):
    result = CliRunner().invoke(main, [*map(str, words), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def toys(_folder):
    experiments = {
        "default": {},
        "linear": {"profile": "linear", "bins": 5},
        "geometric": {"profile": "geometric", "bins": 5, "error_scale": 2},
        "constant": {"profile": "constant", "bins": 5, "window": (0.3, 0.9)},
        "custom": {"profile": "custom", "bins": 3, "custom_errors": (0.03, 0.02, 0.01)},
        "full": {"bins": 5, "averaged": True, "normalisation": 1e-5, "outside": [(1.0, 0.01)]},
    }
    exact = {
        name: attributes(hvpade.Experiment(**arguments).toy(seed=1), "x dalpha_had err cov")
        for name, arguments in experiments.items()
    }
    truths = {name: hvpade.Truth.named(name) for name in ("paper", "nsk", "knt18", "alphaqed19")}
    for name, truth in (truths | {"model": hvpade.Truth.model(m_rho=0.8)}).items():
        exact[name] = [truth.a_mu(), truth.a_mu(0.99), truth.taylor(3), truth.dalpha_had(X)]
    return {"exact": exact}


def fits(_folder):
    data, a_mu, refits, chi2, exact = hvpade.Experiment().toy(seed=1), {}, {}, {}, {}
    # Higher free forms chase the noise, and where they end depends on rounding.
    for limits, forms in {"physical": FORMS, "paper": FORMS, "free": ["P1/1", "QED"]}.items():
        found = hvpade.fit(data, forms, constraints=limits, replicas=40, seed=2)
        for name, fit in found.items():
            key = f"{limits} {name}"
            both = [fit.a_mu(), fit.a_mu(0.99)]
            a_mu[key], chi2[key] = [each.value for each in both], fit.chi2
            refits[key] = [[each.low, each.high] for each in both]
            exact[key] = [fit.ndof, fit.level]
        if limits != "free":
            a_mu[f"{limits} headline"] = ends(found.headline().estimate)
            a_mu[f"{limits} tail"] = ends(found.headline(0.99).estimate.with_tail(65.6, 0.5))
            refits[f"{limits} final"] = ends(found.final("pade").estimate)
    return {"a_mu": a_mu, "refits": refits, "chi2": chi2, "exact": exact}


def envelope(_folder):
    data = hvpade.Experiment().toy(seed=1)
    usual, wide = hvpade.envelope(data), hvpade.envelope(data, delta_chi2=4, threshold=0.04)
    return {
        "a_mu": {"usual": ends(usual.a_mu()), "wide": ends(wide.a_mu(0.99))},
        "close": {"band": usual.band(X)},
    }


def study(_folder):
    found = hvpade.study(hvpade.Experiment(), FORMS, truth="nsk", toys=40, seed=1)
    a_mu = {name: ends(ensemble.a_mu()) for name, ensemble in found.items()}
    a_mu["final"] = ends(found.final("pade").estimate)
    a_mu["hybrid"] = ends(found.hybrid("P2/2", 0.99))
    a_mu["values"] = found["P2/1"].values()[:5]
    return {
        "refits": a_mu,
        "chi2": {name: ends(ensemble.chi2_per_dof()) for name, ensemble in found.items()},
        "exact": {"data_sets": ends(found.data_sets()), "toy": found.toy(3).dalpha_had[:5]},
        "close": {"band": found["P2/2"].band(X)},
    }


def coverage(_folder):
    found = hvpade.coverage(approximants=["P1/1", "P2/1"], toys=8, replicas=20, seed=1).intervals()
    return {
        "exact": {name: [each.held, each.held_error] for name, each in found.items()},
        "refits": {name: [each.width, each.bias] for name, each in found.items()},
    }


def design(_folder):
    plan = hvpade.design(hvpade.Experiment(beam_energy=160), truth="nsk")
    scan = plan.scan("outside_q2", [0.3, 3])
    return {
        "a_mu": {
            "error": [plan.error(), plan.error(0.99)],
            "a_mu": ends(plan.a_mu()),
            "scan": [scan.low, scan.high],
            # The keys of these two are phrases.
            "budget": list(plan.budget().values()),
        },
        "close": {"separation": list(plan.separation().values())},
    }


def series(_folder):
    found = hvpade.from_series("paper", ["P1/1", "P2/2", "P3/2", "P5/5", "D1/2", "D2/2", "D4/5"])
    exact = {name: [each.a_mu().value, each.a_mu(0.99).value] for name, each in found.items()}
    exact["bracket"] = ends(found.bracket("pade"))
    exact["pade"] = attributes(found["P2/2"].approximant, "poles residues")
    exact["cuts"] = [[cut.point, cut.exponent] for cut in found["D1/2"].approximant.cuts]
    exact["own"] = hvpade.from_series([1, 0, "-1/2"], "P0/2")["P0/2"].approximant(-0.5)
    return {"exact": exact}


def fit_command(*words):
    record = run("fit", *words)
    entries = {**record["fits"], "headline": record["headline"], "envelope": record["envelope"]}
    entries |= {f"{k} tail": v["with_tail"] for k, v in entries.items() if "with_tail" in v}
    limits = {k: [v["low"], v["high"]] for k, v in entries.items()}
    refits = {k: limits.pop(k) for k in entries if k.split()[0] in record["fits"]}
    return {
        "a_mu": {k: [v["a_mu"], *limits.get(k, [])] for k, v in entries.items()},
        "refits": refits,
        "chi2": {k: v["chi2"] for k, v in entries.items() if "chi2" in v},
        "exact": {key: record[key] for key in ("a_mu_unit", "x_max", "seed", "replicas")}
        | {"points": record["data"]["points"], "constraints": record["constraints"]},
    }


def example(folder):
    return fit_command(folder / EXAMPLE)


def analysis(path):
    found = fit_command(path)
    found["exact"]["settings"] = settings_values(hvpade_app.open_analysis(path))
    return found


def toy_analysis(folder):
    return analysis(folder / "analysis_toy.json")


def upload_analysis(folder):
    return analysis(folder / "analysis_upload.json")


def truth_analysis(folder):
    return analysis(folder / "analysis_truth.json")


def data_file(folder):
    found = fit_command(folder / "data.csv", "--approximants", "P1/1", "P2/2", "--replicas", 40)
    found["exact"]["data"] = hvpade.read(folder / "data.csv")
    return found


NUMBERS = [toys, fits, envelope, study, coverage, design, series, example]
NUMBERS += [toy_analysis, upload_analysis, truth_analysis, data_file]


def numbers(measure, folder):
    return plain(measure(folder))


def keys(value):
    """The nested keys of a JSON value. Those of a list's items are pooled."""
    if isinstance(value, list):
        return {k: v for item in value for k, v in keys(item).items()}
    return {k: keys(v) for k, v in value.items()} if isinstance(value, dict) else {}


def contents(folder):
    """Each file, with its keys if it is JSON, or its columns if it is CSV."""
    found = {}
    for path in sorted(folder.iterdir()):
        found[path.name] = {}
        if path.suffix == ".json":
            found[path.name] = keys(json.loads(path.read_text("utf-8")))
        elif path.suffix == ".csv":
            lines = path.read_text("utf-8-sig").splitlines()
            header = next(csv.reader(line for line in lines if not line.startswith("#")))
            found[path.name] = dict.fromkeys(header, True)
    return found


def outputs(folder):
    forms = ["P1/1", "P2/1", "D1/2", "D2/2"]
    fitted = [*forms, "QED"]
    tail = ["--x-max", 0.99, "--tail", 65.6, 0.5, "--approximants", *fitted]
    commands = {
        "fit": ["fit", folder / EXAMPLE, "--replicas", 10, *tail],
        "taylor": ["taylor", "--approximants", *forms],
        "study": ["study", "--toys", 10, *tail],
    }
    results = {
        "fits": hvpade.fit(hvpade.read(folder / EXAMPLE), fitted, replicas=10),
        "series": hvpade.from_series("paper", forms),
        "study": hvpade.study(approximants=fitted, toys=10),
    }
    found = {}
    with tempfile.TemporaryDirectory() as temporary:
        for name, words in commands.items():
            out = Path(temporary, f"{name}-out")
            found[f"{name} --json"] = keys(run(*words, "--out", out))
            found[f"{name} --out"] = contents(out)
        for name, result in results.items():
            out = Path(temporary, name)
            hvpade.write(result, out)
            for suffix in ("json", "csv", "tex"):
                hvpade.write(result, out / f"alone.{suffix}")
            found[f"write {name}"] = contents(out)
    return found
