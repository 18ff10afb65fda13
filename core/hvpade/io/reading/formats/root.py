"""ROOT files, through uproot: histograms, graphs, small trees, and 2-D histograms as matrices."""

import io
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ...._base import (
    MAX_FILE_LINES,
    MAX_TABLES,
    MAX_UNPACKED_ROOT_BYTES,
    BadInputError,
    Finding,
    Floats,
    InputError,
)
from ..choices import listed, quoted
from ..headers import understand
from ..lazy_cells import NumberRows
from ..table import Table, table_of
from .extent import check_size

_READABLE = re.compile(
    r"TH[12][CSILFD]|TProfile|TGraph(?:Errors|AsymmErrors)?|TTree|TNtupleD?|.*RNTuple|TObjString"
)
Column = tuple[str, list[str]]


def import_uproot() -> Any:
    """uproot, or an error that names the extra which brings it."""
    try:
        import uproot
    except ImportError:
        raise BadInputError(
            "ROOT files need uproot. Install the extra `root`: pip install 'hvpade[root]'."
        ) from None
    return uproot


def root_tables(raw: bytes, wanted: Collection[str]) -> list[Table]:
    """A table for each object. Of a file that is past the limits, only the `wanted` are read."""
    uproot = import_uproot()
    try:
        with uproot.open(io.BytesIO(raw)) as file, np.errstate(all="ignore"):
            classes = file.classnames(cycle=False)
            names = [name for name, kind in classes.items() if _READABLE.fullmatch(kind)]
            found = {name: file[name] for name in _within_limits(file, names, wanted)}
            texts = [str(item) for name, item in found.items() if classes[name] == "TObjString"]
            opened = [_table(name, classes[name], item) for name, item in found.items()]
    except InputError:
        raise
    except Exception as error:  # uproot has no one type for a damaged file
        raise BadInputError(
            "The ROOT file is damaged, or was not closed. Write it again."
        ) from error
    tables = [table for table in opened if table is not None and table.rows]
    read = {table.title for table in tables}
    others = [
        f"{quoted(name)} ({kind})"
        for name, kind in classes.items()
        if name not in read and not kind.startswith(("TDirectory", "TObjString"))
    ]
    if not tables:
        raise BadInputError(
            f"The ROOT file holds no histogram, graph or small tree: {listed(others) or 'none'}. "
            "Write the result as a TH1 or a TGraphErrors."
        )
    notes = [Finding.note("not-used", f"Objects not read: {listed(others, 5)}.")] if others else []
    preamble = tuple(line for text in texts for line in text[:100_000].splitlines())
    return [
        replace(table, preamble=(*preamble, *table.preamble), notes=(*table.notes, *notes))
        for table in _with_companions(tables)
    ]


def _within_limits(file: Any, names: list[str], wanted: Collection[str]) -> list[str]:
    for chosen in (names, [name for name in names if name in wanted]):
        few = len(chosen) <= MAX_TABLES and (chosen or not names)
        if few and sum(file.key(name).fObjlen for name in chosen) <= MAX_UNPACKED_ROOT_BYTES:
            return chosen
    raise BadInputError(
        f"The ROOT file is past the limit of {MAX_TABLES} objects, or of "
        f"{MAX_UNPACKED_ROOT_BYTES / 1e6:g} MB unpacked. Name the table to read, or copy it to a "
        f"file of its own. It holds {listed(map(quoted, names), 5)}."
    )


def _table(name: str, kind: str, item: Any) -> Table | None:
    if kind == "TObjString":
        return None
    if kind.startswith("TH2"):
        return _matrix(name, item)
    if kind.startswith("TGraph"):
        return _graph(name, kind, item)
    return _histogram(name, item) if kind.startswith(("TH1", "TProfile")) else _tree(name, item)


def _cells(numbers: Any) -> list[str]:
    return list(map(repr, np.asarray(numbers, dtype=float).tolist()))


def _axis_names(name: str, title: str, x_title: str, y_title: str) -> tuple[str, str]:
    """The axes' titles, or what the object's own title or name says, as in R_had_vs_theta_e."""
    title, *axes = title.split(";")
    x_title, y_title = x_title or "".join(axes[:1]), y_title or "".join(axes[1:2])
    own = re.sub(r"^(?:h|hist|g|gr|graph)(?:_|(?=[A-Z]))", "", name.rpartition("/")[2])
    for said in (title, own):
        value, *against = re.split(r"(?i)[\s_](?:vs\.?|versus|against)[\s_]", said, maxsplit=1)
        if understand(value).role == "value":
            y_title = y_title or value
        x_title = x_title or "".join(against)
    # uproot and hist give an axis these titles when it has none.
    blank = x_title.lower() in ("", "xaxis", "axis 0")
    return "axis" if blank else x_title, y_title or "content"


def _histogram(name: str, item: Any) -> Table | None:
    edges, values = item.axis().edges(), item.values().astype(float)
    if values.size > MAX_FILE_LINES:
        return None
    titles = (item.member(axis).member("fTitle") for axis in ("fXaxis", "fYaxis"))
    x_name, y_name = _axis_names(name, str(item.member("fTitle")), *map(str, titles))
    errors: Floats | None = item.errors()
    # Without stored errors ROOT takes the root of the content, which suits counts alone.
    if np.allclose(item.variances(), np.abs(values), atol=0, rtol=1e-6) and (values % 1).any():
        errors = None
    empty = (values == 0) & (True if errors is None else errors == 0)
    contents = ["-" if gap else cell for cell, gap in zip(_cells(values), empty, strict=True)]
    columns = [(f"{x_name} LOW", _cells(edges[:-1])), (f"{x_name} HIGH", _cells(edges[1:]))]
    columns.append((y_name, contents))
    if errors is not None and errors.any():
        columns.append(("err", _cells(errors)))
    return table_of(name, columns, line_word="Bin", edges=tuple(edges.tolist()))


def _graph(name: str, kind: str, item: Any) -> Table | None:
    if not 0 < item.member("fNpoints") <= MAX_FILE_LINES:
        return None
    frame = item.member("fHistogram", none_if_missing=True)
    axes = ("fXaxis", "fYaxis")
    titles = [str(frame.member(axis).member("fTitle")) if frame else "" for axis in axes]
    x_name, y_name = _axis_names(name, str(item.member("fTitle")), *titles)
    members = {x_name: "fX", y_name: "fY"}
    if kind == "TGraphErrors":
        members |= {"x err": "fEX", "err": "fEY"}
    elif kind == "TGraphAsymmErrors":
        members |= {
            "x err -": "fEXlow",
            "x err +": "fEXhigh",
            "err +": "fEYhigh",
            "err -": "fEYlow",
        }
    numbers = {column: item.member(member) for column, member in members.items()}
    if not any(np.any(numbers[column]) for column in numbers if column.startswith("x err")):
        numbers = {column: n for column, n in numbers.items() if not column.startswith("x err")}
    return table_of(name, [(c, _cells(n)) for c, n in numbers.items()], line_word="Point")


def _matrix(name: str, item: Any) -> Table | None:
    values, edges = item.values().astype(float), item.axis(0).edges()
    if values.shape[0] != values.shape[1]:
        return None
    check_size(len(values), len(values), values.size)
    said = (str(item.member("fTitle")), str(item.member("fZaxis").member("fTitle")))
    lines = range(1, len(values) + 1)
    return Table(name, (), NumberRows(values), lines, "Bin", said, edges=tuple(edges.tolist()))


def _tree(name: str, item: Any) -> Table | None:
    """A tree with one entry for each point. One of events is too long, and is passed over."""
    kinds = item.typenames()
    plain = re.compile(r"(?:std::)?(?:double|float|bool|u?int\d+_t)")
    branches = [branch for branch, kind in kinds.items() if plain.fullmatch(kind)]
    if not branches or not 0 < item.num_entries <= MAX_FILE_LINES:
        return None
    if 8 * item.num_entries * len(branches) > MAX_UNPACKED_ROOT_BYTES / MAX_TABLES * 10:
        return None
    columns = [(branch, _cells(item[branch].array(library="np"))) for branch in branches]
    return table_of(name, columns, line_word="Entry")


def _with_companions(tables: list[Table]) -> list[Table]:
    """Histograms named as a shift, a branch or the points become columns of those they match."""

    def own_name(table: Table) -> str:
        return table.title.rpartition("/")[2]

    def is_companion(table: Table) -> bool:
        meaning = understand(own_name(table))
        if not (table.edges and table.header):
            return False
        axis = understand(table.header[0]).variable
        inside = np.diff(np.searchsorted(table.edges, table.numbers_or_nan(table.names[2])))
        points = meaning.role == "abscissa" and meaning.variable == axis and (inside == 1).all()
        return points or meaning.role == "branch" or "shift" in meaning.stem

    companions = list(filter(is_companion, tables))
    joined = []
    for table in tables:
        matching = [each for each in companions if each.edges == table.edges and table.header]
        if table in companions:
            continue
        if matching:
            columns = list(zip(table.header, map(table.cells, table.names), strict=True))
            for each in matching:
                cells = ["0" if cell == "-" else cell for cell in each.cells(each.names[2])]
                columns.append((own_name(each), cells))
            table = table_of(table.title, columns, line_word="Bin", edges=table.edges)
        joined.append(table)
    return joined or tables
