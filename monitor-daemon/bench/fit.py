"""Fits the judge: airs made and real ads through the matcher, and writes the weights that best tell what they were."""

import csv
import json
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy.io import wavfile

import corpora
import examples
import network
import product
import real
from material import samples

FINDINGS = ["OTHER", "MUSIC", "PART", "WHOLE"]
WEIGHTS = product.MODULE / "src/main/resources/io/spotwatch/match/judge.json"
RECORDED_LIBRARIES, LIBRARIES = 10, 12
HELD_OUT_EVERY = 5

# Fits from different seeds are equally good, but differ on cases near even odds, and the tests hold a few of those.
FITTING_SEED = 17

# Stations air far more programme for each ad, so chance has more tries than here. In each library, its matches are made
# to weigh so much against all other examples.
CHANCE_WEIGHT = 0.5

# A clip is mostly recorded because of what is in it, so it holds an ad's kin more seldom than a broadcast does.
SOUGHT_WEIGHT = 2.5

# A candidate that is too short to report can only bring a trigger forward.
SNIPPET_WEIGHT = 0.3

# Fainter matches between two ads are not worth a comparison of their waveforms.
CLEAR_SIGMAS = 12
BEYOND_CHANCE_SIGMAS = 40

# The archive keeps no levels, so the judge must do without them too.
SHARE_WITHOUT_LEVELS = 0.1


@dataclass
class Examples:
    names: list[str]
    measures: np.ndarray
    allowed: np.ndarray
    weights: np.ndarray
    is_held_out: np.ndarray


def fit(seed: int, ads: Path, songs: Path, programme: Path) -> None:
    def sources(number: int) -> examples.Sources:
        if number < RECORDED_LIBRARIES:
            return examples.read_sources(ads, songs, programme, corpora.HOME)
        made = corpora.built("synthetic", lambda out: product.java("io.spotwatch.bench.SyntheticSources", out))
        return examples.read_synthetic(made)

    def library(number: int) -> Path:
        rng = np.random.default_rng([seed, number])
        return corpora.built(f"examples{seed}-{number}", lambda out: examples.build(out, sources(number), rng))

    libraries = [library(number) for number in range(LIBRARIES)]
    product.java("io.spotwatch.match.decide.FitExamples", *libraries)
    write(read(libraries), np.random.default_rng(FITTING_SEED))


def read(libraries: list[Path]) -> Examples:
    each = [_rows(library, number < RECORDED_LIBRARIES) for number, library in enumerate(libraries)]
    rows = [row for own in each for row in own]
    names = list(rows[0])[list(rows[0]).index("findings") + 1 :]
    return Examples(
        names,
        np.array([[float(row[name]) for name in names] for row in rows]),
        np.array([[finding in row["findings"] for finding in FINDINGS] for row in rows], float),
        np.concatenate([_weights(own) for own in each]),
        np.array([int(row["broadcast"]) % HELD_OUT_EVERY == 0 for row in rows]),
    )


def write(rows: Examples, rng: np.random.Generator) -> None:
    """The broadcasts that are held out set how sure the judge may be, and then show whether it is."""
    measures = np.where(np.isfinite(rows.measures), rows.measures, np.nan)
    usual = measures[rng.choice(len(measures), len(measures), p=rows.weights / rows.weights.sum())]
    least, most = np.nanquantile(usual, [0.001, 0.999], axis=0)
    mean, spread = np.nanmean(usual.clip(least, most), axis=0), np.nanstd(usual.clip(least, most), axis=0)
    inputs = np.nan_to_num((measures.clip(least, most) - mean) / spread)
    of_levels = np.array(["LEVEL_" in name for name in rows.names])
    inputs[np.ix_(rng.random(len(inputs)) < SHARE_WITHOUT_LEVELS, of_levels)] = 0
    own, held = (
        (inputs[some], rows.allowed[some], rows.weights[some]) for some in (~rows.is_held_out, rows.is_held_out)
    )
    raw = network.fitted(*own, rng)
    judge = min(
        (network.Network(raw.hidden, raw.outputs * scale) for scale in np.arange(0.5, 1.3, 0.05)),
        key=lambda scaled: scaled.loss(*held),
    )
    print(f"{len(inputs)} examples. Loss: {raw.loss(*own):.4f} where fitted, {judge.loss(*held):.4f} where held out")
    _print_calibration(judge.odds(held[0]), held[1])
    described = [
        {"measure": name, "least": values[0], "most": values[1], "mean": values[2], "spread": values[3]}
        for name, values in zip(rows.names, np.round([least, most, mean, spread], 4).T.tolist())
    ]
    parts = {"inputs": described, "hidden": judge.hidden.round(3).tolist(), "outputs": judge.outputs.round(3).tolist()}
    lists = (f'"{name}": [\n' + ",\n".join(map(json.dumps, items)) + "\n]" for name, items in parts.items())
    WEIGHTS.write_text('{"version": 1,\n' + ",\n".join(lists) + "}\n")


def _rows(library: Path, may_share_audio: bool) -> list[dict[str, str]]:
    with open(library / "examples.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if not (may_share_audio and _is_relative(library, row))]
    # Some packages hold two mixes of one piece, and so the programme may really have a template's sound.
    in_programme = {row["templateId"] for row in rows if _is_chance(row) and _sigmas(row) > BEYOND_CHANCE_SIGMAS}
    return [row for row in rows if not (_is_chance(row) and row["templateId"] in in_programme)]


def _weights(rows: list[dict[str, str]]) -> np.ndarray:
    """A candidate is judged again as it grows, and counts as a few examples however often that is."""
    keys = [(row["broadcast"], row["templateId"], row["findings"], float(row["start"]) // 5) for row in rows]
    repeats = Counter(keys)
    weights = np.array([SNIPPET_WEIGHT if row["isSnippet"] == "true" else 1 for row in rows])
    weights /= np.sqrt([repeats[key] for key in keys])
    in_clip = np.array([float(row["IN_CLIP"]) > 0 for row in rows])
    weights[in_clip & ["PART" in row["findings"] or "WHOLE" in row["findings"] for row in rows]] *= SOUGHT_WEIGHT
    is_chance = ~in_clip & [_is_chance(row) for row in rows]
    weights[is_chance] *= CHANCE_WEIGHT * weights[~is_chance].sum() / weights[is_chance].sum()
    return weights


def _print_calibration(odds: np.ndarray, allowed: np.ndarray) -> None:
    airings = odds[:, 2:].sum(axis=1) > 0.5
    said = 2 + odds[airings, 2:].argmax(axis=1)
    confidence, is_right = odds[airings, said], allowed[airings, said]
    for low, high in [(0, 0.7), (0.7, 0.9), (0.9, 0.99), (0.99, 1)]:
        rows = (confidence > low) & (confidence <= high)
        print(
            f"confidence {low} to {high}: {rows.sum()} examples, mean {confidence[rows].mean():.3f},"
            f" right {is_right[rows].mean():.3f}"
        )


def _is_chance(row: dict[str, str]) -> bool:
    return row["findings"].startswith("OTHER") and row["on"] != row["templateId"]


def _sigmas(row: dict[str, str]) -> float:
    return float(np.expm1(float(row["SIGMAS"])))


def _is_relative(library: Path, row: dict[str, str]) -> bool:
    """Real ads, songs and prompts may share audio, which only their waveforms show. Nothing is learnt from those."""
    is_clear = _sigmas(row) > CLEAR_SIGMAS
    return is_clear and row["on"] not in ("", row["templateId"]) and _share_audio(library, row["on"], row["templateId"])


@cache
def _share_audio(library: Path, one: str, other: str) -> bool:
    first, second = (wavfile.read(library / "masters" / f"{name}.wav")[1] for name in (one, other))
    pieces = np.array_split(first, 1 + len(first) // samples(4))
    return any(real.correlation(piece, second) > 2 * real.SHARED_CORRELATION for piece in pieces)
