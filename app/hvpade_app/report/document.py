"""The report: the paper's sections 4 to 7 in its own order, then what its error bars depend on."""

from collections.abc import Iterator

from hvpade._base import Progress, Table, __version__
from hvpade.studies.paper import (
    CITATION,
    HIGHEST_QUOTED,
    RULE,
    TABLE_1,
    TOYS,
    X_MAXES,
    Reproduction,
)

from ..figures.series import singularities_figure
from ..figures.toys import band_figure, convergence_figure, histograms_figure
from . import figures
from .markup import folded, heading, page, paragraph, plots, table
from .paper_tables import GROUP_TITLES, all_tables, name_of, tally_words

Tables = dict[str, Table]

TITLE = "The paper, recomputed"
_SECTIONS = {
    "model": "The model (section 4)",
    "series": "Approximants to the Taylor series (section 5)",
    "exact": "Fits to exact data (section 6)",
    "toys": "Fits to toy data (section 7)",
    "spread": "What the error bars depend on",
}
_SCANS = {
    "threshold": (
        "The threshold",
        "The paper lets a pole or cut lie anywhere on the positive t axis. Here the threshold of "
        "the `physical` constraints rises from nearly 0, past the two-pion threshold at 0.0779 "
        "GeV², to values that exclude part of the model's own spectrum.",
    ),
    "floor": (
        "The floor of P2/2",
        "The paper requires that no coefficient in the denominator of P2/2 be zero, and gives no "
        "limit. Here each pole has 1/t at or above the floor. A high floor forbids a distant pole, "
        "which is what lets a fit keep rising beyond the data.",
    ),
    "discarding": (
        "Discarding",
        "The paper discards fits with a defect, at a tolerance of 10⁻⁴. At the true minimum of χ² "
        "most high-order fits have one, so discarding selects unusual toys and moves the median.",
    ),
    "stopping": (
        "How early the minimiser stops",
        "SciPy's Nelder–Mead minimises the paper's penalised χ², in the paper's parameters, from "
        "the exact-data solution, until χ² varies over its simplex by less than the tolerance. "
        "Δχ² is the median distance to the true minimum. A fit that stops early stays near a start "
        "that already knows the answer. The paper does not say what its minimiser did.",
    ),
}


def report_files(paper: Reproduction, progress: Progress | None = None) -> dict[str, str]:
    """The HTML report, and each of its tables as CSV and LaTeX, by the name of their file."""
    tables = all_tables(paper)
    parts = (_opening, _model, _series, _exact, _toys, _spread)
    body: list[str] = []
    for done, part in enumerate(parts, 1):
        body += part(paper, tables)
        if progress:
            progress(done, len(parts))
    texts = {"report.html": page(f"hvpade: {TITLE.lower()}", body)}
    comments = [f"Written by {_origin(paper)}.", f"Published values are from {CITATION}."]
    for name, source in tables.items():
        texts |= {f"{name}.csv": source.csv(comments), f"{name}.tex": source.latex(comments)}
    return texts


def _origin(paper: Reproduction) -> str:
    study = paper.studies["paper"]
    return f"hvpade {__version__}, as `hvpade paper --toys {study.toys} --seed {study.seed}`"


def _section(anchor: str) -> str:
    return heading(_SECTIONS[anchor], anchor)


def _opening(paper: Reproduction, tables: Tables) -> Iterator[str]:
    yield f"<h1>{TITLE}</h1>"
    yield paragraph(
        "Every figure, both tables of results and each number in sections 4 to 7 of “Model-"
        "independent extrapolation of MUonE data with Padé and D-Log approximants”, by "
        f"{CITATION}, computed afresh and set beside what is printed."
    )
    yield paragraph(f"Written by {_origin(paper)}. hvpade is not by the paper's authors.", "small")
    yield '<div class="scores">'
    for group, title in GROUP_TITLES.items():
        bar = "".join(
            f'<i class="{v}" style="flex:{n}"></i>' for v, n in paper.tally(group).items()
        )
        words = tally_words(paper, group)
        yield f'<a href="#{name_of(group)}"><b>{title}</b><span>{bar}</span>{words}</a>'
    yield "</div>"
    yield paragraph(f"One rule judges them all. {RULE}")
    converged, quoted = paper.studies["physical"]["P2/2"].a_mu(), TABLE_1["P2/2"][0]
    down, up = converged.errors or (0, 0)
    yield paragraph(
        "The differences that matter most are in the error bars of the higher orders. With every "
        f"fit converged and kept, P2/2 spreads by +{up:.0f} −{down:.0f}, where the paper has "
        f"+{quoted.up} −{quoted.down}. Put on those fits, the printed bar holds the model's value "
        f"in {paper.held_by_published_bar('P2/2'):.0%} of the toys. The last section measures how "
        "the spread depends on four choices that the paper leaves open."
    )
    links = "".join(f'<a href="#{anchor}">{title}</a>' for anchor, title in _SECTIONS.items())
    yield f"<nav>{links}</nav>"


def _model(paper: Reproduction, tables: Tables) -> Iterator[str]:
    yield _section("model")
    yield paragraph(
        "Δα_had is the conventional quantity, which the paper writes as α Δα_had, and a_μ is in "
        "units of 10⁻¹¹. P3/2 is typed `P3/2`. The paper does not print all of the model's "
        "constants; hvpade uses six flavours (ΣQ² = 5/3) and m_π = 0.13957 GeV, which reproduce "
        "its five Taylor coefficients."
    )
    caption = "The model's integrand. The shaded window is what MUonE measures."
    yield plots("Figure 1.", caption, [figures.model_figure(paper)])
    yield table(tables, "section4")


def _series(paper: Reproduction, tables: Tables) -> Iterator[str]:
    yield _section("series")
    caption = "{} approximants to the model's series: the function, and the end of the integrand."
    yield plots("Figure 2.", caption.format("Padé"), figures.sequence_figures(paper, "pade"))
    yield plots(
        "Figure 3.",
        "a_μ of the four sequences. On the right, their distance from the model's value; a hollow "
        "marker lies on the wrong side of it.",
        figures.series_convergence_figures(paper),
    )
    yield plots("Figure 4.", caption.format("D-Log"), figures.sequence_figures(paper, "dlog"))
    threshold = paper.studies["paper"].truth.threshold
    families = [
        [member for member in paper.series.values() if member.form.family.name == family]
        for family in ("pade", "dlog")
    ]
    yield plots(
        "Not in the paper.",
        "Singularities pile up on the model's cut (shaded). “Elsewhere” collects those that are "
        "negative, complex or off the scale.",
        [singularities_figure(members, threshold, HIGHEST_QUOTED) for members in families],
    )
    yield table(tables, "section5")


def _exact(paper: Reproduction, tables: Tables) -> Iterator[str]:
    yield _section("exact")
    yield plots(
        "Figure 5.",
        "Unweighted fits to 30 exact points. The band is the paper's final result: the mean of "
        "P2/2 and P3/2, or of D2/3 and D3/3, and half their distance.",
        [figures.exact_figure(paper, family) for family in ("pade", "dlog")],
    )
    yield table(tables, "section6")
    yield folded("The values in Figures 3 and 5", table(tables, "orders"))


def _toys(paper: Reproduction, tables: Tables) -> Iterator[str]:
    study, physical = paper.studies["paper"], paper.studies["physical"]
    yield _section("toys")
    yield paragraph(
        "The paper's errors on each bin were a private communication; these are reconstructed from "
        "counting statistics. The `paper` constraints follow its text: Stieltjes signs, a₂/a₁ ≥ "
        "1 GeV⁻², a floor for P2/2, and fits with a defect discarded. It gives no value for that "
        f"floor, and hvpade takes {study.constraints.p22_floor:g} GeV⁻². "
        "The `physical` constraints, hvpade's default, add the two-pion "
        "threshold and keep every fit. Under both, each fit is taken to the minimum of χ²."
    )
    caption = "One toy and its four Padé fits, over the whole range and near its end."
    yield plots("Figure 6.", caption, [figures.toy_figure(paper, x) for x in ((0, 1), (0.8, 1))])
    yield table(tables, "table1", "Table 1.")
    yield from (paragraph(warning, "warning") for warning in study.warnings)
    yield table(tables, "table1_physical", "Table 1, keeping every fit.")
    titles = [f"x_max = {x_max:g}" for x_max in X_MAXES]
    for label, family, name in (("Figure 7.", "pade", "Padé"), ("Figure 8.", "dlog", "D-Log")):
        caption = (
            f"{name} fits under the paper's constraints. The band uses the data in the window and "
            "the model outside. Thick bars are statistical; thin ones add the systematic error."
        )
        drawn = [convergence_figure(study, family, x_max, published=True) for x_max in X_MAXES]
        yield plots(label, caption, drawn, titles)
    yield plots(
        "Figures 7 and 8, keeping every fit.",
        "The same at x_max = 1 under physical constraints.",
        [convergence_figure(physical, family, 1.0, published=True) for family in ("pade", "dlog")],
    )
    yield table(tables, "table2", "Table 2.")
    yield plots(
        "Not in the paper.",
        "The distributions behind Table 1, each scaled to its peak and darker within its 68% "
        "interval; and the pointwise bands of P2/2 under physical constraints.",
        [
            *(histograms_figure(result, 1.0, published=True) for result in (study, physical)),
            *(band_figure(physical, "P2/2", kind) for kind in ("dalpha", "integrand")),
        ],
        ["paper constraints", "physical constraints", "Δα_had", "integrand"],
    )
    yield heading("Number by number")
    yield paragraph(
        f"These use the `paper` constraints. The sampling error is the scatter of {paper.repeats} "
        f"further studies of {TOYS:,} toys each, which is the size of the paper's."
    )
    for name in ("section7_text", "section7_table1", "section7_table2"):
        yield table(tables, name)


def _spread(paper: Reproduction, tables: Tables) -> Iterator[str]:
    yield _section("spread")
    yield paragraph(
        "Each scan moves one choice, and all but that of discarding keep every fit. "
        "A choice that gives a published width shows that it could be the cause, not that it was."
    )
    yield plots(
        "Not in the paper.",
        "The width of the 68% interval of a_μ over the published one.",
        [figures.scan_figure(paper, name) for name in _SCANS],
        [title for title, _ in _SCANS.values()],
    )
    for name, (title, text) in _SCANS.items():
        yield heading(title)
        yield paragraph(text)
        yield table(tables, f"spread_{name}")
