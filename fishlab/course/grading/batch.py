"""Grading a whole class: match hand-ins to students, run them side by side, and report."""

import os
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from tqdm import tqdm

from fishlab.course import roster as rosters
from fishlab.course.folders import CourseError, course_files
from fishlab.course.graded_copy import made_for, signed_by
from fishlab.course.grading import reports
from fishlab.course.grading.assignment import Assignment
from fishlab.course.grading.hand_ins import Bundle, Owner, Parts, collect
from fishlab.course.grading.marks import Marks, mark
from fishlab.course.grading.rerun import Job, Limits, Outcome, rerun
from fishlab.course.grading.scripts import Script, cells_to_run, sort_scripts
from fishlab.course.release import student_copies
from fishlab.course.roster import Student
from fishlab.course.student import plain_name

_MOST_JOBS = 8


@dataclass
class _Task:
    """A row of the gradebook, whose keys to mark it by, and the run that will fill it in."""

    marks: Marks
    assignment: Assignment
    seeded_by: str
    job: Job | None = None


def _by_student(
    bundles: dict[Owner, Bundle], roster: list[Student] | None
) -> dict[str, tuple[Student | None, Bundle]]:
    """Give each bundle its name in the gradebook, joining those that are one student's."""
    namesakes = Counter(owner.name for owner in bundles)
    found: dict[str, tuple[Student | None, Bundle]] = {}
    for number, (owner, bundle) in enumerate(bundles.items()):
        # Moodle's or Canvas's own number could be another student's id, so the name comes first.
        named = [s for s in roster or [] if s.answers_to(owner.name)]
        student = rosters.find(named or roster or [], [owner.name, owner.number])
        shared = owner.number and namesakes[owner.name] > 1
        if student and shared and not student.answers_to(owner.number):
            student = None
        name = (
            student.name if student else f"{owner.name} ({owner.number})" if shared else owner.name
        )
        if roster is not None and student is None:
            bundle.problems.append("this name fits nobody on the roster, or more than one")
        if name in found:
            found[name][1].files |= {(str(number), *k): path for k, path in bundle.files.items()}
            found[name][1].problems += bundle.problems
        else:
            found[name] = student, bundle
    return found


def _whose_data(script: Script, student: Student | None, problems: list[str]) -> tuple[str, str]:
    """Return the name that seeds a hand-in's run, and the one that seeds its keys."""
    assert script.notebook is not None
    stamped = made_for(script.notebook)
    if student is None:
        if stamped:
            problems.append(f"its data are those of {stamped}, which no roster confirms")
        return (stamped or signed_by(script.notebook),) * 2
    if stamped and plain_name(stamped) != plain_name(student.name):
        problems.append(f"this copy was made for {stamped}")
    elif not stamped:
        problems.append(
            "this copy was not made from the roster, so it was run on the student's own data"
        )
    return stamped or student.name, student.name


def _files_beside(
    script: Script, bundle: Bundle, course_data: dict[Parts, Path]
) -> dict[Parts, Path]:
    """Return the data that a notebook may read: the student's own, and over those the course's."""
    folder = script.name[:-1]
    own = {
        name[len(folder) :]: path
        for name, path in bundle.files.items()
        if name[: len(folder)] == folder and path.suffix != ".ipynb"
    }
    return own | course_data


def _plan(
    students: dict[str, tuple[Student | None, Bundle]],
    roster: list[Student] | None,
    assignments: list[Assignment],
    course: Path,
) -> tuple[list[_Task], list[Marks]]:
    """Return what there is to mark, and the rows for hand-ins that answer nothing."""
    pages = {path.stem for path in course_files(course / "book", "*.ipynb")}
    data = {
        path.relative_to(course / "exercises").parts: path
        for path in course_files(course / "exercises")
        if path.suffix not in (".ipynb", ".bak")
    }
    tasks, strays = [], []
    for name, (student, bundle) in students.items():
        chosen, others = sort_scripts(bundle, assignments, pages)
        strays += [Marks(name, script.stem, bundle.problems + script.problems) for script in others]
        for assignment, script in chosen.items():
            marks = Marks(name, assignment.name, bundle.problems + script.problems)
            tasks.append(task := _Task(marks, assignment, student.name if student else ""))
            if script.notebook:
                run_as, task.seeded_by = _whose_data(script, student, marks.problems)
                cells, amiss = cells_to_run(script.notebook, assignment)
                marks.problems += amiss
                marks.written = assignment.written(script.notebook)
                orders = {"exercises": assignment.exercises, "student": run_as}
                task.job = Job(cells, _files_beside(script, bundle, data), orders)

    # Whatever anyone handed in was set for everyone.
    done = {(task.marks.student, task.assignment) for task in tasks}
    expected = {name: bundle.problems for name, (_, bundle) in students.items()}
    for name in {*expected, *(student.name for student in roster or [])}:
        for assignment in {assignment for _, assignment in done}:
            if (name, assignment) not in done:
                marks = Marks(name, assignment.name, [*expected.get(name, []), "not handed in"])
                tasks.append(_Task(marks, assignment, ""))
    return tasks, strays


def _run_and_mark(tasks: list[_Task], limits: Limits, jobs: int) -> None:
    stop, running = threading.Event(), dict[Future[Outcome], _Task]()
    total = sum(task.job is not None for task in tasks)
    with (
        ThreadPoolExecutor(jobs) as pool,
        tqdm(total=total, desc="Grading", unit="notebook") as bar,
    ):
        try:
            for task in tasks:
                if task.job is None:
                    mark(task.marks, task.assignment, task.seeded_by, Outcome())
                    continue
                # Keys are built in this thread alone, since they share one register.
                orders = {**task.job.orders, "trials": task.assignment.trials(task.seeded_by)}
                future = pool.submit(
                    rerun, Job(task.job.cells, task.job.files, orders), limits, stop
                )
                future.add_done_callback(lambda _: bar.update())
                running[future] = task
            for future in as_completed(running):
                task = running[future]
                mark(task.marks, task.assignment, task.seeded_by, future.result())
        finally:
            stop.set()


def grade(
    submissions: Path,
    course: Path,
    out: Path,
    *,
    roster: list[Student] | None,
    limits: Limits,
    jobs: int | None,
    say: Callable[[str], None],
) -> None:
    """Grade every hand-in against the solutions of a course, and write the reports."""
    if out.suffix.lower() != ".csv" or out.is_dir():
        raise CourseError(f"--out must name a .csv file, but it is {out}.")
    if submissions.resolve() in out.resolve().parent.parents:
        raise CourseError(f"{out} is inside a student's hand-in. Name another place with --out.")
    assignments = [Assignment(name, copy) for name, copy in student_copies(course).items()]
    with TemporaryDirectory(prefix="fishlab-hand-ins-") as scratch:
        titles = [assignment.title for assignment in assignments]
        bundles = collect(submissions, Path(scratch), titles, [out, *reports.places(out)])
        tasks, strays = _plan(_by_student(bundles, roster), roster, assignments, course)
        if not tasks:
            raise CourseError(
                f"{submissions} has no notebook that answers the exercises of {course.resolve()}. "
                "Name the right course with --course."
            )
        say("Grading runs the students' code with your rights. It is no sandbox.")
        _run_and_mark(tasks, limits, jobs or min(os.cpu_count() or 1, _MOST_JOBS))
    rows = sorted(
        [task.marks for task in tasks] + strays, key=lambda m: (m.student.casefold(), m.notebook)
    )
    reports.write_reports(rows, out, say)
    folder, summary = reports.places(out)
    say(
        f"Wrote {out}: {len(rows)} rows, {sum(bool(m.problems) for m in rows)} with a problem. "
        f"The class summary is {summary}, and each student's page is in {folder}."
    )
