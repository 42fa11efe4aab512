"""Builds the discovery corpus: six stations that air known and unknown commercials among other things that repeat.

Writes OUT/templates (the known ones), OUT/unknown (the answers' audio), OUT/broadcasts and OUT/truth.json.
"""

import itertools
import json
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy import signal

import channels
from material import RATE, at_level, rms, samples, write_wav
from studio import Studio

STATIONS = 6
PER_BREAK = 4
KNOWN = 20
AIRING_COUNTS = [1] * 30 + [2] * 30 + [3] * 30 + [5] * 20 + [8] * 10
CAMPAIGNS = ("family0", "family1", "family2")
PERCENT_SPEEDS = (100, 89, 112, 79, 126, 70, 141)

Part = tuple[str, str, np.ndarray]
"""What it is (programme, song, bulletin, jingle, known or unknown), its name and its audio."""


def never_twice(clips: list[np.ndarray], rng: np.random.Generator) -> Iterator[np.ndarray]:
    """There is too little material for nine hours, so it returns at speeds 12 % apart, and then backwards."""
    for direction, percent in itertools.product((1, -1), PERCENT_SPEEDS):
        for index in rng.permutation(len(clips)):
            yield signal.resample_poly(clips[index][::direction], 100, percent).astype(np.float32)


class Programme:
    """Talk and music that air once, and songs, jingles and a bulletin that air again and again."""

    def __init__(self, studio: Studio, shows: list[np.ndarray]):
        """`shows` are real programme, and each airs once in place of talk."""
        self._shows = shows
        self._rng = rng = studio.rng
        songs = [song[: samples(rng.uniform(170, 210))] for song in studio.songs if len(song) > samples(170)]
        self._hits = [at_level(song, -21) for song in songs[:4]]
        self._music = never_twice(songs[4:], rng)
        self._speech = never_twice([clip for voice in studio.presenters for clip in voice], rng)
        self._bulletin = self._talk(150)
        self.jingles = [
            self._talk(3) + at_level(next(self._music)[samples(20) : samples(23)], -24) for _ in range(STATIONS)
        ]

    def block(self) -> Part:
        draw = self._rng.random()
        if draw < 0.05:
            return "bulletin", "bulletin", self._bulletin
        if draw < 0.30:
            number = self._rng.integers(len(self._hits))
            song = self._hits[number][: -samples(self._rng.uniform(1, 20))].copy()
            song[: samples(6)] += self._talk(6)
            return "song", f"song-{number}", song
        if draw < 0.50:
            return "programme", "", at_level(next(self._music), -21)
        if self._shows:
            return "programme", "", self._shows.pop()
        return "programme", "", self._talk(self._rng.uniform(120, 240))

    def _talk(self, seconds: float) -> np.ndarray:
        audio, at = np.zeros(samples(seconds), np.float32), 0
        while at < len(audio):
            clip = next(self._speech)[: len(audio) - at]
            audio[at : at + len(clip)] = clip
            at += len(clip) + samples(self._rng.uniform(0.15, 0.8))
        return audio


def running_order(breaks: list[list[Part]], jingle: Part, programme: Programme, rng: np.random.Generator) -> list[Part]:
    parts: list[Part] = []
    for ads in breaks:
        parts.append(programme.block())
        if rng.random() < 0.7:
            parts.append(jingle)
        for kind, name, audio in ads:
            parts.append((kind, name, audio * np.float32(10 ** (rng.uniform(-6, 2) / 20))))
            if rng.random() < 0.5:
                parts.append(("programme", "", np.zeros(samples(rng.uniform(0.05, 0.4)), np.float32)))
    return [*parts, programme.block()]


def labels(parts: list[Part], speed: float) -> list[dict]:
    """`start` and `end` bound the file that aired, and `soundStart` and `soundEnd` what can be heard of it."""
    rows, at = [], 0
    for kind, name, audio in parts:
        if kind != "programme":
            loud = np.flatnonzero(np.abs(audio) > 0.1 * rms(audio))
            edges = {"start": 0, "end": len(audio), "soundStart": loud[0], "soundEnd": loud[-1]}
            rows.append(
                {"kind": kind, "name": name}
                | {key: round((at + int(edge)) / RATE / speed, 3) for key, edge in edges.items()}
            )
        at += len(audio)
    return rows


def build_simulated(out: Path, studio: Studio) -> None:
    spots = studio.library().spots
    programme = Programme(studio, [])
    singles = [name for name in spots if name.startswith("spot")]
    singles = [str(name) for name in studio.rng.permutation(singles) if len(spots[name]) >= samples(10)]
    plan = [("known", name, 3) for name in singles[:KNOWN]]
    plan += [("unknown", name, count) for name, count in zip(singles[KNOWN:], AIRING_COUNTS)]
    plan += [("unknown", name, 3) for name in spots if name.startswith(CAMPAIGNS)]
    _broadcast(out, spots, plan, programme, studio.rng)


def build_real(out: Path, studio: Studio, ads: dict[str, np.ndarray], shows: list[np.ndarray]) -> None:
    """The same shares of known, rare and frequent ads as the simulated rotation has."""
    spots = {f"spot-{name}": audio for name, audio in ads.items()}
    names = [str(name) for name in studio.rng.permutation(list(spots))]
    known = len(names) // 8
    counts = [AIRING_COUNTS[at * len(AIRING_COUNTS) // (len(names) - known)] for at in range(len(names) - known)]
    plan = [("known", name, 3) for name in names[:known]]
    plan += [("unknown", name, count) for name, count in zip(names[known:], counts)]
    _broadcast(out, spots, plan, Programme(studio, shows), studio.rng)


def _broadcast(
    out: Path,
    spots: dict[str, np.ndarray],
    plan: list[tuple[str, str, int]],
    programme: Programme,
    rng: np.random.Generator,
) -> None:
    for kind, name, _ in plan:
        write_wav(out / ("templates" if kind == "known" else "unknown") / f"{name}.wav", spots[name])

    airings = [(kind, name, spots[name]) for kind, name, count in plan for _ in range(count)]
    airings = [airings[index] for index in rng.permutation(len(airings))]
    breaks = [airings[at : at + PER_BREAK] for at in range(0, len(airings), PER_BREAK)]
    paths: dict[str, Callable[[np.ndarray], np.ndarray]] = {
        "clean": lambda audio: audio,
        "fm-1": lambda audio: channels.fm(audio, rng),
        "fm-2": lambda audio: channels.fm(audio, rng),
        "am": lambda audio: channels.am(audio, rng),
        "aac": lambda audio: channels.coded(audio, "-c:a aac -aac_coder fast -b:a 24k", "adts"),
        "fast": lambda audio: channels.fm(signal.resample_poly(audio, 100, 102).astype(np.float32), rng),
    }
    truth = {}
    for number, (station, path) in enumerate(paths.items()):
        jingle = ("jingle", f"jingle-{station}", programme.jingles[number])
        parts = running_order(breaks[number::STATIONS], jingle, programme, rng)
        audio = path(np.concatenate([part[2] for part in parts]))
        write_wav(out / "broadcasts" / f"{station}.wav", audio)
        truth[station] = {"seconds": len(audio) / RATE, "items": labels(parts, 1.02 if station == "fast" else 1)}
        print(f"{station}: {len(audio) / RATE / 60:.0f} min", flush=True)
    (out / "truth.json").write_text(json.dumps(truth, indent=1))
