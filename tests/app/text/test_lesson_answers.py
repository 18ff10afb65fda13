"""Each number in a lesson's prose and hidden answers is what the library gives."""

import re

import nbformat
import numpy as np
import pytest

from hvpade import Experiment, Truth, fit, ladder, study
from hvpade.forms.names import family_named
from hvpade.inference.envelopes.result import envelope
from hvpade.inference.series.construction import from_series
from hvpade.io.reading import example
from hvpade.physics.kinematics import TWO_PION_THRESHOLD, q2_from_x, x_from_q2
from hvpade.physics.published import WHITE_PAPER_2020, WHITE_PAPER_2025
from hvpade.studies.coverage_study.simulation import coverage
from hvpade.studies.designs.result import design
from hvpade.studies.paper.published import TABLE_1
from hvpade_app.text.lessons import LESSONS, notebook_folder

TRUTH = Truth.named("paper")
PADES = ["P1/1", "P2/1", "P2/2", "P3/2"]


class Prose:
    def __init__(self, number):
        notebook = nbformat.read(notebook_folder() / LESSONS[number - 1].file, as_version=4)
        words = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
        self.text = " ".join(words.replace("−", "-").replace("$", "").split())

    def says(self, phrase, *values, within=0):
        """The numbers at each # of `phrase` are `values`, to their last digit or `within`."""
        match = re.search(re.escape(phrase).replace(r"\#", r"(-?\d+(?:\.\d+)?)"), self.text)
        assert match, phrase
        for quoted, value in zip(match.groups(), values, strict=True):
            rounding = 0.51 * 10.0 ** -len(quoted.partition(".")[2])
            assert value == pytest.approx(float(quoted), abs=max(rounding, within)), phrase


def width(estimate):
    return estimate.high - estimate.low


def sequence(family, count, truth=TRUTH):
    return from_series(truth, [family_named(family).member(n).name for n in range(2, count + 1)])


def test_why_extrapolate():
    says = Prose(1).says

    def beyond(x):
        return 100 * (1 - TRUTH.a_mu(x) / TRUTH.a_mu())

    def answers(x_max=1, **changes):
        fits = fit(Experiment(**changes).exact(), PADES[:2], replicas=0)
        return [each.a_mu(x_max).value for each in fits.values()]

    reach = {energy: Experiment(beam_energy=energy).reach for energy in (150, 300, 1000)}
    says("data stop at x = #", reach[150])
    says("That is #% of the answer", beyond(reach[150]))
    says("only about #% of the area", beyond(reach[1000]))
    says("1000 GeV, which reaches x = #", reach[1000])
    says("300 GeV reaches x = #, and still leaves #%", reach[300], beyond(reach[300]))
    says("differ by #", np.ptp(answers()))
    says("give up #% of the area", beyond(0.99))
    says("falls from # to #", np.ptp(answers()), np.ptp(answers(0.99)))
    says("Q^2 is above # GeV²", q2_from_x(0.99))
    says("stays at # and P^2_1 at #", *answers(luminosity=1.5e9))
    says("of the true #", TRUTH.a_mu())


def test_taylor_and_pade():
    says = Prose(2).says
    says("|t| < # GeV², which is x < #", TWO_PION_THRESHOLD, x_from_q2(TWO_PION_THRESHOLD))
    four, six, seven = (sequence("pade", count) for count in (4, 6, 7))
    says("Padé is off by #%", 100 * (1 - four["P2/2"].approximant(-1.0) / TRUTH(-1.0)))
    says("are # apart", width(six.bracket("pade")))
    last = seven.bracket("pade")
    says("from # to #, which is # wide", last.low, last.high, width(last))
    says("from # wide to #", *(width(four.bracket("pade", x_max)) for x_max in (1, 0.93)))
    knt18 = Truth.named("knt18")
    says("moves to #", knt18.a_mu())
    assert all(sequence("pade", n, knt18).bracket("pade").holds(knt18.a_mu()) for n in range(3, 21))


def test_poles_zeros_and_cuts():
    says = Prose(3).says
    members = {**sequence("pade", 20), **sequence("dlog", 18)}
    poles = [each.approximant.poles.min() for name, each in members.items() if name[0] == "P"]
    knt18 = Truth.named("knt18")
    one = fit(Experiment().exact(knt18), "P1/1", replicas=0).best
    says("at \\sqrt s = # GeV", one.approximant.poles[0] ** 0.5)
    says("too low: # for a true #", one.a_mu().value, knt18.a_mu())
    says("falls from # GeV² to # GeV²", poles[0], poles[-1])
    says("towards the threshold at #", TWO_PION_THRESHOLD)
    assert min(poles) > TWO_PION_THRESHOLD

    def off(*names):
        return [abs(members[name].a_mu().value - TRUTH.a_mu()) for name in names]

    says("D^2_3 is off by #, and P^3_2 by #", *off("D2/3", "P3/2"))
    says("P^3_3 is off by #, and D^3_3 by #", *off("P3/3", "D3/3"))
    assert [name for name, each in members.items() if each.a_mu().value is None] == ["D9/9"]
    lowest = min(cut.point.real for cut in members["D9/9"].approximant.cuts)
    says("branch point at t = # GeV²", lowest)


def test_noise_and_constraints():
    says = Prose(4).says

    def top(seed, constraints):
        return fit(Experiment().toy(seed), PADES[:3], constraints=constraints, replicas=0)["P2/2"]

    orders = [*PADES, "P3/3", "P4/3"]
    for seed in range(10):
        chi2 = [each.chi2 for each in fit(Experiment().toy(seed), orders, replicas=0).values()]
        assert chi2[1] < min(chi2) + 1  # "Two or three."
    free, physical = top(0, "free"), top(0, "physical")
    curve = free.approximant
    for point in (curve.poles.min(), curve.zeros.min()):
        says("side by side at t = # GeV²", point)
    says("rises from # to #", free.chi2, physical.chi2)
    says("comes back, as #", physical.a_mu().value)
    says("For only two of the ten")
    assert sum(top(seed, "free").a_mu().value is not None for seed in range(10)) == 2
    studies = (study(Experiment(error_scale=scale), "P3/2") for scale in (1, 0.1, 0.01))
    says(
        "in about #% of toys. At a scale of 0.1 it does in about #%, and at 0.01 in about #%",
        *(100 * (1 - each["P3/2"].reduced.mean()) for each in studies),
        within=2,
    )


def test_trusting_an_error_bar():
    says = Prose(5).says
    played = (envelope(Experiment().toy(seed)).a_mu() for seed in range(100))
    says("68 were promised, and # do", sum(each.holds(TRUTH.a_mu()) for each in played))
    published = TABLE_1["P2/2"][0].estimate
    says("the paper has +# -#", *published.errors[::-1])
    assert width(study(approximants="P2/2")["P2/2"].a_mu()) > 1.5 * width(published)
    now, tenfold = (
        coverage(Experiment(luminosity=each), "P1/1 QED", toys=100, replicas=100).intervals()
        for each in (1.5e7, 1.5e8)
    )
    says("In about #% of the toys", 100 * now["P1/1"].held, within=2)
    assert max(now["P1/1"].low) < TRUTH.a_mu()
    says("bias of # is more than twice its error of ±#", now["P1/1"].bias, now["P1/1"].width / 2)
    says("from about #% to about #%", 100 * now["QED"].held, 100 * tenfold["QED"].held, within=2)
    assert min(now["envelope 1"].held, tenfold["envelope 1"].held) > 0.8
    selected = study(approximants=PADES, constraints="paper")["P3/2"]
    says("About #% of its fits are thrown away", 100 * selected.discarded.mean())
    assert width(selected.a_mu()) < 0.7 * width(study(approximants=PADES)["P3/2"].a_mu())


def test_your_own_experiment():
    says = Prose(6).says

    def error(**changes):
        return design(Experiment(**changes)).error()

    subsets = [example().between(*ends) for ends in ((0, 1), (0.2, 0.9), (0.5, 1))]
    assert [30 - len(data) for data in subsets] == [0, 1, 12]
    widths = (width(envelope(data).a_mu()) for data in subsets)
    says("widens from # to #, but without the twelve it only goes to #", *widths)
    says("That is #%, and four fifths", 100 * error() / TRUTH.a_mu())
    assert design().budget()["extrapolation above it"] / error() == pytest.approx(0.8, abs=0.03)
    says("goes only from # to #", error(), error(luminosity=1.5e8))
    says("2000 times the luminosity to reach #%", 100 * error(luminosity=3e10) / TRUTH.a_mu())
    helped = {q2: error(outside=[(q2, 0.01)]) for q2 in (0.1, 0.3, 1, 3, 100)}
    assert min(helped, key=helped.get) == 1
    says("takes the error from # to #, or #%", error(), helped[1], 100 * helped[1] / TRUTH.a_mu())
    says("MUonE measures, and leaves #", helped[0.1])
    says("where the area is, and leaves #", helped[100])
    assert helped[1] < error(luminosity=1.5e10)


def test_what_an_assumption_buys():
    says = Prose(7).says
    data = Experiment().exact("knt18")
    loose, tight, tightest = (envelope(data, bounds=b) for b in ("none", "rho-free", "measured"))

    def plan(bounds, **changes):
        return design(Experiment(**changes), truth="knt18", bounds=bounds)

    def apart(design):
        return min(design.separation(other="lattice-like").values())

    says("by only #σ", loose.exclusion(WHITE_PAPER_2025.value).sigma)
    says("#σ, and not three times", tight.exclusion(WHITE_PAPER_2025.value).sigma)
    says("falls from ±# to ±#", width(loose.a_mu()) / 2, width(tight.a_mu()) / 2)
    says("it stays at ±#", width(tightest.a_mu()) / 2)
    assert all(end.mean_r([0.9, 1.8, 20]).max() < 0.01 for end in loose.extremes())
    says("anything from # upwards", ladder(data).without_data("rho-free").low)
    says("lie about # apart", WHITE_PAPER_2025.value - WHITE_PAPER_2020.value, within=5)
    says("size free would give ±#", plan("none").budget()["statistics in the window"], within=0.6)
    exact, uncertain = plan("rho-free"), plan("rho-free", beam_energy_error=0.005)
    says(
        "About #σ, and the error grows from ±# to ±#",
        apart(uncertain),
        exact.error(),
        uncertain.error(),
    )
    says("About 11 times as much. With the ρ free, 0.37 of the planned data")
    assert apart(plan("none", luminosity=11 * 1.5e7)) == pytest.approx(5, abs=0.15)
    assert apart(plan("rho-free", luminosity=0.37 * 1.5e7)) == pytest.approx(5, abs=0.05)
