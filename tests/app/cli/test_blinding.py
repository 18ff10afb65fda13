"""Blinding, from Python and from the command line: every output is searched for a true value."""

import pickle
import pickletools
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import hvpade
from commands import EXAMPLE, QUICK, result, run
from hvpade import BadInputError, Bounds, Experiment, Truth
from hvpade.io import Export
from hvpade.io.writing.offsets import offset_of

PHRASE = "Zinnober über alles"
FORMS = ["P1/1", "P2/1", "D1/2", "C3"]
ASKED = {"observables": ["nlo", "a_e", "a_tau", "slope", "window_w", "dalpha@1.5", "a_mu@0.9"]}
NUMBER = re.compile(r"(?<![\w.])\d+\.?\d*(?:e[-+]?\d+)?")
REVEALING = {"a_mu", "value", "low", "high", "parameters", "paper_parameters", "taylor", "poles"}
REVEALING |= {"residues", "zeros", "point", "impact", "sigma", "sigma_with_error", "cost"}

pytestmark = pytest.mark.filterwarnings("ignore::hvpade.ResultWarning")


@pytest.fixture(scope="module")
def fits():
    toy = Experiment(normalisation=1e-5).toy(3, "lattice-like")
    return hvpade.fit(replace(toy, normalisation=0.002), FORMS, replicas=30, bounds="high-energy")


def floats_in(value, counts=False):
    """The numbers under any key that is `REVEALING`."""
    if isinstance(value, dict):
        for key, item in value.items():
            if key not in ("pull", "tail", "bounds"):
                yield from floats_in(item, counts or key in REVEALING)
    elif isinstance(value, list):
        for item in value:
            yield from floats_in(item, counts)
    elif counts and isinstance(value, float):
        yield value


def secrets_of(record, blinded):
    """Every true value, the offset, and the relative errors."""
    true = record["envelope"]
    offset = blinded["envelope"]["a_mu"] - true["a_mu"]
    relative = [100 * (true[end] / true["a_mu"] - 1) for end in ("low", "high")]
    found = np.abs([*floats_in(record), offset, *relative])
    # A pole on the threshold is a setting.
    return found[~np.isclose(found, record["bounds"]["threshold"], rtol=1e-6, atol=0)]


def leaks(text, secrets):
    """The numbers of four or more digits that a secret rounds to."""
    found = set()
    for word in set(NUMBER.findall(text)):
        digits, _, power = word.partition("e")
        if len(digits.replace(".", "").strip("0")) >= 4:
            last = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
            if (np.abs(secrets - float(word)) <= max(0.501 * last, 1e-9 * float(word))).any():
                found.add(word)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("options", [ASKED | {"coverage": 10}, {"x_max": 0.99, "tail": (61.0, 3)}])
def test_no_output_holds_a_true_value(fits, options, tmp_path):
    hidden, true = hvpade.blind(fits, PHRASE, **options), Export(fits, **options)
    secrets = secrets_of(true.record, hidden.record)
    outputs = {
        path.name: path.read_text("utf-8") for path in hvpade.write(hidden, tmp_path).iterdir()
    }
    assert {name.partition(".")[0] for name in outputs} == {"results"}
    stored = pickletools.genops(pickle.dumps(hidden))
    outputs |= {
        "repr": repr(hidden),
        "notebook": hidden._repr_html_(),
        "summary": hidden.summary().csv(),
        "attributes": repr(vars(hidden)),
        "pickle": " ".join(
            str(argument) for _, argument, _ in stored if not isinstance(argument, int)
        ),
        "figure": str(hidden.plot(backend="plotly").to_dict()),
    }
    for name, text in outputs.items():
        assert leaks(text, secrets) == set(), name
        for words in ("Zinnober", "lattice-like)", "white paper"):
            assert words not in text, name
        assert "blinded" in text.lower(), name
    # The search does find them where they are.
    assert all(len(leaks(true.files()[name], secrets)) > 10 for name in hidden.files())


@pytest.mark.slow
def test_one_offset_moves_every_a_mu_and_no_error(fits):
    hidden, true = hvpade.blind(fits, PHRASE, calibrate=100), Export(fits, calibrate=100).record
    offset = hidden.result.value - true["headline"]["a_mu"]
    pairs = [(hidden.record[key], true[key]) for key in ("headline", "envelope", "calibrated")]
    for key in ("fits", "final", "ladder"):
        pairs += [(hidden.record[key][name], entry) for name, entry in true[key].items()]
    assert len(pairs) == 12 and abs(offset) > 1
    for ours, theirs in pairs:
        assert [ours[k] - theirs[k] for k in ("a_mu", "low", "high")] == pytest.approx([offset] * 3)
    other = hvpade.fit(hvpade.read(EXAMPLE), "QED", replicas=0)
    again = hvpade.blind(other, " Zinnober  u\u0308ber alles\n").fits["QED"]
    assert again.value - other["QED"].a_mu().value == pytest.approx(offset)


def test_an_offset_lasts_from_one_release_to_the_next():
    # From `printf 'hvpade blinding\n\nmuon' | sha256sum`.
    uniform = (0xF1027856F104 + 0.5) / 2**48
    expected = 0.05 * stats.norm.ppf(uniform) * 6929.76
    assert offset_of("muon", hvpade.observable(1.0)) == pytest.approx(expected, rel=1e-5)


def test_no_other_value_tells_the_offset_of_a_mu():
    def shares(name):
        size, observable = Truth.named("knt18").of(name), hvpade.observable(name)
        return np.array([offset_of(f"phrase {i}", observable) for i in range(300)]) / size

    own = shares("a_mu")
    assert stats.kstest(own / 0.05, "norm").pvalue > 0.01
    # A small x_max gets a small offset, and averages over what the data fix keep all of it.
    for name in ("a_mu@0.01", "a_mu@0.999", "a_e", "slope", "dalpha@0.1"):
        assert shares(name) == pytest.approx(own)
    # What the bounds tell of these says nothing about it.
    for name in ("window_sd", "dalpha@100", "a_mu@0.999:1"):
        assert abs(np.corrcoef(shares(name), own)[0, 1]) < 0.2


def test_numbers_that_an_assumption_sets_are_withheld():
    data = Experiment().exact("knt18")
    fits = hvpade.fit(data, "P1/1", replicas=0, bounds="measured")
    found = hvpade.blind(fits, PHRASE, observables=["dalpha@1e4", "a_e"]).observables
    assert (found["dalpha@1e4"].low, found["dalpha@1e4"].findings[-1].code) == (None, "withheld")
    assert found["a_e"].errors == pytest.approx(fits.of("a_e").errors)
    nothing = hvpade.fit(replace(data, dalpha_had=-data.dalpha_had), "P1/1", replicas=0)
    assert nothing["P1/1"].a_mu().value == 0
    hidden = hvpade.blind(nothing, PHRASE)
    assert hidden.fits["P1/1"].value is hidden.result.value is None and "Bad fit" in repr(hidden)
    tight = hvpade.fit(data, "P1/1", replicas=0, bounds=Bounds.named("measured", 0.02))
    with pytest.raises(BadInputError, match="without any data"):
        hvpade.blind(tight, PHRASE)


def test_a_conflict_is_still_shown():
    data = Experiment().exact("knt18")
    data = replace(data, dalpha_had=1.25 * data.dalpha_had)
    hidden = hvpade.blind(hvpade.fit(data, "P1/1", replicas=0, bounds="measured"), PHRASE)
    assert hidden.record["conflict"]["disagree"] and hidden.result.value is None
    assert all("disagree with the bounds" in " ".join(t.split()) for t in hidden.files().values())
    assert hidden.plot().axes


def test_refusals(fits, tmp_path):
    hidden = hvpade.blind(fits, PHRASE)
    for call in (
        lambda: hvpade.blind(fits, " "),
        lambda: hvpade.blind(fits, 7),
        lambda: hvpade.blind(fits.data, PHRASE),
        lambda: hidden.plot(truth="knt18"),
        lambda: hidden.plot("extrapolation"),
        lambda: hvpade.write(hidden, tmp_path / "a.csv", x_max=0.5),
        lambda: hvpade.write(hidden, hvpade.write(fits, tmp_path / "open")),
    ):
        with pytest.raises(BadInputError):
            call()


@pytest.mark.slow
def test_the_command(tmp_path, monkeypatch):
    words = "fit", EXAMPLE, *QUICK[:3], 100, "--bounds", "rho-free"
    true = result(*words, "--save", tmp_path / "analysis.json")
    # This is when the command prints a first answer.
    monkeypatch.setattr("hvpade.solver.is_compiling", lambda: True)
    assert "6876.9" in run(*words).stderr
    done = run(*words, "--blind", PHRASE, "--out", tmp_path / "out")
    record = result(*words, "--blind", PHRASE)
    assert (
        record
        == hvpade.blind(
            hvpade.fit(hvpade.read(EXAMPLE), "P1/1", replicas=100, bounds="rho-free"), PHRASE
        ).record
    )
    written = list((tmp_path / "out").iterdir())
    assert {path.stem for path in written} == {"results", "result"}
    texts = [path.read_text("utf-8") for path in written if path.stem == "results"]
    for text in (done.stdout, done.stderr, *texts):
        assert leaks(text, secrets_of(true, record)) == set()
    assert not any(b"Zinnober" in path.read_bytes() for path in written)

    for again in (
        run(*words, env={"HVPADE_BLIND": PHRASE}),
        run(*words, "--blind", "-", input=f"{PHRASE}\n{PHRASE}\n"),
        run("fit", tmp_path / "analysis.json", "--blind", PHRASE),
    ):
        assert again.stdout.strip() == done.stdout.strip() and "Zinnober" not in again.stderr
    for flags in (["--exclude", 7000], ["--save", tmp_path / "a.json"]):
        refusal = run(*words, "--blind", PHRASE, *flags)
        assert refusal.exit_code == 2 and flags[0] in refusal.stderr
