"""Corpora beyond the main one: music under speech, a large library of distinct ads, and relatives."""

import json
from pathlib import Path

import numpy as np

import channels
from material import RATE, at_level, ffmpeg, samples, write_wav
from studio import SPOT_SECONDS

PIECES = 40
PIECE_SECONDS = 30
REMAKE_TEMPO = 1.15
LEVELS_DB = (0, 3, 6, 9, 12, 15)


def build_music(out: Path, rng: np.random.Generator, music: list[np.ndarray], voices: list[list[np.ndarray]]) -> None:
    """Airs 40 pieces under a presenter at each level, and other tracks the same way as decoys."""
    tracks = [music[index] for index in rng.permutation(len(music))]
    registered, decoys = tracks[: len(tracks) * 2 // 3], tracks[len(tracks) * 2 // 3 :]
    pieces = {}
    for number in range(PIECES):
        # A track that has to serve twice gives each piece its own half.
        halves = np.array_split(registered[number % len(registered)], 2)
        half = halves[number // len(registered) % 2]
        pieces[f"music-{number:02}"] = at_level(_excerpt(half, PIECE_SECONDS, rng), -20)
        write_wav(out / "templates" / f"music-{number:02}.wav", pieces[f"music-{number:02}"])

    truth = {}
    for below in LEVELS_DB:
        parts: list[np.ndarray] = []
        airings = []
        for name, piece in pieces.items():
            decoy = at_level(_excerpt(decoys[rng.integers(len(decoys))], 15, rng), -20 - below)
            parts.append(decoy + _talk(voices, len(decoy), rng))
            start = sum(map(len, parts)) / RATE
            airings.append({"templateIds": [name], "start": start, "end": start + len(piece) / RATE, "complete": True})
            parts.append(at_level(piece, -20 - below) + _talk(voices, len(piece), rng))
        audio = channels.fm(np.concatenate([*parts, _talk(voices, samples(15), rng)]), rng)
        write_wav(out / "broadcasts" / f"minus{below:02}dB.wav", audio)
        truth[f"minus{below:02}dB"] = {"seconds": len(audio) / RATE, "airings": airings}
    (out / "truth.json").write_text(json.dumps(truth, indent=1))


def build_crowd(
    out: Path, count: int, rng: np.random.Generator, music: list[np.ndarray], voices: list[list[np.ndarray]]
) -> None:
    """Ads that never air. Each clip and bed plays at a speed of its own, too far off for any to be a copy."""
    for number in range(count):
        length = samples(SPOT_SECONDS[rng.integers(len(SPOT_SECONDS))])
        voice = voices[rng.integers(len(voices))]
        bed = _altered(_excerpt(music[rng.integers(len(music))], 1.4 * length / RATE, rng), rng)
        clips = [
            _altered(voice[index][: samples(8)], rng) for index in rng.integers(len(voice), size=length // RATE + 1)
        ]
        audio = _talk([clips], length, rng) + at_level(np.resize(bed, length), rng.uniform(-32, -26))
        write_wav(out / f"crowd-{number:05}.wav", np.tanh(at_level(audio, -19)))


def build_relatives(
    out: Path, music: list[np.ndarray], speakers: dict[str, list[np.ndarray]], rng: np.random.Generator
) -> None:
    """Tracks with a remake of each, and clips of known class and speaker that share no recording."""
    for number, track in enumerate(music):
        write_wav(out / "tracks" / f"{number:03}.wav", at_level(track, -20))
        remake = ffmpeg(track, f"atempo={REMAKE_TEMPO},aecho=0.8:0.7:90:0.4,highpass=200,treble=g=9")
        write_wav(out / "remakes" / f"{number:03}.wav", channels.fm(at_level(remake, -20), rng))
        write_wav(out / "clips" / f"music-{number:03}.wav", at_level(_excerpt(track, 10, rng), -20))
    for name, clips in speakers.items():
        talk = np.concatenate([clips[index] for index in rng.permutation(len(clips))])
        for number in range(len(music) // len(speakers)):
            clip = talk[samples(20 * number) :][: samples(10)]
            write_wav(out / "clips" / f"{name}-{number:03}.wav", at_level(clip, -20))


def _altered(audio: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    speed = rng.uniform(1.09, 1.38) ** rng.choice([-1, 1])
    positions = np.arange(0, len(audio) - 2, speed)
    before = positions.astype(int)
    return np.asarray(audio[before] + (audio[before + 1] - audio[before]) * (positions - before), np.float32)


def _excerpt(track: np.ndarray, seconds: float, rng: np.random.Generator) -> np.ndarray:
    start = rng.integers(max(1, len(track) - samples(seconds)))
    return track[start : start + samples(seconds)]


def _talk(voices: list[list[np.ndarray]], length: int, rng: np.random.Generator) -> np.ndarray:
    voice = voices[rng.integers(len(voices))]
    audio, at = np.zeros(length, np.float32), samples(0.1)
    while at < length:
        clip = voice[rng.integers(len(voice))][: length - at]
        audio[at : at + len(clip)] = clip
        at += len(clip) + samples(rng.uniform(0.15, 0.8))
    return at_level(audio, -20)
