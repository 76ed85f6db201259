"""Running one analysis on many recordings."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sigman.engine.project import AnyPath, Project
from sigman.formats.files import write_error
from sigman.model.errors import SigmanError
from sigman.model.feedback import progress, warn
from sigman.model.subject import FIELDS, checked_field
from sigman.plugins.discovery import catalogue
from sigman.plugins.parameters import Kind, Parameter
from sigman.plugins.plugin import Plugin
from sigman.plugins.signature import RESERVED

if TYPE_CHECKING:
    from sigman.study.worker import Done, Job

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_DIED = "Its worker process died, as when memory runs out or a plug-in crashes. Try it alone."


def batch(
    what: AnyPath,
    paths: Iterable[AnyPath],
    *,
    out: AnyPath,
    subjects: AnyPath | None = None,
    settings: dict[str, Any] | None = None,
    compare: Sequence[str] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    **reading: Any,
) -> Project:
    """Analyse each recording, and write a workbook and a report. Returns the group as a project.

    Each subject's project is kept in a folder beside `out`. A second run skips what is done, and
    takes in the corrections made there. In a script, call it under `if __name__ == "__main__":`.

    Args:
        what: A procedure, macro or recipe.
        paths: A file, folder or project for each subject.
        subjects: A CSV file or workbook of their heights, groups and other fields. A column
            with the name of a parameter, such as `start`, gives that to each step that has it.
        settings: Parameters, and subject fields for all.
        compare: A reference quantity, and then the methods to compare with it over the group.
            Empty compares the stroke volumes with Doppler's, if that is there.
        jobs: How many processes to use. Empty uses every core.
        executor: What to run the subjects on in place of those, such as a Dask cluster's.
        reading: The options of `sigman.open`.
    """
    from sigman.study.group import destinations, group_project, write_group

    named, out = Path(out), destinations(Path(out))[0]
    if subjects and out.exists() and Path(subjects).exists() and out.samefile(subjects):
        raise SigmanError(f"{out} is the subjects table, and would be lost. Choose another name.")
    planned = plan(os.fspath(what), paths, out, subjects, settings or {}, reading)
    done = run_jobs(planned, jobs, executor)
    for each in (each for each in done if each.problem):
        warn(f"{each.name} failed: {each.problem}")
    if all(each.problem for each in done) and out.exists():
        raise SigmanError(
            f"Every recording failed, so {out.name} was left as it is. "
            f"{done[0].name}: {done[0].problem}"
        )
    project = group_project(planned, done, compare)
    write_group(project, named)
    return project


def plan(
    what: str,
    paths: Iterable[AnyPath],
    out: Path,
    subjects: AnyPath | None,
    settings: dict[str, Any],
    reading: dict[str, Any],
) -> list["Job"]:
    from sigman.study.subjects import key_of, read_subjects

    planner = Planner(what, settings, reading)
    table = read_subjects(Path(subjects), planner.columns) if subjects else {}
    folder, planned = out.with_name(f"{out.stem}_projects"), []
    for name, path in by_subject(paths).items():
        if subjects and key_of(name) not in table:
            warn(f"{Path(subjects).name} has no row for {name}.")
        values = table.get(key_of(name), {})
        planned.append(planner.job(name, (path,), folder / f"{name}.sigman", values))
    return planned


class Planner:
    """Makes each subject's job from what all share and from the subject's own values."""

    def __init__(self, what: str, settings: dict[str, Any], reading: dict[str, Any]) -> None:
        plugin = catalogue().require(what)
        self._what = str(Path(what).absolute()) if what != plugin.name else what
        self._code = plugin.fingerprint or (plugin.file.read_bytes().hex() if plugin.file else "")
        self._common = {n: checked_field(n, v) for n, v in settings.items() if n in FIELDS}
        self._arguments = {name: value for name, value in settings.items() if name not in FIELDS}
        self._reading, self._of_steps = reading, _of_steps(plugin)
        for name in self._arguments.keys() - set(RESERVED):
            if not plugin.parameter(name).store:
                plugin.parameter(name).checked(self._arguments[name])
        self.own = [each for each in plugin.parameters if each.name not in FIELDS]
        self.columns = [*self._of_steps.values(), *self.own]  # that a subjects table may have

    def job(
        self, name: str, files: tuple[Path, ...], kept: Path, values: Mapping[str, Any]
    ) -> "Job":
        from sigman.study.worker import Job

        fields = self._common | dict(values)
        own = {key: fields.pop(key) for key in list(fields) if key not in FIELDS}
        passed_on = {key: own.pop(key) for key in list(own) if key in self._of_steps}
        what = self._what, self._code, self._arguments | own
        return Job(name, files, kept, *what, fields, self._reading, tuple(own), passed_on)


def _of_steps(plugin: Plugin) -> dict[str, Parameter]:
    """The parameters that a column may give to the steps that `plugin` runs, as texts.

    They are those of a recipe's own steps, and any other that has a unit. A column such as `order`
    or `method` is more likely to describe the study than to mean a step deep inside a macro.
    """
    from sigman.study.subjects import heads_a_field

    own, plugins = {each.name for each in plugin.parameters} | FIELDS.keys(), catalogue()
    steps = [each for each in map(plugins.get, plugin.steps) if each]
    found = [
        p for each in plugins.analyses.values() for p in each.parameters if p.unit and not p.store
    ]
    found = [each for each in found if not heads_a_field(each.name)]
    found += [parameter for each in steps for parameter in each.parameters]
    return {
        each.name: Parameter(name=each.name, kind=Kind.TEXT, unit=each.unit, help=each.help)
        for each in found
        if each.name not in own and each.kind is not Kind.PATH
    }


def by_subject(paths: Iterable[AnyPath]) -> dict[str, Path]:
    """The recordings by their subjects' names, which are those of the files or folders."""
    from sigman.formats.readers import brainvision, physionet

    given = [
        Path(path).absolute()
        for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]
    given = list(
        dict.fromkeys(physionet.header_for(p) or brainvision.header_for(p) or p for p in given)
    )
    if not given:
        raise SigmanError("There are no recordings. Name a file or a folder for each subject.")
    names = [
        path.name if path.is_dir() else Path(path.name.removesuffix(".gz")).stem for path in given
    ]
    if len({name.casefold() for name in names}) < len(names):
        pairs = zip(given, names, strict=True)
        names = [
            p.parent.name if len(set(names)) == 1 else f"{p.parent.name}_{name}"
            for p, name in pairs
        ]
    if len({name.casefold() for name in names}) < len(names):
        raise SigmanError("Two recordings have one name. Put the files of one subject in a folder.")
    return {re.sub(r'[<>:"|?*]', "_", name): path for name, path in zip(names, given, strict=True)}


def run_jobs(planned: list["Job"], count: int | None, executor: Executor | None) -> list["Done"]:
    done: dict[str, Done] = {}
    for folder in {job.kept.parent for job in planned}:
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise write_error(folder, error) from None
    if executor is not None:
        _collect(executor, planned, done, len(planned), final=True)
    else:
        if count is not None and count < 1:
            raise SigmanError(f"The number of jobs must be 1 or more, not {count}.")
        count = min(count or os.cpu_count() or 1, len(planned), 61)  # Windows allows no more
        while left := [job for job in planned if job.name not in done]:
            with _processes(count) as pool:
                _collect(pool, left, done, len(planned), final=False)
            # A dead worker takes the pool with it. Those that may have been running go alone.
            for job in [job for job in left if job.name not in done][:count]:
                with _processes(1) as pool:
                    _collect(pool, [job], done, len(planned), final=True)
    return [done[job.name] for job in planned]


def _collect(
    executor: Executor, jobs: list["Job"], done: dict[str, "Done"], total: int, *, final: bool
) -> None:
    from concurrent.futures import BrokenExecutor

    from sigman.study.worker import Done, analyse

    waiting: dict[Future[Done], Job] = {}
    try:
        for job in jobs:
            try:
                waiting[executor.submit(analyse, job)] = job
            except BrokenExecutor:
                done |= {job.name: Done(job.name, "failed", _DIED)} if final else {}
        while waiting:
            progress(f"{len(done)} of {total} recordings", len(done) / total)
            for future in wait(waiting, 0.2, FIRST_COMPLETED).done:
                job, error = waiting.pop(future), future.exception()
                if error is None:
                    done[job.name] = future.result()
                elif final or not isinstance(error, BrokenExecutor):
                    problem = _DIED if isinstance(error, BrokenExecutor) else repr(error)
                    done[job.name] = Done(job.name, "failed", problem, job.subject)
    finally:
        for future in waiting:
            future.cancel()


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    added = [name for name in _THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))  # or every worker would take every core
    try:
        with ProcessPoolExecutor(count, multiprocessing.get_context("spawn")) as pool:
            yield pool
    finally:
        for name in added:
            del os.environ[name]
