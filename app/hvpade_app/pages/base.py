"""What every tab is made from.

The tab `toys` is the class `ToysView` in pages/toys.py, which is imported when it is first shown.

    class ToysView(View):
        introduction = "One or two sentences that say what the tab shows."
        sections = (Section("Toys", ("toys", "seed")), sections.FITS, sections.ERRORS)

        def build(self) -> dict[str, Panel]:
            self.spread = PlotPanel("The spread", "What the reader should see in it.")
            return {"spread": self.spread}

        def refresh(self, settings: Settings) -> None:
            def draw(study: Study) -> None:
                self.spread.show(spread_figure(study, settings.x_max))

            self.later(run_study, experiment_of(settings), settings.toys, then=draw)

`settings.inputs` turns settings into the library's inputs. Whatever `refresh`, the work or
`then` raises goes to the banner, and the panels keep what they showed. Callbacks of your own go
through `self.state.guarded`. In a test:

    view = open_view("toys", State(Settings(toys=100)))
    view.state.change(x_max=0.99)
    view.state.worker.wait()
    view.spread.plot.figure, view.state.banner.message
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, ClassVar

import ipywidgets as ipw

from hvpade._base import check_choice

from ..settings import VIEW_TITLES, Settings
from ..widgets.basics import box, set_class
from ..widgets.panels import Panel, PlotPanel
from ..widgets.sidebar import Section, Sidebar
from ..widgets.state import State
from ..widgets.status import Status
from ..widgets.worker import Job

COMPILING = "Replicas and studies follow once the solver is compiled: once, in about 20 seconds."


@dataclass(eq=False)
class _Request:
    """A call of `later` whose result has not come."""

    arguments: tuple[Any, ...]
    then: Callable[[Any], None]
    panels: Collection[Panel]
    bands_only: bool
    message: str
    job: Job


class View(ipw.Box):
    """Controls beside panels, which follow the settings while the view is active.

    Args:
        panels: the names of the panels to show, in place of all of them.
        controls: the names of the settings to give controls, in place of `sections`.
    """

    introduction: ClassVar[str] = ""
    sections: ClassVar[tuple[Section, ...]] = ()
    # The panels that are shown only to whoever names them.
    on_request: ClassVar[tuple[str, ...]] = ()
    # Whether its slow work fits anything, and so has to wait for the compiler the first time.
    needs_solver: ClassVar[bool] = True

    def __init__(
        self,
        state: State,
        panels: Sequence[str] | None = None,
        controls: Sequence[str] | None = None,
    ) -> None:
        super().__init__(_dom_classes=["hvpade-view"])
        self.state, self._active = state, False
        # Whether the current settings could not be shown.
        self.failed = False
        self._requests: dict[Callable[..., Any], _Request] = {}
        self._results: dict[Callable[..., Any], tuple[tuple[Any, ...], Any]] = {}
        self._wanted: set[Callable[..., Any]] = set()
        self.status = Status(state.guarded(self._cancel), state.guarded(self.activate))
        built = self.build()
        names = (
            [name for name in built if name not in self.on_request] if panels is None else panels
        )
        self.panels = {name: built[check_choice("The panel", name, built)] for name in names}
        for name, panel in self.panels.items():
            panel.add_class(f"hvpade-panel-{name}")
            if isinstance(panel, PlotPanel):
                panel.plot.name, panel.plot.guarded = name, state.guarded
        chosen = self.sections if controls is None else [Section("", tuple(controls))]
        self.sidebar = Sidebar(state, chosen)
        grid = box("hvpade-panels", *self.panels.values())
        main = box("hvpade-main", self.status, grid)
        self.children = [main] if controls is not None and not controls else [self.sidebar, main]
        state.results.append(main)
        state.listen(self._follow)
        state.on_sight.append(self._note_sight)

    def build(self) -> dict[str, Panel]:
        """Make the empty panels, in reading order, under the names that lessons ask for."""
        raise NotImplementedError

    def refresh(self, settings: Settings) -> None:
        """Fill the panels. Do only fast work here, and hand the rest to `later`."""
        raise NotImplementedError

    def shows(self, *names: str) -> bool:
        """Whether any of these panels is shown; a lesson may leave some out."""
        return any(name in self.panels for name in names)

    def later(
        self,
        work: Callable[..., Any],
        *arguments: Any,
        then: Callable[[Any], None],
        stale: Collection[Panel] | None = None,
        bands_only: bool = False,
        message: str = "Working…",
        at_once: bool = False,
    ) -> bool:
        """Call `then(work(*arguments, progress=…))` from the worker.

        `work` is a module-level function, and `arguments` can be compared with ==. While they stay
        the same the work is neither restarted nor repeated: `then` gets the kept result at once.
        Work that a `refresh` does not ask for again is cancelled. Until the result comes, the
        panels in `stale`, or else all of them, are marked, and faded unless `bands_only` lag.
        Work that is known to be quick can be done `at_once`, in the caller's thread. Returns
        whether `then` has been called.
        """
        self._wanted.add(work)
        request = self._requests.get(work)
        if request and (at_once or request.arguments != arguments):
            self._drop(work)
            request = None
        kept = work in self._results and self._results[work][0] == arguments
        if at_once and not kept:
            self._results[work] = arguments, work(*arguments, progress=None)
        if at_once or kept:
            then(self._results[work][1])
            return True
        panels = self.panels.values() if stale is None else stale
        job = request.job if request else self._submit(work, arguments, message, bands_only)
        self._requests[work] = _Request(arguments, then, panels, bands_only, message, job)
        return False

    def activate(self) -> None:
        """Start to follow the settings."""
        self._active = True
        self.state.guarded(self._follow)(self.state.settings)

    def deactivate(self) -> None:
        """Stop all work until the view is activated again."""
        self._active = False
        self._drop(*self._requests)

    def _follow(self, settings: Settings) -> None:
        if not self._active:
            return
        self._wanted.clear()
        self.failed = False
        set_class(self, "hvpade-projector", settings.projector)
        try:
            self.refresh(settings)
        except Exception as error:
            self._fail(error)
        else:
            self._drop(*(work for work in self._requests if work not in self._wanted))
            self._mark()
        self.sidebar.show(settings)

    def _submit(
        self, work: Callable[..., Any], arguments: tuple[Any, ...], message: str, bands_only: bool
    ) -> Job:
        def finish(result: Any) -> None:
            self._results[work] = arguments, result
            self._requests.pop(work).then(result)
            self._mark()

        job = Job(
            lambda progress: work(*arguments, progress=progress),
            finish,
            self._fail,
            lambda done, total: self.status.working(self._doing(message), done, total),
        )
        self.state.worker.submit(job, after_paint=bands_only)
        return job

    def _drop(self, *works: Callable[..., Any]) -> None:
        for work in works:
            self._requests.pop(work).job.cancelled = True

    def _mark(self) -> None:
        waiting = list(self._requests.values())
        for panel in self.panels.values():
            lags = [request.bands_only for request in waiting if panel in request.panels]
            panel.mark(stale=bool(lags), bands_only=all(lags))
        if waiting:
            self.status.working(self._doing(waiting[0].message))
        else:
            self.status.idle()

    def _note_sight(self) -> None:
        for name, panel in self.panels.items():
            panel.seen(name not in self.state.out_of_sight)

    def _doing(self, message: str) -> str:
        return COMPILING if self.needs_solver and not solver_is_ready() else message

    def _cancel(self) -> None:
        if self._requests:
            self._drop(*self._requests)
            self.status.cancelled()

    def _fail(self, error: Exception) -> None:
        self.failed = True
        self._drop(*self._requests)
        self.status.idle()
        for panel in self.panels.values():
            panel.mark(stale=True)
        self.state.banner.report(error)


def solver_is_ready() -> bool:
    """Whether a fit can start without waiting for the compiler."""
    from hvpade.solver import is_compiled

    return is_compiled()


def open_view(
    name: str,
    state: State,
    panels: Sequence[str] | None = None,
    controls: Sequence[str] | None = None,
) -> Any:
    """Import, make and activate the view called `name`."""
    title = VIEW_TITLES[check_choice("The view", name, VIEW_TITLES)]
    view = getattr(import_module(f"{__package__}.{name}"), f"{title}View")(state, panels, controls)
    view.activate()
    return view
