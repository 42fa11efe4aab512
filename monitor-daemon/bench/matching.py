"""Accuracy, speed and scale of the matcher, through `spotwatch scan`."""

import json
import statistics
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

import corpora
import product
import score
from material import RATE, write_wav

VARIANTS: dict[str, list[str]] = {
    "area": [],
    "area-air": ["--profile", "air"],
    "mfcc": ["--spotter", "mfcc"],
    "dal": ["--spotter", "dal"],
}
FLOAT_PCM = "-f f32le"

# Does one timed run, and returns its CPU seconds.
Timer = Callable[[], float]


def accuracy(corpus: Path, variants: Sequence[str]) -> dict:
    truth = json.loads((corpus / "truth.json").read_text())
    seconds = sum(broadcast["seconds"] for broadcast in truth.values())
    results = {}
    for variant in variants:
        run = product.scan(corpus / "templates", _files(corpus / "broadcasts"), *VARIANTS[variant])
        tallies = score.score(truth, run.rows, list(truth))
        print(f"\n{variant}: {seconds / run.cpu_seconds:.0f} x real time, start-up included")
        results[variant] = score.report(tallies)
        _print_ranking(score.merged(list(tallies.values())))
        if "lookalikes" in tallies:
            retagged = [seen for aired, seen in tallies["lookalikes"].hits if not aired["complete"]]
            print(f"re-tagged ads called incomplete: {sum(not seen['complete'] for seen in retagged)} of 10")
    return results


def over_opus(corpus: Path) -> None:
    """Accuracy after `capture.codec: opus`, beside that of PCM."""
    accuracy(corpus, ["area"])
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as name:
        copy = Path(name)
        (copy / "broadcasts").mkdir()
        for kept in ("templates", "truth.json"):
            (copy / kept).symlink_to(corpus / kept)
        product.java("io.spotwatch.bench.OpusRoundTrip", corpus, copy / "broadcasts")
        accuracy(copy, ["area"])


def speed(seed: int, rounds: int, olaf: Path | None) -> dict:
    corpus = corpora.main(seed)
    mono = _files(corpus / "broadcasts")
    stereo = _files(corpora.converted(seed, "48k", "broadcasts", "-ar 48000 -ac 2", ".wav"))
    timers = {
        "line": _timer(corpus, corpus / "templates", mono),
        "air": _timer(corpus, corpus / "templates", mono, "--profile", "air"),
        "line, 48 kHz stereo": _timer(corpus, corpus / "templates", stereo),
    }
    with tempfile.TemporaryDirectory() as home:
        if olaf:
            timers["Olaf"] = _olaf_timer(seed, olaf, Path(home))
        return _compare(timers, rounds, _hours(corpus))


def warm_up(seed: int, rounds: int, olaf: Path) -> None:
    """The first three hours in a fresh process, the compiler's work included, and then the hours after them."""
    corpus = corpora.main(seed)
    files = _files(corpus / "broadcasts")
    hours = np.cumsum([file.stat().st_size / (2 * RATE * 3600) for file in files])
    first = int(np.abs(hours - 3).argmin()) + 1
    blank = corpora.HOME / "blank.wav"
    write_wav(blank, np.zeros(RATE))
    product.scan(corpus / "templates", [blank])
    with tempfile.TemporaryDirectory() as home:
        olaf_seconds = _olaf_timer(seed, olaf, Path(home))
        turns = []
        for _ in range(rounds):
            start_up, fresh, whole = (
                product.scan(corpus / "templates", some, one_core=True).cpu_seconds
                for some in ([blank], files[:first], files)
            )
            turns.append(
                [
                    (fresh - start_up) / hours[first - 1],
                    (whole - fresh) / (hours[-1] - hours[first - 1]),
                    olaf_seconds() / hours[-1],
                ]
            )
    for name, costs in zip(["fresh", "warm", "Olaf"], np.transpose(turns), strict=True):
        each = " ".join(f"{cost:.2f}" for cost in costs)
        ratio = np.median(np.transpose(turns)[2] / costs)
        print(f"{name:6}{np.median(costs):6.2f} CPU s per hour, {ratio:.1f} times Olaf's speed   (rounds: {each})")


def scale(seed: int, rounds: int) -> dict:
    corpus = corpora.main(seed)
    files = _files(corpus / "broadcasts")
    timers = {
        f"{size} templates": _timer(corpus, corpora.library(seed, size), files, heap="2g")
        for size in (308, 3000, 10_000)
    }
    return _compare(timers, rounds, _hours(corpus))


def _compare(timers: dict[str, Timer], rounds: int, hours: float) -> dict[str, float]:
    """CPU seconds per hour of audio. The rivals take turns, so that a busy spell on the host slows them alike."""
    turns = [{name: timer() / hours for name, timer in timers.items()} for _ in range(rounds)]
    costs = {name: statistics.median(turn[name] for turn in turns) for name in timers}
    for name, cost in costs.items():
        each = " ".join(f"{turn[name]:.2f}" for turn in turns)
        print(f"{name:22}{cost:7.2f} CPU s per hour {3600 / cost:7.0f} x real time   (rounds: {each})")
    return costs


def _timer(corpus: Path, templates: Path, files: list[Path], *options: str, heap: str = "512m") -> Timer:
    """Times a scan on one core, less a scan of one second of silence."""
    blank = corpora.HOME / "blank.wav"
    write_wav(blank, np.zeros(RATE))
    product.scan(templates, [blank], heap=heap)
    truth = json.loads((corpus / "truth.json").read_text())

    def cpu_seconds() -> float:
        start_up = product.scan(templates, [blank], *options, heap=heap, one_core=True).cpu_seconds
        run = product.scan(templates, files, *options, heap=heap, one_core=True)
        tallies = score.score(truth, run.rows, list(truth))
        missed = {name: len(tally.missed) for name, tally in tallies.items() if tally.missed}
        false = sum(len(tally.false) for tally in tallies.values())
        name = " ".join([templates.name, *options])
        print(f"{name}: start-up {start_up:.1f} s, missed {missed}, false {false}", flush=True)
        return run.cpu_seconds - start_up

    return cpu_seconds


def _olaf_timer(seed: int, olaf: Path, home: Path) -> Timer:
    """Olaf's C core reads raw floats, so its decoding is done beforehand and not counted."""
    templates = _files(corpora.converted(seed, "templates-f32", "templates", FLOAT_PCM, ".raw"))
    broadcasts = _files(corpora.converted(seed, "f32", "broadcasts", FLOAT_PCM, ".raw"))
    (home / ".olaf" / "db").mkdir(parents=True)

    def run(command: str, files: list[Path]) -> float:
        pairs = [word for file in files for word in (str(file), file.stem)]
        return product.timed([*product.ONE_CORE, olaf, command, *pairs], {"HOME": str(home)}, quiet=True).cpu_seconds

    run("store", templates)
    return lambda: run("query", broadcasts)


def _print_ranking(tally: score.Tally) -> None:
    right = [seen["confidence"] for _, seen in tally.hits if not seen["alternatives"]]
    wrong = [seen["confidence"] for seen in tally.false]
    print(f"confidence: lowest right {min(right, default=None)}, highest false {max(wrong, default=None)}")


def _hours(corpus: Path) -> float:
    return float(sum(one["seconds"] for one in json.loads((corpus / "truth.json").read_text()).values()) / 3600)


def _files(folder: Path) -> list[Path]:
    return sorted(folder.iterdir())
