"""Runs the product as its users do, and measures what that costs."""

import json
import os
import resource
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import corpora

MODULE = Path(__file__).resolve().parent.parent
LAUNCHER = MODULE.parent / "deploy" / "spotwatch"
ONE_CORE = ["taskset", "-c", "0"]

Word = str | Path


@dataclass
class Run:
    output: str
    cpu_seconds: float

    @property
    def rows(self) -> list[dict]:
        return [json.loads(line) for line in self.output.splitlines()]


def timed(command: Sequence[Word], environment: dict[str, str], quiet: bool = False) -> Run:
    """User and system time of the whole process: every thread, the compiler's and the collector's too."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    errors = subprocess.DEVNULL if quiet else None
    done = subprocess.run(
        command, env=os.environ | environment, stdout=subprocess.PIPE, stderr=errors, text=True, check=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Run(done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def spotwatch(*arguments: Word, heap: str = "512m", one_core: bool = False) -> Run:
    environment = {"JAVA_OPTS": f"-Xmx{heap}", "XDG_CACHE_HOME": str(corpora.HOME / "cache")}
    return timed([*(ONE_CORE if one_core else []), LAUNCHER, *arguments], environment)


def scan(templates: Path, files: Sequence[Path], *options: str, heap: str = "512m", one_core: bool = False) -> Run:
    return spotwatch(
        "scan", "--templates", templates, "--format", "jsonl", *options, *files, heap=heap, one_core=one_core
    )


def java(main_class: str, *arguments: Word) -> None:
    """Runs one of the benchmarks that live among the test sources."""
    listing = MODULE / "target" / "bench.classpath"
    newest = max(file.stat().st_mtime for file in [MODULE / "pom.xml", *(MODULE / "src").rglob("*")])
    if not listing.exists() or listing.stat().st_mtime < newest:
        goals = ["package", "dependency:build-classpath", "-DskipTests", f"-Dmdep.outputFile={listing}"]
        skipped = ["-Dassembly.skipAssembly=true", "-Djdeb.skip=true"]
        subprocess.run(["mvn", "-B", "-q", *goals, *skipped], cwd=MODULE, check=True)
        listing.touch()
    classpath = os.pathsep.join(["target/test-classes", "target/classes", listing.read_text()])
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as scratch:
        options = ["-Xmx3g", "-XX:+UseSerialGC", f"-Djava.io.tmpdir={scratch}", "-cp", classpath]
        options += ["-Dsun.net.httpserver.nodelay=true", "-Dsun.net.httpserver.maxIdleConnections=5000"]
        environment = os.environ | {"XDG_CACHE_HOME": str(corpora.HOME / "cache")}
        subprocess.run(["java", *options, main_class, *arguments], cwd=MODULE, env=environment, check=True)
