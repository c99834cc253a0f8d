"""One analysis's result, kept in step with the data set as it is edited."""

import threading
from functools import partial

from csis_tui.engine.progress import Progress
from csis_tui.reports.model import Chart, Report
from csis_tui.studies.frame import Analysis, DataSet, Sensitivity
from csis_tui.studies.frame.running import run
from csis_tui.studies.frame.sweeps import can_vary, sensitivity_chart
from csis_tui.ui.jobs import Job
from csis_tui.ui.shell import Shell, describe
from csis_tui.ui.wording import for_screen, screen_words

_SLOW_SECONDS = 0.2


class Results:
    """Holds a report, or the `problem` that prevented one, and the data set that it is about."""

    def __init__(self, shell: Shell, analysis: Analysis, *, sparklines: bool = True) -> None:
        self.analysis = analysis
        self.report: Report | None = None
        self.problem = ""
        self.data: DataSet | None = None
        self.views: tuple[Sensitivity, ...] = ()
        self.sparklines: dict[str, Chart | None] = {}
        self._shell, self._wants_sparklines = shell, sparklines
        self._asked: DataSet | None = None
        self._one_at_a_time = threading.Lock()
        self._job: Job | None = None
        self._sparkline_job: Job | None = None

    @property
    def share_done(self) -> float | None:
        """How far the analysis has got; None when it is not running."""
        return self._job.share_done if self._job and self._job.running else None

    @property
    def sparkline_keys(self) -> list[str]:
        """The fields that get a sparkline."""
        first = self.views[0] if self.views else None
        return [key for key in first.keys if can_vary(first.base, key)] if first else []

    def follow(self, data: DataSet) -> None:
        """Rerun for changed data. A slow analysis that has an answer waits to be asked."""
        if data is self._asked:
            return
        if self.analysis.live or self.report is None:
            self.run(data)
        else:
            self.cancel()
            self._asked = data

    def run(self, data: DataSet) -> None:
        """Start the analysis, in place of any that is running."""
        self.cancel()
        self._asked = data
        # After a slow run there is no point in holding the next frame back for the result.
        slow = self._job is not None and self._job.seconds > _SLOW_SECONDS
        work = partial(self._run, data)
        self._job = self._shell.start(
            work, partial(self._answered, data), partial(self._refused, data)
        )
        self._job.worth_waiting = not slow

    def cancel(self) -> None:
        for job in (self._job, self._sparkline_job):
            if job:
                job.cancel()

    def pause(self) -> None:
        """Stop work that nobody can see; `follow` takes it up again."""
        if self.analysis.live and any(
            job and job.running for job in (self._job, self._sparkline_job)
        ):
            self.cancel()
            self._asked = None

    def _run(self, data: DataSet, progress: Progress) -> Report:
        # A cancelled run stops only at its next progress call. Quick edits must not pile them up.
        with self._one_at_a_time:
            progress(0)
            return run(data, self.analysis.name, progress)

    def _refused(self, data: DataSet, error: Exception) -> None:
        self.data, self.report, self.problem = data, None, screen_words(describe(error), data)
        self.views, self.sparklines = (), {}

    def _answered(self, data: DataSet, report: Report) -> None:
        self.data, self.report, self.problem = data, for_screen(report, data), ""
        self.views, self.sparklines = (), {}
        if report.figures and self.analysis.sensitivities:
            self.views = self.analysis.sensitivities(data, report)
        if self.views and self._wants_sparklines:
            work = partial(self._sweep, self.views[0], self.sparkline_keys, self.sparklines)
            self._sparkline_job = self._shell.start(work, lambda _: None)

    def _sweep(
        self,
        view: Sensitivity,
        keys: list[str],
        charts: dict[str, Chart | None],
        progress: Progress,
    ) -> None:
        # Each goes straight into `charts`, so on a large kit they appear one by one.
        for key in keys:
            charts[key] = sensitivity_chart(view, self.analysis.name, key, progress)
