"""Accuracy on real commercials, programme and microphone recordings, from folders that the user names."""

import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import signal

import channels
import corpora
import product
from material import RATE, at_level, ffmpeg, samples, write_wav

MEDIA = {".wav", ".mp3", ".m4a", ".aac", ".flac", ".ogg", ".opus", ".mp4"}
SHORTEST_SECONDS, LONGEST_SECONDS = 4, 65
ADS_PER_BREAK = 5
DRAWN_PATHS = 4

# Two recordings whose waveforms correlate this well share audio. Unrelated speech stays below 0.05.
SHARED_CORRELATION = 0.15

Audio = np.ndarray


@dataclass(frozen=True)
class Expected:
    """Seconds from the beginning of the item. None accepts either."""

    start: float
    airtime: float
    complete: bool | None


@dataclass(frozen=True)
class Item:
    ad: str
    audio: Audio
    expected: list[Expected]


def commercials(ad_folder: Path, programme_folder: Path, seed: int) -> None:
    """Every ad over every path, once in the library and once as a stranger to it."""
    rng = np.random.default_rng(seed)
    ads, programme = read_ads(ad_folder), read_programme(programme_folder)
    items = [Item(name, ads[name], [Expected(0, _seconds(ads[name]), True)]) for name in rng.permutation(list(ads))]
    audio, starts = _splice(items, programme, ADS_PER_BREAK, rng)
    paths: dict[str, Callable[[Audio], Audio]] = {
        "clean": lambda sound: sound,
        "fm": lambda sound: channels.fm(sound, rng),
        "fm, 2 % fast": lambda sound: signal.resample_poly(channels.fm(sound, rng), 50, 51),
        "telephone": lambda sound: ffmpeg(
            channels.band(sound, 300, 3400), codec="-ar 8000 -c:a pcm_mulaw", container="wav"
        ),
        "600-2,000 Hz": lambda sound: channels.band(sound, 600, 2000),
        **{f"drawn path {number + 1}": lambda sound: _drawn_path(sound, rng) for number in range(DRAWN_PATHS)},
    }
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as scratch:
        halves = [_library(Path(scratch) / f"half{half}", ads, sorted(ads)[half::2]) for half in (0, 1)]
        files = [Path(scratch) / f"{number}.wav" for number in range(len(paths))]
        for file, carry in zip(files, paths.values()):
            write_wav(file, carry(audio))
        runs = [product.scan(half, files).rows for half in halves]
    print(f"{len(ads)} commercials, {_seconds(audio) / 60:.0f} min a path")
    for number, name in enumerate(paths):
        speed = 1.02 if "fast" in name else 1
        verdicts: Counter[str] = Counter()
        for half, rows in enumerate(runs):
            known = set(sorted(ads)[half::2])
            found = _by_item([row for row in rows if row["channel"] == str(number)], items, starts, speed)
            verdicts["false"] += len(found[-1])
            for item, own in zip(items, found):
                right = [row for row in own if item.ad in known and item.ad in _ids(row)]
                verdicts.update(_stranger(row, item, ads, speed) for row in own if row not in right)
                if item.ad in known:
                    verdicts[_verdict(right)] += 1
        print(f"{name:16}", ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common() if count))


def edits(ad_folder: Path, programme_folder: Path, seed: int) -> None:
    """The longer ads, interrupted in every way, over a telephone band."""
    rng = np.random.default_rng(seed)
    ads = {name: audio for name, audio in read_ads(ad_folder).items() if _seconds(audio) >= 14}
    programme = read_programme(programme_folder)
    kinds = {name: [edit(ad, audio) for ad, audio in ads.items()] for name, edit in _edits(programme, rng).items()}
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as scratch:
        library = _library(Path(scratch) / "ads", ads, list(ads))
        starts = {}
        for kind, items in kinds.items():
            audio, starts[kind] = _splice(items, programme, 1, rng)
            write_wav(Path(scratch) / f"{kind}.wav", channels.band(audio, 300, 3400))
        rows = product.scan(library, [Path(scratch) / f"{kind}.wav" for kind in kinds]).rows
    for kind, items in kinds.items():
        found = _by_item([row for row in rows if row["channel"] == kind], items, starts[kind], 1)
        right = sum(map(_is_as_expected, items, found))
        miscounted = sum(len(own) != len(item.expected) for item, own in zip(items, found))
        print(f"{kind:10} {right} of {len(items)} right; {miscounted} miscounted; {len(found[-1])} on programme")


def microphone(originals: Path, recordings: Path) -> None:
    """A recording's name is its original's, then a hyphen and anything."""
    known = {file.stem for file in media(originals)}
    files = [file for file in media(recordings) if file.stem.split("-")[0] in known]
    rows = product.scan(originals, files, "--profile", "air").rows
    right = [row for row in rows if row["channel"].split("-")[0] in _ids(row)]
    print(f"{len({row['channel'] for row in right})} of {len(files)} found, {len(rows) - len(right)} wrong")


def _edits(programme: Audio, rng: np.random.Generator) -> dict[str, Callable[[str, Audio], Item]]:
    def hole(fill: Callable[[float], Audio]) -> Callable[[str, Audio], Item]:
        def edit(ad: str, audio: Audio) -> Item:
            start = rng.uniform(3, _seconds(audio) - 8)
            end = rng.uniform(start + 2, _seconds(audio) - 3)
            parts = [audio[: samples(start)], fill(end - start), audio[samples(end) :]]
            return Item(ad, np.concatenate(parts), [Expected(0, _seconds(audio), False)])

        return edit

    def part(ad: str, audio: Audio) -> Item:
        kept = rng.uniform(3, _seconds(audio) - 4)
        start = rng.choice([0, 0.5, 1]) * (_seconds(audio) - kept)
        return Item(ad, audio[samples(start) : samples(start + kept)], [Expected(0, kept, False)])

    def stutter(ad: str, audio: Audio) -> Item:
        at, repeated = rng.uniform(7, _seconds(audio) - 2), rng.uniform(0.3, 4)
        aired = np.concatenate([audio[: samples(at)], audio[samples(at - repeated) :]])
        return Item(ad, aired, [Expected(0, _seconds(aired), None)])

    def stall(ad: str, audio: Audio) -> Item:
        aired = np.insert(audio, samples(rng.uniform(3, _seconds(audio) - 3)), _silence(rng.uniform(0.3, 20)))
        return Item(ad, aired, [Expected(0, _seconds(aired), None)])

    def restart(ad: str, audio: Audio) -> Item:
        at = rng.uniform(4, _seconds(audio) - 4)
        aired = np.concatenate([audio[: samples(at)], audio])
        return Item(ad, aired, [Expected(0, at, False), Expected(at, _seconds(audio), True)])

    donut = hole(lambda seconds: _excerpt(programme, seconds, rng))
    return {"part": part, "dropout": hole(_silence), "donut": donut} | {
        edit.__name__: edit for edit in (stutter, stall, restart)
    }


def _is_as_expected(item: Item, rows: list[dict]) -> bool:
    return len(rows) == len(item.expected) and all(
        item.ad in _ids(row)
        and abs(row["startInItem"] - expected.start) <= 0.3
        and abs(row["airtimeSeconds"] - expected.airtime) <= 0.5
        and expected.complete in (None, row["complete"])
        for row, expected in zip(rows, item.expected)
    )


def _verdict(rows: list[dict]) -> str:
    return "missed" if not rows else "split" if len(rows) > 1 else "right" if rows[0]["complete"] else "incomplete"


def _stranger(row: dict, item: Item, ads: dict[str, Audio], speed: float) -> str:
    """Judges a detection of another ad than the one on air by their waveforms, and not by the product's features."""
    start = max(0, samples(row["startInItem"]))
    heard = item.audio[start : start + samples(row["airtimeSeconds"] * speed)]
    return "on a relative" if correlation(heard, ads[row["templateId"]]) > SHARED_CORRELATION else "false"


def correlation(first: Audio, second: Audio) -> float:
    """The best normalised correlation of the shorter waveform within the longer."""
    short, long = sorted((np.diff(sound[::2]).astype(float) for sound in (first, second)), key=len)
    long = np.pad(long, RATE // 4)
    energies = signal.fftconvolve(long**2, np.ones(len(short)), "valid")
    products = signal.correlate(long, short, "valid")
    return float(np.max(np.abs(products) / np.sqrt((energies.clip(0) + 1e-6) * (short @ short + 1e-6))))


def _by_item(rows: list[dict], items: list[Item], starts: list[float], speed: float) -> list[list[dict]]:
    """The detections whose middle lies in each item, and lastly those that lie in none."""
    found: list[list[dict]] = [[] for _ in range(len(items) + 1)]
    for row in rows:
        start = row["startOffsetSeconds"] * speed
        middle = start + row["airtimeSeconds"] * speed / 2
        index = int(np.searchsorted(starts, middle)) - 1
        inside = index >= 0 and middle < starts[index] + _seconds(items[index].audio)
        found[index if inside else -1].append(row | {"startInItem": start - starts[index]})
    return found


def _splice(items: list[Item], programme: Audio, per_break: int, rng: np.random.Generator) -> tuple[Audio, list[float]]:
    parts, starts, position = [], [], 0
    for number, item in enumerate(items):
        before = _excerpt(programme, 10 if number % per_break == 0 else 0, rng)
        starts.append((position + len(before)) / RATE)
        parts += [before, item.audio]
        position += len(before) + len(item.audio)
    return np.concatenate([*parts, _excerpt(programme, 10, rng)]), starts


def _drawn_path(audio: Audio, rng: np.random.Generator) -> Audio:
    """Any band that keeps 600 to 2,000 Hz, with a tilt, a resonance, an echo, noise and a codec."""
    tilt, resonance = rng.uniform(-12, 12, 2)
    filters = [
        "volume=0.2",
        f"bass=g={tilt:.1f}:f=400",
        f"equalizer=f={rng.uniform(150, 3000):.0f}:t=o:w=0.5:g={resonance:.1f}",
        f"aecho=1:1:{rng.uniform(1, 40):.1f}:{rng.uniform(0.05, 0.6):.2f}",
    ]
    shaped = channels.band(ffmpeg(audio, ",".join(filters)), rng.uniform(30, 600), rng.uniform(2000, 7000))
    noisy = channels.noisy(at_level(shaped, -24), rng.uniform(15, 40), rng)
    return channels.coded(noisy, f"-c:a libmp3lame -b:a {rng.choice([16, 24, 48])}k -compression_level 9", "mp3")


def read_ads(folder: Path) -> dict[str, Audio]:
    """Silence at the ends is taken off, so that an ad's edges are beyond dispute."""
    ads = {}
    for number, file in enumerate(media(folder)):
        audio = decode(file, LONGEST_SECONDS + 1)
        if SHORTEST_SECONDS <= _seconds(audio) <= LONGEST_SECONDS and np.any(audio):
            sounding = np.flatnonzero(np.abs(audio) > np.abs(audio).max() / 50)
            ads[f"{number:03}"] = at_level(audio[sounding[0] : sounding[-1]], -20)
    if len(ads) < 2:
        sys.exit(f"{folder}: two recordings of {SHORTEST_SECONDS} to {LONGEST_SECONDS} s are needed, or more")
    return ads


def read_programme(folder: Path) -> Audio:
    shows = [at_level(audio, -20) for file in media(folder) if np.any(audio := decode(file, 120))]
    if sum(map(_seconds, shows)) < 2 * LONGEST_SECONDS:
        sys.exit(f"{folder}: {2 * LONGEST_SECONDS} s of programme are needed, or more")
    return np.concatenate(shows)


def _library(folder: Path, ads: dict[str, Audio], names: list[str]) -> Path:
    for name in names:
        write_wav(folder / f"{name}.wav", ads[name])
    return folder


def decode(file: Path, longest_seconds: int) -> Audio:
    output = f"-t {longest_seconds} -ac 1 -ar {RATE} -f f32le -".split()
    done = subprocess.run(["ffmpeg", "-v", "quiet", "-nostdin", "-i", file, *output], stdout=subprocess.PIPE)
    if done.returncode:
        print(f"{file}: ffmpeg could not read it, and it is left out", file=sys.stderr)
    return np.frombuffer(b"" if done.returncode else done.stdout, "<f4")


def media(folder: Path) -> list[Path]:
    return sorted(file for file in folder.rglob("*") if file.suffix.lower() in MEDIA)


def _excerpt(audio: Audio, seconds: float, rng: np.random.Generator) -> Audio:
    start = rng.integers(len(audio) - samples(seconds))
    return audio[start : start + samples(seconds)]


def _silence(seconds: float) -> Audio:
    return np.zeros(samples(seconds), np.float32)


def _seconds(audio: Audio) -> float:
    return len(audio) / RATE


def _ids(row: dict) -> list[str]:
    return [row["templateId"], *row["alternatives"]]
