"""The whole page: a header, scenarios, and one view at a time."""

import os
from functools import partial

import ipywidgets as ipw

from hvpade import InputError
from hvpade._base import MAX_FILE_BYTES, BadInputError

from ..settings import VIEW_TITLES, Settings
from ..settings.link import from_query, to_query
from ..settings.scenarios import SCENARIOS
from ..text.lessons import first_lesson_html, lesson_list_html
from ..text.script_lines import ANALYSIS_FILE
from ..widgets.basics import box, button, markup, menu, set_class, styled
from ..widgets.files import DownloadButton, UploadButton
from ..widgets.page import Page
from ..widgets.state import State
from ..widgets.still import Pictured
from ..widgets.worker import Job
from .base import View, open_view


class Dashboard(Pictured):
    """The dashboard, for Voila and for a notebook cell alike.

    Args:
        settings: where to start. Under Voila, a link's parameters take their place.

    Examples:
        >>> from hvpade_app import Dashboard, Settings
        >>> dashboard = Dashboard(Settings(luminosity=1.5e8))  # doctest: +SKIP
        >>> dashboard.settings = dashboard.settings.changed(x_max=0.99)  # doctest: +SKIP
    """

    def __init__(self, settings: Settings | None = None) -> None:
        if not isinstance(settings, Settings | None):
            raise BadInputError(f"The settings are a {type(settings).__name__}. Give a Settings.")
        self.state = State()
        self.views: dict[str, View] = {}
        self._page = Page(self.state, whole=True)
        self._tabs = styled(
            ipw.ToggleButtons, "hvpade-tabs", options=[(v, k) for k, v in VIEW_TITLES.items()]
        )
        self._tabs.observe(self.state.guarded(self._choose_tab), "value")
        self._introduction, self._stage = markup("hvpade-introduction"), box("hvpade-stage")
        self._scenarios = {
            scenario: button(
                scenario.title,
                scenario.explanation,
                self.state.guarded(partial(self._start_from, scenario.changes)),
                "hvpade-restart",
            )
            for scenario in SCENARIOS
        }
        lead = box(
            "hvpade-lead-in", self._introduction, markup("hvpade-welcome", first_lesson_html())
        )
        parts = [self._header(), lead, self.state.banner, self.state.tray, self._stage]
        super().__init__(parts, _dom_classes=["hvpade"])
        self.state.listen(self._follow)
        self._begin(settings or Settings())
        self.state.past.clear()
        self._undo.disabled = True

    @property
    def settings(self) -> Settings:
        """What the page shows. Assign to it to show something else."""
        return self.state.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self.state.replace(settings)

    def _begin(self, settings: Settings) -> None:
        # Voila hands each visitor's kernel the query string of the page that it is for.
        query = os.environ.get("QUERY_STRING", "") if "VOILA_REQUEST_URL" in os.environ else ""

        def give_up(problem: object) -> None:
            self.settings = settings
            self.state.banner.say(f"This link cannot be used, so the defaults are shown. {problem}")

        def check(_result: None) -> None:
            if self.settings is linked and self.views[linked.view].failed:
                give_up(self.state.banner.message)

        try:
            linked = from_query(query)
        except InputError as error:
            give_up(error)
            return
        self.settings = linked if linked.differences() else settings
        if self.settings is linked:
            # Settings that are each valid can fail together, which shows once their work has run.
            self.state.worker.submit(Job(lambda _: None, check, self.state.banner.report))

    def _header(self) -> ipw.Box:
        state = self.state
        self.saver = DownloadButton(
            state,
            "Save",
            ANALYSIS_FILE,
            self._saved,
            "Download this analysis: its settings, seed and data",
        )
        self.opener = UploadButton(
            state, "Open…", "Open a saved analysis", self._open, MAX_FILE_BYTES
        )
        reset = button(
            "Reset",
            "Return every control to its default",
            state.guarded(self._reset),
            "hvpade-restart",
        )
        undo, redo = state.guarded(state.undo), state.guarded(state.redo)
        self._undo = button("Undo", "Undo the last change (Ctrl+Z)", undo, "hvpade-undo")
        self._redo = button("Redo", "Make it again (Ctrl+Shift+Z)", redo, "hvpade-redo")
        self._projector = button(
            "Projector",
            "Large type and thick lines, for a talk",
            state.guarded(lambda: state.change(projector=not self.settings.projector)),
            "hvpade-toggle",
        )
        actions = self._undo, self._redo, reset, self.saver, self.opener, self._page
        return box(
            "hvpade-header",
            markup("hvpade-brand", "<h1>hvpade</h1>"),
            self._tabs,
            menu("Try", "hvpade-scenarios", *self._scenarios.values()),
            menu("Lessons", "hvpade-lessons", markup("", lesson_list_html())),
            menu("More", "hvpade-actions", *actions, self._projector),
        )

    def _saved(self) -> str:
        from ..settings.analysis import analysis_text

        return analysis_text(self.settings)

    def _open(self, _name: str, content: bytes) -> None:
        from ..settings.analysis import read_analysis

        opened, changes = read_analysis(content)
        self.state.tray.children = []
        self.settings = opened
        if changes:
            self.state.banner.say(" ".join(changes))

    def _reset(self) -> None:
        self._start_from({"view": self.settings.view, "pinned": None})

    def _start_from(self, changes: dict[str, object]) -> None:
        self.state.tray.children = []
        self.settings = self._defaults().changed(**changes)

    def _defaults(self) -> Settings:
        """The defaults, with uploads kept at hand but not in use. A pin and large type stay."""
        now = self.settings
        return Settings(**now.uploads(), pinned=now.pinned, projector=now.projector)

    def _choose_tab(self, _change: object) -> None:
        if self._tabs.value != self.settings.view:
            # A file's preview would sit above results that do not use the file.
            self.state.tray.children = []
            self.state.change(view=self._tabs.value)

    def _follow(self, settings: Settings) -> None:
        name = self._tabs.value = settings.view
        self._page.query = to_query(settings)
        self._page.has_files = bool(settings.uploads())
        self._undo.disabled, self._redo.disabled = not self.state.past, not self.state.undone
        set_class(self._projector, "hvpade-chosen", settings.projector)
        set_class(self, "hvpade-projector", settings.projector)
        kept = self._defaults().differences()
        changed = {k: v for k, v in settings.differences().items() if k not in kept}
        if self._stage.children != (self.views.get(name),):
            self._switch_to(name)
        introduction = self.views[name].introduction
        for scenario, chip in self._scenarios.items():
            set_class(chip, "hvpade-chosen", changed == scenario.changes)
            if changed == scenario.changes:
                introduction = f"<b>{scenario.title}.</b> {scenario.explanation}"
        self._introduction.value = introduction

    def _switch_to(self, name: str) -> None:
        for view in self._stage.children:
            view.deactivate()
        self._stage.children = []
        if name in self.views:
            self.views[name].activate()
        else:
            self.views[name] = open_view(name, self.state)
        self._stage.children = [self.views[name]]
