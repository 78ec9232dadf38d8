#!/usr/bin/env python3
"""Mutation testing of the code that an answer rests on, with only differential tests.

`build` writes a random sample of cargo-mutants' mutants into one copy of the project, each behind a
run-time switch (mutant schemata: Untch, Offutt and Harrold, 1993). `run` turns them on one by one.
See docs/mutation.md. It needs Linux, and

    cargo install cargo-mutants --version 27.1.0
    pip install tree-sitter tree-sitter-rust
"""

import argparse
import hashlib
import json
import math
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

ROOT = Path(__file__).resolve().parent.parent
SCRATCH = ROOT / "target/mutants"
BUILT = SCRATCH / "built.json"
TEST_PROGRAM = SCRATCH / "crate-tests"
SURVIVORS = ROOT / "tools/survivors.tsv"
PARTS = {
    "domains": ["src/domains/**"],
    "solver": ["src/lattice/solver/**", "src/lattice/wto.rs"],
    "lowering": ["src/cfg/**"],
    "analysis": ["src/analysis/**"],
    "verify": ["src/verify/**"],
    "c": ["src/dialects/c/read/**"],
}

PARTITIONS = ["interval --partition 3", "zone --partition 2"]
# The analyses that test a file: those of the first prefix that matches.
ANALYSES = {
    "src/domains/value/interval": ["interval", "interval+congruence", "zone"],
    "src/domains/value/congruence": ["congruence", "interval+congruence"],
    "src/domains/value/finite": [
        "sign",
        "parity",
        "sign-flat",
        "sign-weak",
        "sign-split",
        "sign-parity",
    ],
    "src/domains/value/set": ["set", "constant"],
    "src/domains/value/reachability": ["reachability"],
    "src/domains/value": ["interval", "sign", "set", "interval+congruence"],
    "src/domains/relational/affine": ["affine", "interval+affine"],
    "src/domains/relational/octagon": ["octagon", "zone"],
    "src/domains/relational/polyhedra": ["polyhedra"],
    "src/domains/relational": ["affine", "octagon", "polyhedra"],
    "src/domains/combine/partition": PARTITIONS,
    "src/domains/combine/pool": PARTITIONS,
    "src/domains/combine": ["interval+congruence", "interval+affine", "octagon+parity"],
    "src/domains/cases": ["octagon", "interval+congruence", *PARTITIONS],
    "src/domains": ["interval", "congruence", "affine", "octagon", "reachability"],
    "src/lattice": ["interval", "set", "live", "zone"],
    "src/cfg": ["interval", "live"],
    "src/analysis/dataflow": ["live", "defined", "reaching-defs", "available", "very-busy"],
    "src/analysis/pointers": ["points-to", "interval"],
    "src/analysis": ["interval", "octagon", "points-to", "reaching-defs", "polyhedra"],
    "src/verify": ["interval", "polyhedra"],
    "src/dialects/c": [],
}
# What the fuzzer cannot reach has differential tests in the crate: `verify` against known answers
# and an SMT solver, and the C reader against a C compiler.
CRATE_TESTS = {
    "src/verify": ["tests::verify", "tests::certificates"],
    "src/dialects/c": ["tests::c::"],
}
# The cases for `laws` and the programs for `fuzz`. The long round has their defaults.
SHORT, LONG = (200, 200), (1000, 2000)
# A survivor of these classes is spared the long round.
HARMLESS = ("equivalent", "coarser", "speed", "wording")
MAX_MEMORY = 4 << 30

SWITCH = b"""
/// Whether mutant `number` is on. With none on, it reports each switch that is reached.
#[inline]
fn mutant(number: usize) -> bool {
    use std::sync::{LazyLock, Once};
    static ON: LazyLock<Option<usize>> =
        LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());
    static REACHED: [Once; %d] = [const { Once::new() }; _];
    if ON.is_none() {
        REACHED[number].call_once(|| eprintln!("reached {number}"));
    }
    *ON == Some(number)
}
"""


@dataclass
class Mutant:
    """The bytes `start:end` of `file`, a whole expression, are to become `mutated`."""

    number: int
    name: str
    file: str
    line: int
    start: int
    end: int
    mutated: bytes
    genre: str
    is_iterator: bool

    def switch(self) -> tuple[bytes, bytes]:
        """What goes before and after the original text."""
        before, after = b"if !crate::mutant(%d) { " % self.number, b" } else { %s }"
        if self.is_iterator:
            before += b"itertools::Either::Left({ "
            after = b" }) } else { itertools::Either::Right(%s) }"
        elif self.genre not in ("FnValue", "MatchArm"):
            before, after = b"(" + before, after + b")"
        return before, after % self.mutated


def ancestors(node: Node | None) -> Iterator[Node]:
    while node:
        yield node
        node = node.parent


def extent(source: bytes, genre: str, start: int, end: int) -> tuple[int, int]:
    """The expression around a change. A new operator may regroup its whole chain of operators."""
    if genre in ("FnValue", "MatchArmGuard"):
        return start, end
    tree = Parser(Language(tree_sitter_rust.language())).parse(source)
    around = list(ancestors(tree.root_node.descendant_for_byte_range(start, end)))
    if whole := {"MatchArm": "match_expression", "StructField": "struct_expression"}.get(genre):
        node = next(node for node in around if node.type == whole)
    else:
        node = around[1]
        while node.parent and node.parent.type == "binary_expression":
            node = node.parent
    return node.start_byte, node.end_byte


def locate(number: int, name: str, listed: dict[str, Any]) -> Mutant:
    source, span = (ROOT / listed["file"]).read_bytes(), listed["span"]
    lines = source.decode().split("\n")
    first, last = (
        len(
            "\n".join(
                [*lines[: at["line"] - 1], lines[at["line"] - 1][: at["column"] - 1]]
            ).encode()
        )
        for at in (span["start"], span["end"])
    )
    genre, line = listed["genre"], span["start"]["line"]
    start, end = extent(source, genre, first, last)
    mutated = source[start:first] + listed["replacement"].encode() + source[last:end]
    is_iterator = genre == "FnValue" and "-> impl Iterator" in listed["function"]["return_type"]
    return Mutant(number, name, listed["file"], line, start, end, mutated, genre, is_iterator)


def draw(seed: int, count: int, parts: list[str]) -> list[Mutant]:
    """The first mutants by a hash of their names, which omit line numbers to outlast edits."""
    files = [f"--file={glob}" for part in parts for glob in PARTS[part]]
    command = ["cargo", "mutants", "--list", "--json", *files]
    named, seen = {}, Counter[str]()
    for listed in json.loads(subprocess.check_output(command, cwd=ROOT)):
        name = re.sub(r":\d+:\d+:", ":", listed["name"], count=1)
        seen[name] += 1
        named[f"{name} #{seen[name]}"] = listed
    print(f"cargo-mutants lists {len(named)} mutants", flush=True)
    order = sorted(named, key=lambda name: hashlib.sha256(f"{seed} {name}".encode()).digest())
    return [locate(number, name, named[name]) for number, name in enumerate(order[:count])]


def weave(source: bytes, mutants: list[Mutant]) -> tuple[bytes, dict[int, range]]:
    """The source with its switches, and where each switch lies in it."""
    nested = sorted(mutants, key=lambda it: (it.start, -it.end, it.genre != "FnValue"))
    edges = [(it.start, True, depth, it) for depth, it in enumerate(nested)]
    edges += [(it.end, False, -depth, it) for depth, it in enumerate(nested)]
    woven, copied = b"", 0
    places: dict[int, range] = {}
    for offset, opens, _, mutant in sorted(edges, key=lambda edge: edge[:3]):
        woven, copied = woven + source[copied:offset], offset
        before, after = mutant.switch()
        start = places[mutant.number].start if mutant.number in places else len(woven)
        woven += before if opens else after
        places[mutant.number] = range(start, len(woven))
    return woven + source[copied:], places


def blame(error: dict[str, Any], places: dict[str, dict[int, range]]) -> int | None:
    """The innermost switch around a compiler error, or else around one of its notes."""
    for span in sorted(error["spans"], key=lambda span: not span["is_primary"]):
        while span["expansion"] and span["file_name"] not in places:
            span = span["expansion"]["span"]
        here = places.get(span["file_name"], {})
        if around := [(len(at), number) for number, at in here.items() if span["byte_start"] in at]:
            return min(around)[1]
    return None


def compile_with(mutants: list[Mutant], switches: int) -> set[int]:
    """Builds the copy. If that fails, gives the mutants to blame."""
    tree, by_file = SCRATCH / "tree", defaultdict(list)
    places: dict[str, dict[int, range]] = {}
    for mutant in mutants:
        by_file[mutant.file].append(mutant)
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns("target", ".git"))
    for file, own in by_file.items():
        woven, places[file] = weave((ROOT / file).read_bytes(), own)
        (tree / file).write_bytes(woven)
    library = tree / "src/lib.rs"
    library.write_bytes(b"#![allow(warnings)]\n" + library.read_bytes() + SWITCH % switches)

    command = ["cargo", "build", "--release", "--message-format=json", "--target-dir=../target"]
    command.append("--config=profile.release.package.soundcheck.incremental=true")
    if any(file.startswith(tuple(CRATE_TESTS)) for file in by_file):
        command += ["--bins", "--tests"]
    cargo = subprocess.run(command, cwd=tree, stdout=subprocess.PIPE, check=False)
    lines = [json.loads(line) for line in cargo.stdout.splitlines()]
    for line in lines:
        if line.get("executable") and "lib" in line["target"]["kind"]:
            shutil.copy(line["executable"], TEST_PROGRAM)
    messages = [line.get("message") for line in lines]
    errors = [message for message in messages if message and message["level"] == "error"]
    unviable = {number for error in errors if (number := blame(error, places)) is not None}
    if cargo.returncode and not unviable:
        sys.exit("".join(error["rendered"] for error in errors) + "no mutant explains these errors")
    return unviable


def build(seed: int, sample: int, parts: list[str]) -> None:
    # About a quarter do not compile.
    drawn = 2 * sample
    mutants = draw(seed, drawn, parts)
    while unviable := compile_with(mutants, drawn):
        print(f"dropping {len(unviable)} that do not compile", flush=True)
        mutants = [mutant for mutant in mutants if mutant.number not in unviable]
    mutants = mutants[:sample]
    BUILT.write_text(json.dumps([(it.number, it.name, it.file, it.line) for it in mutants]))
    print(f"built {len(mutants)} viable mutants, of the first {mutants[-1].number + 1} drawn")


def execute(test: str, number: int | None, seconds: int) -> subprocess.CompletedProcess[bytes]:
    """Time is counted on the processor, so a busy machine catches no more mutants."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    command = [str(SCRATCH / "target/release/soundcheck"), *test.split(), "--format=json"]
    if test.startswith("test "):
        command = [str(TEST_PROGRAM), test.split()[1], "--include-ignored", "--nocapture"]
    env, tree = {**os.environ, "MUTANT": str(number)}, SCRATCH / "tree"
    return subprocess.run(
        command, cwd=tree, env=env, capture_output=True, preexec_fn=limit, check=False
    )


@dataclass
class Baseline:
    output: bytes
    reached: set[int]
    seconds: float

    def allowance(self) -> int:
        return math.ceil(4 * self.seconds) + 2


def measure(test: str) -> Baseline:
    started = os.times().children_user
    result = execute(test, None, 600)
    if result.returncode:
        sys.exit(
            f"`soundcheck {test}` fails with no mutant:\n{(result.stdout + result.stderr).decode()}"
        )
    reached = {int(number) for number in re.findall(rb"reached (\d+)", result.stderr)}
    return Baseline(result.stdout, reached, os.times().children_user - started)


@cache
def baseline(test: str) -> Baseline:
    return measure(test)


def tests(file: str, cases: int, programs: int) -> list[str]:
    analyses = next(names for prefix, names in ANALYSES.items() if file.startswith(prefix))
    laws = [
        f"laws -d {name} --cases {cases}" for name in analyses if file.startswith("src/domains")
    ]
    # The fuzzer draws its own settings, --partition among them.
    fuzz = "fuzz -d {} --programs {} --max-failures 1 --jobs 1"
    fuzzing = [fuzz.format(name.split()[0], programs) for name in analyses]
    own = (names for prefix, names in CRATE_TESTS.items() if file.startswith(prefix))
    return laws + fuzzing + [f"test {name}" for name in next(own, [])]


def hunt(number: int, commands: list[str]) -> tuple[str | None, str]:
    """What caught the mutant and in which test; or None, and what the tests saw of it."""
    seen = "never reached"
    for test in commands:
        expected = baseline(test)
        if number not in expected.reached:
            continue
        result = execute(test, number, expected.allowance())
        if result.returncode == -signal.SIGXCPU:
            # A shared machine may have slowed down since the baseline was timed.
            result = execute(test, number, measure(test).allowance())
        if result.returncode:
            finding = 101 if test.startswith("test ") else 1
            catchers = {finding: test.split()[0], -signal.SIGXCPU: "time-out"}
            return catchers.get(result.returncode, "crash"), test
        if seen != "other output":
            is_same = test.startswith("test ") or result.stdout == expected.output
            seen = "same output" if is_same else "other output"
    return None, seen


def run(only: str, short: bool) -> int:
    rows = (line.split("\t") for line in SURVIVORS.read_text().splitlines() if line[0] != "#")
    classes = {name: kind for kind, name, _reason in rows}
    tally = Counter[str]()
    for number, name, file, line in json.loads(BUILT.read_text()):
        if not re.search(only, name):
            continue
        catcher, detail = hunt(number, tests(file, *SHORT))
        kind = classes.get(name, "unsorted")
        if not (catcher or short or kind in HARMLESS):
            catcher, detail = hunt(number, tests(file, *LONG))
        outcome = f"caught: {catcher}" if catcher else f"survived: {kind}"
        tally[outcome] += 1
        print(outcome, name, f"line {line}", detail, sep="\t", flush=True)
    for outcome, count in sorted(tally.items()):
        print(f"{count:5} {outcome}")
    caught = sum(count for outcome, count in tally.items() if outcome.startswith("caught"))
    print(f"{caught} of {tally.total()} mutants caught")
    return int("survived: unsorted" in tally or "survived: unsound" in tally)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    steps = parser.add_subparsers(dest="step", required=True)
    building = steps.add_parser("build", help="draw the sample and compile it")
    building.add_argument("--seed", type=int, default=0, help="which mutants")
    building.add_argument("--sample", type=int, default=600, help="how many viable mutants")
    building.add_argument(
        "--part", action="append", choices=PARTS, help="where to draw them; repeatable [all]"
    )
    running = steps.add_parser(
        "run", help="test each mutant; fails unless all survivors are harmless"
    )
    running.add_argument("--only", default="", metavar="REGEX", help="the mutants with such names")
    running.add_argument("--short", action="store_true", help="skip the long round")
    args = parser.parse_args()
    if args.step == "build":
        if args.sample < 1:
            parser.error("--sample must be at least 1")
        BUILT.unlink(missing_ok=True)
        build(args.seed, args.sample, args.part or list(PARTS))
        return 0
    if not BUILT.exists():
        parser.error("run `build` first")
    return run(args.only, args.short)


if __name__ == "__main__":
    sys.exit(main())
