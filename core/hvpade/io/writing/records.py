"""Results as plain dicts. Their keys are those of the JSON output, and are promised."""

from dataclasses import asdict

from ..._base import Estimate, __version__, warnings_in
from ...data import DataSet
from ...forms import Approximant, bracketing_families
from ...inference import Ensemble, Fit, Fits, SeriesApproximants, median_and_interval
from ...physics import Truth
from ...studies import Study
from .entries import Record, entry_of, estimate_of, findings_of
from .envelope_records import assumed, bounds_record


def fits_record(fits: Fits, x_max: float) -> Record:
    """Fits to one data set, with the recommended result."""
    recommended, replicas = fits.headline(x_max), fits.best.replicas
    return _opening("fit", x_max) | {
        "data": _data(fits.data),
        "constraints": asdict(fits.constraints),
        "seed": fits.seed,
        "replicas": 0 if replicas is None else len(replicas),
        "bounds": bounds_record(fits.bounds),
        "headline": {
            "title": recommended.title,
            **entry_of(recommended.estimate),
            "coverage": recommended.coverage,
            **assumed(recommended.bounds, recommended.delta_chi2),
        },
        "fits": {name: _fit(fit, x_max) for name, fit in fits.items()},
        "final": _finals(fits, x_max),
        "warnings": list(fits.warnings),
    }


def study_record(study: Study, x_max: float) -> Record:
    """A toy study's medians and percentiles."""
    return _opening("study", x_max) | {
        "truth": _truth(study.truth, x_max),
        "data": _data(study.exact),
        "constraints": asdict(study.constraints),
        "seed": study.seed,
        "toys": study.toys,
        "bounds": bounds_record(study.bounds),
        "fits": {name: _toy_fits(study, name, x_max) for name in study},
        "final": _finals(study, x_max),
        "data_sets": entry_of(study.data_sets(x_max)),
        "warnings": warnings_in([*study.truth.notes, *study.exact.notes, *study.warnings]),
    }


def series_record(series: SeriesApproximants, x_max: float) -> Record:
    """Approximants matched to a Taylor series."""
    tests = {"function": series.hankel, "log_derivative": series.log_hankel}
    members = {}
    for name, member in series.items():
        a_mu = member.a_mu(x_max)
        members[name] = {
            "a_mu": a_mu.value,
            "note": a_mu.note,
            "status": member.status,
            "level": member.level,
            "findings": findings_of([member.status, *a_mu.findings]),
            "effective_form": member.effective_form and member.effective_form.name,
            **_singularities(member.approximant),
        }
    return _opening("taylor", x_max) | {
        "truth": series.truth and _truth(series.truth, x_max),
        "coefficients": series.coefficients,
        "fits": members,
        "brackets": {
            family: entry_of(series.bracket(family, x_max)) for family in bracketing_families()
        },
        "hankel": {name: {"ok": test.ok, "status": str(test)} for name, test in tests.items()},
        "warnings": [
            *warnings_in([*(series.truth.notes if series.truth else ()), *series.warnings]),
            *(m.status for m in series.values() if m.level == "warning"),
        ],
    }


def add_tail(record: Record, value: float, error: float) -> None:
    """Put the completed a_μ beside every a_μ(x_max) that estimates it."""
    record["tail"] = {"a_mu": value, "error": error}
    single = ("headline", "envelope", "calibrated", "data_sets")
    entries = [record[key] for key in single if key in record]
    for key in ("fits", "final", "brackets", "ladder"):
        entries += record.get(key, {}).values()
    for entry in entries:
        total = estimate_of(entry).with_tail(value, error)
        entry["with_tail"] = {"a_mu": total.value, "low": total.low, "high": total.high}


def _opening(kind: str, x_max: float) -> Record:
    return {"hvpade": __version__, "kind": kind, "a_mu_unit": 1e-11, "x_max": x_max}


def _spread(estimate: Estimate) -> Record:
    return {"median": estimate.value, "low": estimate.low, "high": estimate.high}


def _truth(truth: Truth, x_max: float) -> Record:
    return {"name": truth.name, "a_mu": truth.a_mu(x_max)}


def _data(data: DataSet) -> Record:
    return {
        "name": data.name,
        "points": len(data),
        "window": data.window,
        "outside_points": int(data.outside.sum()),
        "averaged": data.averaged,
        "covariance": data.cov is not None,
        "normalisations": len(data.normalisation),
        "systematics": list(data.systematics),
        "beam_energy": data.beam_energy,
        "variable": data.variable,
        "fingerprint": data._digest.hex()[:16],
        "notes": data.notes,
    }


def _singularities(curve: Approximant | None) -> Record:
    if curve is None:
        return {"poles": [], "residues": [], "zeros": [], "cuts": []}
    cuts = [cut._asdict() for cut in curve.cuts]
    return {"poles": curve.poles, "residues": curve.residues, "zeros": curve.zeros, "cuts": cuts}


def _shares(ensemble: Ensemble, x_max: float) -> Record:
    names = ("kept", "reduced", "failed", "discarded")
    masks = {name: getattr(ensemble, name) for name in names}
    masks["undefined"] = ensemble.undefined(x_max)
    return {name: float(mask.mean()) for name, mask in masks.items()}


def _fit(fit: Fit, x_max: float) -> Record:
    return {
        **entry_of(fit.a_mu(x_max)),
        "chi2": fit.chi2,
        "ndof": fit.ndof,
        "p_value": fit.p_value,
        "status": fit.status,
        "level": fit.level,
        "findings": findings_of([*fit.findings, *fit.a_mu(x_max).findings]),
        "effective_form": fit.effective_form.name,
        "converged": fit.converged,
        "parameters": fit.parameters,
        "paper_parameters": fit.paper_parameters,
        "taylor": fit.taylor,
        **_singularities(fit.approximant),
        "hankel_ok": fit.hankel_ok,
        "hierarchy_ok": fit.hierarchy_ok,
        "defects": fit.defects,
        "limits": fit.limits,
        "shares": None if fit.replicas is None else _shares(fit.replicas, x_max),
    }


def _toy_fits(study: Study, name: str, x_max: float) -> Record:
    fits = study[name]
    record = {
        **entry_of(fits.a_mu(x_max)),
        "chi2": median_and_interval(fits.chi2[fits.kept]).value,
        "ndof": fits.ndof,
        "chi2_per_dof": _spread(fits.chi2_per_dof()),
        "shares": _shares(fits, x_max),
        "hybrid": entry_of(study.hybrid(name, x_max)),
    }
    if len(fits.form.family.forms) == 1:
        record["parameters"] = {
            key: _spread(median_and_interval(values[fits.kept].real))
            for key, values in fits.parameters.items()
        }
    return record


def _finals(results: Fits | Study, x_max: float) -> Record:
    finals = filter(None, (results.final(family, x_max) for family in bracketing_families()))
    return {
        final.family: entry_of(final.estimate)
        | {
            "systematic": final.systematic,
            "pair": final.pair,
            "note": final.remarks,
            "findings": findings_of(final.findings + final.estimate.findings),
        }
        for final in finals
    }
