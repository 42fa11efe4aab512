"""Accuracy, speed and scale of the matcher, through `spotwatch scan`."""

import json
import statistics
import tempfile
from collections.abc import Sequence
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


def speed(seed: int, rounds: int, olaf: Path | None) -> dict:
    corpus = corpora.main(seed)
    mono = _files(corpus / "broadcasts")
    stereo = _files(corpora.converted(seed, "48k", "broadcasts", "-ar 48000 -ac 2", ".wav"))
    costs = {
        "line": _cost(corpus, corpus / "templates", mono, rounds),
        "air": _cost(corpus, corpus / "templates", mono, rounds, "--profile", "air"),
        "line, 48 kHz stereo": _cost(corpus, corpus / "templates", stereo, rounds),
    }
    if olaf:
        costs["Olaf"] = _olaf_cost(seed, olaf, rounds)
    return _report(costs)


def scale(seed: int, rounds: int) -> dict:
    corpus = corpora.main(seed)
    files = _files(corpus / "broadcasts")
    return _report(
        {
            f"{size} templates": _cost(corpus, corpora.library(seed, size), files, rounds, heap="2g")
            for size in (308, 3000, 10_000)
        }
    )


def _cost(corpus: Path, templates: Path, files: list[Path], rounds: int, *options: str, heap: str = "512m") -> float:
    """CPU seconds per hour of audio on one core, less those of a run on one second of it."""
    with tempfile.TemporaryDirectory() as scratch:
        blank = Path(scratch) / "blank.wav"
        write_wav(blank, np.zeros(RATE))
        product.scan(templates, [blank], heap=heap)
        start_up = product.scan(templates, [blank], *options, heap=heap, one_core=True).cpu_seconds
    runs = [product.scan(templates, files, *options, heap=heap, one_core=True) for _ in range(rounds)]
    truth = json.loads((corpus / "truth.json").read_text())
    tallies = score.score(truth, runs[0].rows, list(truth))
    missed = {name: len(tally.missed) for name, tally in tallies.items() if tally.missed}
    false = sum(len(tally.false) for tally in tallies.values())
    print(
        f"{templates.name} {' '.join(options)}: start-up {start_up:.1f} s, missed {missed}, false {false}", flush=True
    )
    return (statistics.median(run.cpu_seconds for run in runs) - start_up) / _hours(corpus)


def _olaf_cost(seed: int, olaf: Path, rounds: int) -> float:
    """Olaf's C core reads raw floats, so its decoding is done beforehand and not counted."""
    templates = _files(corpora.converted(seed, "templates-f32", "templates", FLOAT_PCM, ".raw"))
    broadcasts = _files(corpora.converted(seed, "f32", "broadcasts", FLOAT_PCM, ".raw"))
    with tempfile.TemporaryDirectory() as home:
        (Path(home) / ".olaf" / "db").mkdir(parents=True)

        def run(command: str, files: list[Path]) -> float:
            pairs = [word for file in files for word in (str(file), file.stem)]
            return product.timed([*product.ONE_CORE, olaf, command, *pairs], {"HOME": home}, quiet=True).cpu_seconds

        run("store", templates)
        return statistics.median(run("query", broadcasts) for _ in range(rounds)) / _hours(corpora.main(seed))


def _print_ranking(tally: score.Tally) -> None:
    right = [seen["confidence"] for _, seen in tally.hits if not seen["alternatives"]]
    wrong = [seen["confidence"] for seen in tally.false]
    print(f"confidence: lowest right {min(right, default=None)}, highest false {max(wrong, default=None)}")


def _report(costs: dict[str, float]) -> dict[str, float]:
    for name, cost in costs.items():
        print(f"{name:22}{cost:7.2f} CPU s per hour {3600 / cost:7.0f} x real time")
    return costs


def _hours(corpus: Path) -> float:
    return float(sum(one["seconds"] for one in json.loads((corpus / "truth.json").read_text()).values()) / 3600)


def _files(folder: Path) -> list[Path]:
    return sorted(folder.iterdir())
