"""From an upload to a setting: the file's preview, and the choices that its reader asks for."""

import html
import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import ipywidgets as ipw

from hvpade import Bounds, DataSet, Truth
from hvpade._base import BadInputError

from ..settings import Settings, kinds
from .basics import box, button, markup, set_class, styled
from .controls import Control, make_control
from .files import UploadButton
from .panels import Panel, note, table
from .worker import Job

if TYPE_CHECKING:
    from hvpade.io import Preview, Question

# Larger files are read by the worker.
_QUICK_BYTES = 300_000
_EXPLANATION = (
    "The file's first rows, and how they were read. Nothing is guessed in silence: where the "
    "file leaves something open you are asked, and every choice can be changed."
)


def _look_at_data(content: bytes, x_range: tuple[float, float] | None, **how: Any) -> Any:
    """The preview, the data, and whether they depend on `x_range`."""
    from hvpade.io import preview

    seen = preview(content, **how)
    # Rows outside the range may be the ones at fault. If none is, all are kept for later.
    ranged = seen.data is None and seen.open_question is None
    if ranged and x_range:
        seen = preview(content, x_range=x_range, **how)
    return seen, seen.data, ranged


def _look_at_r(content: bytes, **how: Any) -> Any:
    """As `_look_at_data`, for a table of R(s) or of bounds on it."""
    from hvpade.io import preview_r

    seen = preview_r(content, **how)
    return seen, seen.data, False


class UploadControl(Control):
    """An upload button, which opens the file's preview in the page's tray."""

    def build(self, kind: kinds.Upload) -> list[ipw.Widget]:
        self.kind = kind
        self._job: Job | None = None
        self._sheet: _Sheet | None = None
        self._read_value: DataSet | Truth | Bounds | None = None
        self._ranged_by: tuple[float, float] | None = None
        self._cov: tuple[str, bytes] | None = None
        self.upload = UploadButton(
            self.state, f"{self.declared.label}…", self.declared.explanation, self.take_file
        )
        self._reopen = button(
            "Columns…",
            "Show the file's preview, with its column, unit and covariance choices.",
            self.state.guarded(self._open),
            "hvpade-hidden",
        )
        self.state.listen(self._follow_range)
        return [self.upload, self._reopen]

    def show(self, settings: Settings) -> None:
        # After Reset, or with another analysis open, the preview would be of the wrong file.
        if self._read_value is not None and self.value is not self._read_value:
            self._read_value = self._ranged_by = None
            set_class(self._reopen, "hvpade-hidden", True)

    def take_file(self, name: str, content: bytes) -> None:
        """Start on a new file."""
        from hvpade.io import Choices

        self._name, self._content, self._cov = name, content, None
        self._choices = Choices()
        self._read()

    def take_covariance(self, name: str, content: bytes) -> None:
        """Add a covariance or correlation matrix to the file."""
        self._set_covariance((name, content))

    def answer(self, question: "Question", answer: Any) -> None:
        """Settle one of the reader's questions."""
        self._choices = self._choices.answer(question, answer)
        self._read()

    def _set_covariance(self, cov: tuple[str, bytes] | None) -> None:
        self._cov = cov
        self._choices = replace(self._choices, cov_table=None, cov_kind=None, cov_unit=None)
        self._read()

    def _follow_range(self, settings: Settings) -> None:
        if self._sheet:
            self._sheet.show_settings(settings)
        in_use = settings.source == "file" and self.value is self._read_value is not None
        at_hand = in_use or self._sheet in self.state.tray.children
        if at_hand and self._ranged_by not in (None, settings.x_range):
            self._read()

    def _read(self) -> None:
        content, cov = self._content, self._cov[1] if self._cov else None
        how = {"name": self._name, **self._choices.given()}
        x_range = self.state.settings.differences().get("x_range") if self.name == "data" else None

        def look(_progress: object = None) -> Any:
            if self.kind.holds is not DataSet:
                return _look_at_r(content, bounds=self.kind.holds is Bounds, **how)
            return _look_at_data(content, x_range, cov=cov, **how)

        self._ranged_by = None
        if self._job:
            self._job.cancelled = True
        # A small file that is packed may still hold much, and uproot is slow to import.
        packed = any(part.startswith((b"root\0", b"\x1f\x8b")) for part in (content, cov or b""))
        if len(content) + len(cov or b"") <= _QUICK_BYTES and not packed:
            self._use(look())
        else:
            self._open().show_reading(self._name)
            self._job = Job(look, self._use, self.state.banner.report)
            self.state.worker.submit(self._job)

    def _use(self, outcome: tuple["Preview", DataSet | Truth | Bounds | None, bool]) -> None:
        seen, value, ranged = outcome
        if ranged and self.name == "data":
            self._ranged_by = self.state.settings.x_range
        self._open().show(seen, value, self._cov[0] if self._cov else None)
        set_class(self._reopen, "hvpade-hidden", False)
        self._read_value = value
        if value is None:
            self.state.banner.say(f"{seen.name} is not in use yet. {seen.problem}")
        else:
            self.state.change(**{self.name: value}, **dict([self.kind.switch]))

    def _open(self) -> "_Sheet":
        if self._sheet is None:
            self._sheet = _Sheet(self, lambda: self._set_covariance(None))
        self.state.tray.children = [self._sheet]
        return self._sheet


def _shortened(cell: str) -> str:
    """A number without the digits past its eighth decimal, so that its exponent stays in view."""
    return re.sub(r"(?<=[.,]\d{8})\d{3,}(?=[eEdD][+-]?\d)", "…", cell)


class _Sheet(Panel):
    """A file's first rows beside the reader's questions."""

    def __init__(self, control: UploadControl, drop_covariance: Any) -> None:
        self._control, state = control, control.state
        self._verdict, self._rows = markup("hvpade-text"), markup("hvpade-preview")
        self.questions = box("hvpade-questions")
        self._extras = [make_control(state, "x_range")] if control.name == "data" else []
        actions = [extra.widget for extra in self._extras]
        self._drop = button(
            "Remove covariance", "Use the file's own errors alone", state.guarded(drop_covariance)
        )
        if control.kind.holds is DataSet:
            about = "A covariance or correlation matrix: square, or in HEPData's long form"
            actions.append(UploadButton(state, "Add covariance…", about, control.take_covariance))
        close = state.guarded(lambda: setattr(state.tray, "children", []))
        actions += [self._drop, button("Close", "Hide this preview", close)]
        sides = box("hvpade-sheet", self._rows, self.questions)
        row = box("hvpade-row", *actions)
        super().__init__("Your file", _EXPLANATION, self._verdict, sides, row, wide=True)

    def show_settings(self, settings: Settings) -> None:
        for extra in self._extras:
            extra.show(settings)

    def show_reading(self, name: str) -> None:
        self._verdict.value, self._rows.value = note(f"Reading {name}…"), ""
        self.questions.children = []

    def show(self, seen: "Preview", value: object, covariance: str | None) -> None:
        name = seen.name + (f" with the matrix {covariance}" if covariance else "")
        if value is None:
            self._verdict.value = note(f"{name}: {seen.problem}", "warning")
        else:
            notes = getattr(value, "notes", ())
            remarks = [note(each, "warning") for each in notes if each.level == "warning"]
            plain = " ".join(each for each in notes if each.level != "warning")
            read = note(f"{name}: {seen.row_count:,} rows were read.", "ok")
            self._verdict.value = "".join([read, *remarks, note(plain) if plain else ""])
        rows = [[html.escape(_shortened(cell)) for cell in row] for row in seen.rows[:5]]
        self._rows.value = table([html.escape(column) for column in seen.columns], rows)
        # A question that is asked again keeps its widget, and so the keyboard's focus.
        old = {widget.asks: widget for widget in self.questions.children}
        self.questions.children = [old.pop(q, None) or self._asking(q) for q in seen.questions]
        for widget in old.values():
            widget.close()
        set_class(self._drop, "hvpade-hidden", covariance is None)

    def _asking(self, question: "Question") -> ipw.Widget:
        if question.choice == "beam_energy":
            return self._asking_number(question)
        options: list[tuple[str, Any]] = [
            (f"{label} (likely)" if answer == question.suggested else label, answer)
            for label, answer in question.options
        ]
        if question.answer is None:
            options.insert(0, ("Choose…", None))
        if question.answer not in [answer for _, answer in options]:
            options.append((str(question.answer), question.answer))
        widget = styled(
            ipw.Dropdown,
            "hvpade-open-question" if question.answer is None else "",
            # A label would otherwise read text between dollar signs as LaTeX.
            description=question.title.replace("$", "＄"),
            options=options,
            index=[answer for _, answer in options].index(question.answer),
        )
        widget.asks = question

        def chosen(_change: object) -> None:
            if widget.value is not None:
                widget.asks = replace(question, answer=widget.value, cause="")
                widget.remove_class("hvpade-open-question")
                self._control.answer(question, widget.value)

        widget.observe(self._control.state.guarded(chosen), "value")
        return widget

    def _asking_number(self, question: "Question") -> ipw.Text:
        widget = styled(
            ipw.Text,
            "hvpade-open-question" if question.answer is None else "",
            description=question.title,
            placeholder=f"such as {question.answers}",
            value="" if question.answer is None else f"{question.answer:g}",
            continuous_update=False,
        )
        widget.asks = question

        def typed(_change: object) -> None:
            try:
                answer = float(widget.value.lower().removesuffix("gev").replace(",", "."))
            except ValueError:
                raise BadInputError(f"{question.title}: give a number.") from None
            self._control.answer(question, answer)

        widget.observe(self._control.state.guarded(typed), "value")
        return widget
