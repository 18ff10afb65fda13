"""Put small faults into the library, one at a time, and count those that the tests notice.

    python benchmarks/mutation.py faults.json --minutes 60   # a random sample
    python benchmarks/mutation.py faults.json --again FILE…  # its survivors, against new tests

It needs the extras `test` and `mutation`, and works on copies of the checkout.
mutmut is not used, as it leaves out properties and decorated functions, which are most
of this library.
"""

import argparse
import ast
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from copy import copy
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from queue import Queue
from xml.etree import ElementTree

from coverage import CoverageData

ROOT = Path(__file__).parents[1]
LAYERS = ("physics", "data", "forms", "inference")
TESTS = ("tests/core", "tests/release", "core")
# These start processes of their own, which take long and which coverage does not follow.
LEFT_OUT = (
    "tests/core/solver/test_solver_cache.py",
    "tests/core/solver/test_uncompiled.py",
    "tests/core/studies/test_clusters.py",
)
JOBS = os.cpu_count() or 1
NO_BYTECODE = shutil.ignore_patterns("__pycache__")
# Each fault meets the quickest tests that reach it, for this long. So the rate is a lower bound.
SECONDS_OF_TESTS = 10
PYTEST = (sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider")

OPERATORS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult,
    ast.Pow: ast.Mult, ast.BitAnd: ast.BitOr, ast.And: ast.Or, ast.Or: ast.And,
    ast.Lt: ast.GtE, ast.GtE: ast.Lt, ast.Gt: ast.LtE, ast.LtE: ast.Gt,
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.In: ast.NotIn, ast.NotIn: ast.In,
}  # fmt: skip
TWINS = {"min": "max", "any": "all", "minimum": "maximum", "argmin": "argmax", "low": "high"}
TWINS |= {second: first for first, second in TWINS.items()}


@dataclass
class Fault:
    """One changed expression. Its line's text finds it again after the file has changed."""

    file: str
    line: int
    text: str
    column: int
    before: str
    after: str
    noticed: bool = False

    @property
    def key(self) -> tuple[object, ...]:
        return self.file, self.text, self.column, self.before, self.after


def changed(node: ast.AST, **fields: object) -> ast.AST:
    twin = copy(node)
    vars(twin).update(fields)
    return twin


def wrong_versions(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) if type(op) in OPERATORS:
            yield changed(node, op=OPERATORS[type(op)]())
        case ast.Compare(ops=[first, *rest]) if type(first) in OPERATORS:
            yield changed(node, ops=[OPERATORS[type(first)](), *rest])
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(value=float(value)):
            yield ast.Constant(2 * value or 1.0)
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in TWINS:
            yield changed(node, attr=TWINS[name])
        case ast.Name(id=name, ctx=ast.Load()) if name in TWINS:
            yield changed(node, id=TWINS[name])
        case ast.Raise():
            yield ast.Pass()


def nodes_that_compute(node: ast.AST) -> Iterator[ast.AST]:
    """All but annotations, decorators and the words of messages."""
    yield node
    if isinstance(node, ast.JoinedStr | ast.Raise):
        return
    for name, value in ast.iter_fields(node):
        if name not in ("annotation", "returns", "decorator_list"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from nodes_that_compute(child)


def all_faults(tree: Path) -> list[tuple[Fault, ast.AST]]:
    found = []
    for layer in LAYERS:
        for path in sorted((tree / "core/hvpade" / layer).rglob("*.py")):
            source, file = path.read_text("utf-8"), path.relative_to(tree).as_posix()
            lines = source.splitlines()
            for node in nodes_that_compute(ast.parse(source)):
                for wrong in wrong_versions(node):
                    place = file, node.lineno, lines[node.lineno - 1], node.col_offset
                    found.append((Fault(*place, ast.unparse(node), ast.unparse(wrong)), node))
    return found


def with_fault(source: bytes, fault: Fault, node: ast.AST) -> bytes:
    lines = source.splitlines(keepends=True)
    head = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
    tail = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(lines[node.end_lineno :])
    text = fault.after if isinstance(node, ast.stmt) else f"({fault.after})"
    return head + text.encode() + tail


def pytest_in(tree: Path, *arguments: str, timeout: float | None = None) -> int:
    paths = [str(tree / "core"), str(tree / "app"), os.environ.get("PYTHONPATH", "")]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.call([*PYTEST, *arguments], cwd=tree, env=env, timeout=timeout, **silent)


class Tests:
    """Which tests pass on a sound copy, how long each takes, and which lines it reaches."""

    def __init__(self, tree: Path, files: Sequence[str]) -> None:
        self.tree = tree
        covered = [f"--cov=core/hvpade/{layer}" for layer in LAYERS]
        report = ["--cov-context=test", "--cov-report=", "--junitxml=times.xml"]
        report += ["-o", "junit_family=xunit1", *(f"--ignore={path}" for path in LEFT_OUT)]
        pytest_in(tree, *files, *covered, *report)
        self.seconds = {
            f"{case.get('file')}::{case.get('name')}": float(case.get("time"))
            for case in ElementTree.parse(tree / "times.xml").iter("testcase")
            if not len(case)
        }
        self.coverage = CoverageData(tree / ".coverage")
        self.coverage.read()

    def reaching(self, fault: Fault) -> list[str]:
        """Those that run its line, then the others of its file, or else any: constants run once."""
        contexts = self.coverage.contexts_by_lineno(str(self.tree / fault.file))
        lines = defaultdict(set)
        for line, names in contexts.items():
            for name in names:
                lines[name.rpartition("|")[0]].add(line)

        def rank(test: str) -> tuple[object, ...]:
            is_own = f"/{Path(fault.file).parts[2]}/" in test
            return fault.line not in lines[test], not is_own, self.seconds[test]

        chosen, seconds = [], 0.0
        for test in sorted(lines.keys() & self.seconds.keys() or self.seconds, key=rank):
            if seconds + self.seconds[test] <= SECONDS_OF_TESTS:
                chosen.append(test)
                seconds += self.seconds[test]
        return chosen


def fail(tree: Path, tests: list[str]) -> bool:
    """Whether any of the tests fails, cannot be collected, or hangs."""
    (tree / "chosen.txt").write_text("\n".join(tests), "utf-8")
    try:
        arguments = "-n0", "-x", "--tb=no", "@chosen.txt"
        return bool(tests) and bool(pytest_in(tree, *arguments, timeout=6 * SECONDS_OF_TESTS))
    except subprocess.TimeoutExpired:
        return True


def notice(copies: Queue[Path], tests: list[str], fault: Fault, node: ast.AST) -> Fault:
    tree = copies.get()
    sound = (tree / fault.file).read_bytes()
    write(tree / fault.file, with_fault(sound, fault, node))
    noticed = fail(tree, tests)
    write(tree / fault.file, sound)
    copies.put(tree)
    return replace(fault, noticed=noticed)


def write(path: Path, source: bytes) -> None:
    path.write_bytes(source)
    # Bytecode is keyed on the size and the second, which a small fault may leave as they were.
    for bytecode in path.parent.glob(f"__pycache__/{path.stem}.*"):
        bytecode.unlink()


def report(faults: list[Fault]) -> None:
    for fault in sorted(faults, key=lambda fault: (fault.file, fault.line)):
        if not fault.noticed:
            print(f"{fault.file}:{fault.line}: {fault.before[:70]} -> {fault.after[:70]}")
    tried = Counter(Path(fault.file).parts[2] for fault in faults)
    noticed = Counter(Path(fault.file).parts[2] for fault in faults if fault.noticed)
    for layer in LAYERS:
        print(f"{layer}: {noticed[layer]} of {tried[layer]} noticed")
    print(f"all: {noticed.total()} of {len(faults)}, {noticed.total() / len(faults):.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("record", type=Path, help="the JSON file of the faults tried")
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--again", nargs="+", metavar="FILE", help="new tests, for the survivors")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder).resolve() / "copy"
        shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".*"))
        tests, waiting, done = Tests(tree, options.again or TESTS), all_faults(tree), []
        random.Random(options.seed).shuffle(waiting)
        # Or every fault would seem noticed.
        if any(fail(tree, tests.reaching(fault)) for fault, _ in waiting[:3]):
            sys.exit("The tests fail with no fault in the code.")
        copies: Queue[Path] = Queue()
        for job in range(JOBS):
            copies.put(shutil.copytree(tree, tree.with_name(f"copy-{job}"), ignore=NO_BYTECODE))
        if options.again:
            earlier = [Fault(**each) for each in json.loads(options.record.read_text("utf-8"))]
            done = [fault for fault in earlier if fault.noticed]
            present = {fault.key: (fault, node) for fault, node in waiting}
            survivors = [fault.key for fault in earlier if not fault.noticed]
            waiting = [present[key] for key in survivors if key in present]
            print(f"{len(survivors) - len(waiting)} survivors were in lines that have gone.")
            options.record = options.record.with_suffix(".again.json")
        end = time.monotonic() + 60 * options.minutes
        running: deque[Future[Fault]] = deque()
        with ThreadPoolExecutor(JOBS) as pool:
            while running or waiting:
                if time.monotonic() > end and not options.again:
                    waiting.clear()
                if waiting and len(running) < 3 * JOBS:
                    fault, node = waiting.pop(0)
                    running.append(pool.submit(notice, copies, tests.reaching(fault), fault, node))
                elif running:
                    done.append(running.popleft().result())
                    options.record.write_text(json.dumps([asdict(each) for each in done]), "utf-8")
    report(done)


if __name__ == "__main__":
    main()
