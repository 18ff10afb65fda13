"""What HEPData's data schema (1.1.1) allows, and what hepdata_lib writes."""

import json

import numpy as np
import pytest
import yaml

import hvpade

EDGES = [0.2, 0.4, 0.6, 0.8, 0.9]
X = [0.3, 0.5, 0.7, 0.85]
VALUES = [1.3e-5, 5.1e-5, 1.6e-4, 4.7e-4]
ERRORS = [7e-7, 1.6e-6, 3e-6, 6e-6]

POINTS = {
    "numbers": lambda i: {"value": X[i]},
    "strings": lambda i: {"value": str(X[i])},
    "bins": lambda i: {"low": EDGES[i], "high": EDGES[i + 1]},
    "bins with points": lambda i: {"value": X[i], "low": EDGES[i], "high": EDGES[i + 1]},
    "bins and points": lambda i: POINTS["bins" if i % 2 else "numbers"](i),
}
UNCERTAINTIES = {
    "no label": lambda e, v: [{"symerror": e}],
    "string": lambda e, v: [{"symerror": f"{e:.3e}", "label": "stat"}],
    "percent": lambda e, v: [{"symerror": f"{100 * e / v!r}%", "label": "stat"}],
    "mixed percent": lambda e, v: [{"symerror": e if v > 1e-4 else f"{100 * e / v!r}%"}],
    "two sides": lambda e, v: [{"asymerror": {"plus": 1.5 * e, "minus": -0.5 * e}}],
    "sides in percent": lambda e, v: [
        {"asymerror": {"plus": f"{150 * e / v!r}%", "minus": f"-{50 * e / v!r}%"}}
    ],
    "sides swapped": lambda e, v: [{"asymerror": {"plus": -e, "minus": e}, "label": "stat"}],
    "both down": lambda e, v: [{"asymerror": {"plus": -1.5 * e, "minus": -0.5 * e}}],
    "one side": lambda e, v: [{"asymerror": {"plus": 2 * e, "minus": ""}, "label": "stat"}],
    # hepdata_lib writes equal sides as a symerror, which keeps the sign of the upward one.
    "negative symerror": lambda e, v: [{"symerror": -e, "label": "stat"}],
    "kinds mixed": lambda e, v: [
        {"symerror": e} if v > 1e-4 else {"asymerror": {"plus": e, "minus": -e}}
    ],
    "two sources": lambda e, v: [
        {"symerror": 0.6 * e, "label": "stat"},
        {"symerror": 0.8 * e, "label": "sys,uncorr"},
    ],
    "sources in any order": lambda e, v: UNCERTAINTIES["two sources"](e, v)[:: 1 - 2 * (v > 1e-4)],
    "a source that some points lack": lambda e, v: UNCERTAINTIES[
        "two sources" if v > 1e-4 else "string"
    ](e, v),
}


def document(points="numbers", errors="no label", units=None, factor=1):
    header = {"name": r"$\Delta\alpha_{\rm had}$"} | ({"units": units} if units else {})
    values = [
        {"value": factor * v, "errors": UNCERTAINTIES[errors](factor * e, factor * v)}
        for v, e in zip(VALUES, ERRORS, strict=True)
    ]
    qualifiers = [{"name": "SQRT(S)", "value": 0.405, "units": "GeV"}]
    return {
        "independent_variables": [
            {"header": {"name": "x"}, "values": [POINTS[points](i) for i in range(4)]}
        ],
        "dependent_variables": [{"header": header, "qualifiers": qualifiers, "values": values}],
    }


def assert_clean(text, **choices):
    data = hvpade.read(text.encode(), **choices)
    assert np.array([data.x, data.dalpha_had, data.err]) == pytest.approx(
        np.array([X, VALUES, ERRORS]), rel=1e-9, abs=0
    )


@pytest.mark.parametrize("points", POINTS)
@pytest.mark.parametrize("errors", UNCERTAINTIES)
def test_each_kind_of_point_with_each_kind_of_error(points, errors):
    assert_clean(yaml.safe_dump(document(points, errors)))


@pytest.mark.parametrize("dump", [json.dumps, lambda d: yaml.safe_dump(d, default_flow_style=True)])
def test_json_and_flow_style_with_a_power_as_the_unit(dump):
    assert_clean(dump(document(units="$10^{-4}$", factor=1e4)))


def test_a_second_independent_variable_that_only_labels_the_rows():
    table = document()
    labels = [{"value": f"station {i}"} for i in range(4)]
    table["independent_variables"].insert(0, {"header": {"name": "where"}, "values": labels})
    assert_clean(yaml.safe_dump(table))


def test_a_point_with_no_errors_is_named():
    table = document()
    del table["dependent_variables"][0]["values"][2]["errors"]
    with pytest.raises(hvpade.BadInputError, match="Point 3"):
        hvpade.read(yaml.safe_dump(table).encode())


def test_an_open_last_bin_is_refused_by_its_place():
    table = document("bins")
    table["independent_variables"][0]["values"][3]["high"] = float("inf")
    with pytest.raises(hvpade.BadInputError, match="Point 4"):
        hvpade.read(yaml.safe_dump(table).encode())
