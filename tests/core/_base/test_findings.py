"""Behaviour follows a finding's code and level, and never its words."""

import codecs
import json
import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest

import hvpade
import hvpade_app
from hvpade._base.findings import Finding, quietly
from hvpade.inference.series import construction
from hvpade.io.writing.export import Export

WORDS = {"note", "notes", "status", "text", "warnings"}


def smooth_table():
    exact = hvpade.Experiment().exact("nsk")
    return {"x": exact.x, "dalpha_had": exact.dalpha_had, "err": exact.err}


def without_words(record):
    if isinstance(record, dict):
        return {
            key: (len(value) if isinstance(value, list) else bool(value))
            if key in WORDS
            else without_words(value)
            for key, value in record.items()
        }
    return list(map(without_words, record)) if isinstance(record, list) else record


def behaviour(folder):
    construction._build.cache_clear()
    toy = hvpade.Experiment().toy(seed=1)
    smooth = hvpade.read(smooth_table())
    saved = hvpade_app.save_analysis(hvpade_app.Settings(data=smooth), folder / "analysis.json")
    results = [
        hvpade.fit(toy, replicas=20),
        hvpade.fit(toy, "P2/2 P3/2", constraints="paper", replicas=40),
        hvpade.fit(toy, "P2/1 P2/2", constraints="free", replicas=4),
        hvpade.fit(toy.unweighted(), "P1/1", replicas=0),
        hvpade.fit(replace(toy, dalpha_had=toy.dalpha_had[::-1] / 50), "P1/1", replicas=0),
        hvpade.fit(hvpade.Experiment(luminosity=1e12).toy(seed=1), "P1/1 P2/1", replicas=20),
        hvpade.fit(smooth, "P1/1", replicas=0),
        hvpade.fit(hvpade_app.open_analysis(saved).data, "P1/1", replicas=0),
        hvpade.study(hvpade.Experiment(luminosity=1e12), "P1/1", toys=20),
        hvpade.from_series([1, 2, 4, 8, 16], "P2/2 P5/5"),
    ]
    records = [Export(result).record for result in results]
    return without_words(records), [r.summary().levels for r in results], json.dumps(records)


@pytest.mark.slow
def test_rewording_every_note_changes_no_behaviour(monkeypatch, tmp_path):
    *before, words = behaviour(tmp_path)
    make = Finding.__new__

    def reworded(cls, text, *tag, **named):
        return make(
            cls, codecs.encode(text, "rot13") if "§" in text else f"§{text[::-1]}", *tag, **named
        )

    monkeypatch.setattr(Finding, "__new__", reworded)
    *after, other_words = behaviour(tmp_path)
    construction._build.cache_clear()
    assert "Reduces to" in words
    assert "Reduces to" not in other_words
    assert after == before


def test_the_first_releases_notes_are_understood_from_their_words():
    stored = (
        "lattice: The errors are taken as independent, but the values scatter far less than that. "
        "If the errors are correlated, give their covariance, or the interval on a_μ will be too "
        "narrow."
    )
    data = replace(hvpade.Experiment().toy(seed=1), notes=(stored, "Run 7."))
    assert [(n.code, n.level) for n in data.notes] == [
        ("too-smooth", "warning"),
        ("remark", "note"),
    ]
    assert hvpade.fit(data, "P1/1", replicas=0).headline().estimate.level == "warning"


def test_a_finding_survives_pickling():
    again = pickle.loads(pickle.dumps(Finding.warning("bad-fit", "Words.")))
    assert (again, again.code, again.level) == ("Words.", "bad-fit", "warning")


def raised(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert all(each.category is hvpade.ResultWarning for each in caught)
    assert all(each.filename == __file__ for each in caught)
    return [each.message.finding.code for each in caught]


PRECISE = hvpade.Experiment(luminosity=1e12)
FALLING = hvpade.DataSet([0.5, 0.7, 0.9], [5e-4, 1e-4, 1e-5], 1e-6)


@pytest.mark.parametrize(
    ("call", "codes"),
    [
        (lambda: hvpade.fit(hvpade.Experiment().toy(1), replicas=20), []),
        (lambda: hvpade.fit(PRECISE.toy(1), "P1/1", replicas=0), ["too-stiff", "bad-fit"]),
        (lambda: hvpade.envelope(FALLING), ["wrong-size", "no-stieltjes-fit"]),
        (lambda: hvpade.study(PRECISE, "P1/1", toys=10), ["bad-fit"]),
        (lambda: hvpade.coverage(PRECISE, "P1/1", toys=3, replicas=10), ["bad-fit"]),
        (lambda: hvpade.design(threshold=0.5), ["truth-outside-bounds"]),
        (lambda: hvpade.from_series([0, 1], "P2/2"), ["series-units", "not-built"]),
        (lambda: hvpade.read(smooth_table()), ["too-smooth"]),
    ],
)
def test_a_result_raises_each_of_its_warnings_once(call, codes):
    assert raised(call) == codes
    with quietly():
        assert raised(call) == []


def test_bad_input_and_failed_numerics_are_told_apart():
    with pytest.raises(hvpade.BadInputError) as bad:
        hvpade.Truth.named("nsk").a_mu(2)
    with pytest.raises(hvpade.NumericalError) as failed:
        hvpade.Truth.from_spectral_function(lambda s: np.where(s > 1, np.inf, 1))
    assert not isinstance(bad.value, hvpade.NumericalError)
    assert not isinstance(failed.value, hvpade.BadInputError)
    assert all(isinstance(e.value, hvpade.InputError) for e in (bad, failed))
