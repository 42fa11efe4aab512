"""How well `discover` finds the unknown ads of a rotation, and what that costs."""

import json
import math
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import corpora
import product
import real
import rotation
from material import RATE, samples

EDGE_TOLERANCE_SECONDS = 1.0
SHORTEST_SECONDS = 5.5
SHOW_SECONDS = 120

# Two files of one length whose waveforms correlate this well are one ad under two names.
SAME_CORRELATION = 0.5


def edge_error(item: dict, airing: dict) -> float:
    """The worse of the two edges. Silence at an ad's ends may be kept or left out."""
    start = airing["startOffsetSeconds"]
    end = start + airing["airtimeSeconds"]
    return max(0, item["start"] - start, start - item["soundStart"], item["soundEnd"] - end, end - item["end"])


def nearest(truth: dict, airing: dict) -> tuple[dict | None, float]:
    item = min(truth[airing["channel"]]["items"], key=lambda item: edge_error(item, airing))
    error = edge_error(item, airing)
    return item if error <= EDGE_TOLERANCE_SECONDS else None, error


def figures(truth: dict, candidates: list[dict]) -> dict[str, float]:
    """A candidate of kind `spot` stands for the unknown ad that most of its airings, and at least two, fit."""
    aired = Counter(
        item["name"] for station in truth.values() for item in station["items"] if item["kind"] == "unknown"
    )
    found: dict[str, int] = {}
    errors: list[float] = []
    junk = doubles = strays = 0
    for candidate in candidates:
        if candidate["kind"] != "spot":
            continue
        fits = [
            (item, error, airing["channel"])
            for airing in candidate["airings"]
            for item, error in [nearest(truth, airing)]
            if item and item["kind"] == "unknown"
        ]
        name, votes = next(iter(Counter(item["name"] for item, _, _ in fits).most_common(1)), ("", 0))
        if votes < 2 or 2 * votes <= len(candidate["airings"]):
            junk += 1
        elif name in found:
            doubles += 1
        else:
            right = {(channel, item["start"]): error for item, error, channel in fits if item["name"] == name}
            found[name] = len(right)
            errors += right.values()
            strays += len(candidate["airings"]) - len(right)

    def share(names: list[str]) -> float:
        return sum(name in found for name in names) / len(names) if names else math.nan

    repeated = [name for name, count in aired.items() if count > 1]
    return {
        "ads": len(repeated),
        "found": len(found),
        "airedTwice": share([name for name in repeated if aired[name] == 2]),
        "airedOften": share([name for name in repeated if aired[name] > 2 and name.startswith("spot")]),
        "campaigns": share([name for name in repeated if name.startswith("family")]),
        "junk": junk,
        "doubles": doubles,
        "airingsListed": sum(found.values()) / max(1, sum(aired[name] for name in found)),
        "strayAirings": strays,
        "edgeP95": sorted(errors)[math.ceil(0.95 * len(errors)) - 1] if errors else math.inf,
    }


def simulated(seed: int) -> None:
    measure(corpora.rotation(seed))


def commercials(ad_folder: Path, programme_folder: Path, seed: int) -> None:
    """Real commercials and real programme, in the same rotation and over the same paths."""
    ads: dict[str, np.ndarray] = {}
    for name, audio in real.read_ads(ad_folder).items():
        alike = [other for other in ads.values() if abs(len(other) - len(audio)) < RATE]
        if len(audio) >= samples(SHORTEST_SECONDS) and all(
            real.correlation(audio, other) < SAME_CORRELATION for other in alike
        ):
            ads[name] = audio
    programme = real.read_programme(programme_folder)
    shows = np.array_split(programme, max(1, len(programme) // samples(SHOW_SECONDS)))
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as scratch:
        rotation.build_real(Path(scratch), corpora.studio(seed), ads, shows)
        measure(Path(scratch))


def measure(corpus: Path) -> None:
    truth = json.loads((corpus / "truth.json").read_text())
    files = sorted((corpus / "broadcasts").iterdir())
    # The first load of a library fingerprints it, which is no cost of discovery.
    product.spotwatch("templates", "list", "--templates", corpus / "templates")
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as saved:
        run = product.spotwatch(
            "discover", "--templates", corpus / "templates", "--format", "jsonl", "--save", saved, *files
        )
        detections = product.scan(Path(saved), files).rows
    for name, value in (figures(truth, run.rows) | {"roundTrip": round_trip(truth, run.rows, detections)}).items():
        print(f"{name:14}{value if isinstance(value, int) else format(value, '.3f'):>8}")
    print(f"{sum(station['seconds'] for station in truth.values()) / 3600:.1f} h in {run.cpu_seconds:.0f} s of CPU")


def round_trip(truth: dict, candidates: list[dict], detections: list[dict]) -> float:
    """The share of the discovered ads' airings that `scan` finds complete, with the saved clips as its library."""

    def name_at(airing: dict) -> str:
        item = nearest(truth, airing)[0]
        return item["name"] if item and item["kind"] == "unknown" else ""

    names = {one["id"]: Counter(map(name_at, one["airings"])).most_common(1)[0][0] for one in candidates}
    right = sum(row["complete"] and "" != name_at(row) == names[row["templateId"]] for row in detections)
    return right / max(1, sum(item["name"] in names.values() for one in truth.values() for item in one["items"]))
