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
from ..widgets.basics import box, button, markup, set_class, styled
from ..widgets.files import DownloadButton, UploadButton
from ..widgets.page import Page
from ..widgets.state import State
from ..widgets.worker import Job
from .base import View, open_view


class Dashboard(ipw.Box):
    """The dashboard, for Voila and for a notebook cell alike.

        dashboard = Dashboard(Settings(luminosity=1.5e8))
        dashboard.settings = dashboard.settings.changed(x_max=0.99)

    Args:
        settings: where to start. Under Voila, a link's parameters take their place.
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
        caption = markup("hvpade-caption", "Try:")
        welcome = markup("hvpade-welcome", first_lesson_html())
        scenarios = box("hvpade-row hvpade-scenarios", caption, *self._scenarios.values(), welcome)
        parts = [self._header(), self._introduction, scenarios, self.state.banner, self.state.tray]
        super().__init__([*parts, self._stage], _dom_classes=["hvpade"])
        self.state.listen(self._follow)
        self._begin(settings or Settings())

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
        lessons = markup(
            "hvpade-menu-holder",
            '<details class="hvpade-menu"><summary class="hvpade-button">Lessons</summary>'
            f"<div>{lesson_list_html()}</div></details>",
        )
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
        actions = box("hvpade-row", reset, self.saver, self.opener, self._page)
        brand = markup("hvpade-brand", "<h1>hvpade</h1>")
        return box("hvpade-header", brand, self._tabs, lessons, actions)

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
        self._start_from({"view": self.settings.view})

    def _start_from(self, changes: dict[str, object]) -> None:
        self.state.tray.children = []
        self.settings = self._defaults().changed(**changes)

    def _defaults(self) -> Settings:
        """The defaults, with uploads kept at hand but not in use."""
        return Settings(**self.settings.uploads())

    def _choose_tab(self, _change: object) -> None:
        if self._tabs.value != self.settings.view:
            # A file's preview would sit above results that do not use the file.
            self.state.tray.children = []
            self.state.change(view=self._tabs.value)

    def _follow(self, settings: Settings) -> None:
        name = self._tabs.value = settings.view
        self._page.query = to_query(settings)
        self._page.has_files = bool(settings.uploads())
        changed = settings.differences().items() - settings.uploads().items()
        if self._stage.children != (self.views.get(name),):
            self._switch_to(name)
        introduction = self.views[name].introduction
        for scenario, chip in self._scenarios.items():
            set_class(chip, "hvpade-chosen", chosen := changed == scenario.changes.items())
            if chosen:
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
