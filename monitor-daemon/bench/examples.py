"""Builds the libraries and broadcasts that the judge is fitted on. They share no recording with airbench."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy import signal

import channels
import real
from kin import Ad, Airing, Audio, Producer
from material import RATE, at_level, ffmpeg, music_tracks, samples, utterances, write_wav

SPEECH = [*(f"asterisk-core-sounds-{language}-g722" for language in ("es", "it", "ru")), "fillets-ng-data-nl"]
MUSIC = ["asterisk-moh-opsound-g722", "drascula-music", "warzone2100-music", "xmoto-data", "colobot-common-sounds"]

MADE_ADS, INSTRUMENTALS, PIECES_UNDER_TALK, REAL_ADS, STINGS = 90, 20, 10, 12, 20
AIRINGS_PER_AD = 8
AIRINGS_PER_BROADCAST = 12
BROADCASTS_OF_MUSIC = 30


@dataclass
class Sources:
    speakers: list[list[Audio]]
    songs: list[Audio]
    """Of 30 s or more, and each a piece of its own."""
    real_ads: list[Audio]
    programme: Audio
    is_overheard: bool = True
    """Whether some of it is aired for `profile: air`, or in clips."""


@cache
def read_sources(ads: Path, songs: Path, programme: Path, home: Path) -> Sources:
    """Takes every second ad and song, from the first, which leaves the others to measure with."""
    decoded = [real.decode(file, 120) for file in real.media(songs)[::2]]
    return Sources(
        [utterances(package, home) for package in SPEECH],
        [track for package in MUSIC for track in music_tracks(package, home)]
        + [song for song in decoded if len(song) >= samples(30)],
        list(real.read_ads(ads).values())[::2],
        real.read_programme(programme),
    )


def read_synthetic(folder: Path) -> Sources:
    """Sequenced music plays the very same notes in many pieces, and so meets by chance far more than recordings do."""
    voices, tunes = ([real.decode(file, 600) for file in real.media(folder / kind)] for kind in ("voices", "tunes"))
    speakers = [np.array_split(voice, len(voice) // samples(3)) for voice in voices]
    return Sources(speakers, tunes[20:], [], np.concatenate(tunes[:20]), is_overheard=False)


def build(out: Path, sources: Sources, rng: np.random.Generator) -> None:
    """One library in OUT/templates, its broadcasts in OUT/broadcasts, and what is in them in OUT/truth.json."""
    order = _order(sources.songs, rng)
    songs = [_excerpt(sources.songs[i], 30, rng) for i in order]
    speakers = [
        [_at_speed(clips[i], speed) for i in _order(clips, rng)]
        for clips, speed in zip(sources.speakers, rng.uniform(0.85, 1.15, len(sources.speakers)))
    ]
    # Other places in the ads' own songs are the likeliest to be mistaken. No instrumental is cut from these.
    records = [
        sources.songs[i]
        for place, i in enumerate(order[INSTRUMENTALS + PIECES_UNDER_TALK :])
        if place >= MADE_ADS + STINGS or (place < MADE_ADS // 2 and len(sources.songs[i]) > samples(60))
    ]

    def record(seconds: float) -> Audio:
        return at_level(_excerpt(records[rng.integers(len(records))], seconds, rng), -21)

    def programme(seconds: float) -> Audio:
        kind = rng.integers(4)
        music = record(seconds)
        if kind < 2:
            return _excerpt(sources.programme, seconds, rng) if kind else music
        return producer.talk(seconds) + music * (kind - 2) / 4

    producer = Producer(speakers, programme, rng)
    ads = {}
    for number in range(INSTRUMENTALS + PIECES_UNDER_TALK):
        name = f"instrumental-{number}" if number < INSTRUMENTALS else f"music-{number}"
        ads[name] = Ad(at_level(songs.pop(0)[: samples(rng.choice([6, 10, 15, 15, 30]))], -20))
    ads |= {f"made-{n}": producer.ad(songs.pop(0) if n % 7 else None) for n in range(MADE_ADS)}
    ads |= {f"sting-{number}": producer.sting(songs.pop(0)) for number in range(STINGS)}
    real_ads = [_excerpt(audio, min(len(audio) / RATE, rng.uniform(8, 45)), rng) for audio in sources.real_ads]
    ads |= {f"real-{i}": Ad(real_ads[i]) for i in _order(real_ads, rng)[:REAL_ADS]}
    masters = {name: ad.audio if ad.song is None else np.concatenate([ad.audio, ad.song]) for name, ad in ads.items()}
    for name, audio in (masters | {f"real-{i}": audio for i, audio in enumerate(real_ads)}).items():
        write_wav(out / "masters" / f"{name}.wav", audio)
    aired = []
    for name, ad in ads.items():
        # Some references are cut off air.
        write_wav(out / "templates" / f"{name}.wav", channels.fm(ad.audio, rng) if rng.random() < 0.08 else ad.audio)
        for airing in producer.airings(ad, AIRINGS_PER_AD):
            if name.startswith("music"):
                airing.audio = airing.audio * rng.uniform(0.15, 1) + producer.talk(len(airing.audio) / RATE)
            aired.append((name, airing))
    # Strangers in a voice that the library has.
    aired += [(f"real-{i}", Airing(audio)) for i, audio in enumerate(real_ads) if f"real-{i}" not in ads]
    aired = [aired[i] for i in _order(aired, rng)]

    broadcasts = {}
    for number in range(len(aired) // AIRINGS_PER_BROADCAST + BROADCASTS_OF_MUSIC):
        first = number * AIRINGS_PER_BROADCAST
        parts: list[Audio] = [] if first < len(aired) else [record(28) for _ in range(8)]
        placed = []
        for name, airing in aired[first : first + AIRINGS_PER_BROADCAST]:
            parts.append(programme(rng.uniform(1, 6)) * (rng.random() < 0.93))
            placed.append(_placed(name, airing, sum(map(len, parts)) / RATE))
            parts.append(airing.audio * 10 ** (rng.uniform(-4, 2) / 20))
        is_air = rng.random() < 0.35 and sources.is_overheard
        audio = np.concatenate([*parts, programme(6)])
        speed = rng.uniform(0.955, 1.045) if rng.random() < (0.05 if is_air else 0.25) else 1
        if speed != 1:
            audio = _at_speed(audio, speed) if rng.random() < 0.5 else ffmpeg(audio, f"atempo={speed:.5f}")
        audio = _transmitted(audio, rng)
        if rng.random() < (0.75 if is_air else 0.08):
            audio = _in_a_room(audio, producer, is_air, rng)
        write_wav(out / "broadcasts" / f"{number}.wav", at_level(audio, rng.uniform(-32, -20)))
        is_cut_up = rng.random() < (0.5 if is_air else 0.08) and sources.is_overheard
        broadcasts[str(number)] = {
            "profile": "AIR" if is_air else "LINE",
            "speed": speed,
            "clipSeconds": rng.uniform(6, 20) if is_cut_up else 0,
            "airings": placed,
        }
    truth = {"words": {name: ad.words for name, ad in ads.items()}, "broadcasts": broadcasts}
    (out / "truth.json").write_text(json.dumps(truth))


def _placed(name: str, airing: Airing, start: float) -> dict:
    return {
        "templateId": name,
        "start": start,
        "end": start + len(airing.audio) / RATE,
        "isWhole": airing.is_whole,
        "stretches": [
            {"origin": start + at - span[0], "from": span[0], "to": span[1]} for at, span in airing.stretches
        ],
        "bedOrigin": None if airing.bed_at is None else start + airing.bed_at,
    }


def _transmitted(audio: Audio, rng: np.random.Generator) -> Audio:
    """Any mixture of what lines do: loudness processing, a colouring, an echo, a narrow band, noise and a codec."""
    squeeze = (
        f"acompressor=threshold={rng.uniform(0.015, 0.06):.3f}:ratio={rng.uniform(3, 9):.1f}"
        f":attack={rng.uniform(2, 10):.0f}:release={rng.uniform(60, 250):.0f}"
    )
    bands = "".join(f"[{band}]{squeeze}[{band}2];" for band in "abc")
    processors = ["anull", squeeze, f"acrossover=split=250 1400:precision=float[a][b][c];{bands}[a2][b2][c2]amix=3"]
    processor = rng.choice(3, p=[0.3, 0.3, 0.4])
    filters = [processors[processor]]
    if rng.random() < 0.4:
        filters.append(f"equalizer=f={rng.uniform(100, 3000):.0f}:t=o:w=1:g={rng.uniform(-10, 10):.1f}")
    if rng.random() < 0.1:
        filters.append(f"aecho=1:1:{rng.uniform(1, 40):.1f}:{rng.uniform(0.05, 0.6):.2f}")
    audio = np.tanh(at_level(ffmpeg(audio, ",".join(filters)), rng.uniform(-22, -12) if processor else -30))
    if rng.random() < 0.35:
        audio = channels.band(audio, rng.uniform(100, 600), rng.uniform(2000, 4500))
    signal_to_noise_db = rng.choice([rng.uniform(-2, 18), rng.uniform(25, 60), 120], p=[0.22, 0.48, 0.3])
    audio = channels.noisy(at_level(audio, -22), signal_to_noise_db, rng)
    if rng.random() < 0.3:
        return channels.coded(audio, f"-c:a libmp3lame -b:a {rng.choice([16, 24, 48])}k -compression_level 9", "mp3")
    return audio


def _in_a_room(audio: Audio, producer: Producer, may_be_faint: bool, rng: np.random.Generator) -> Audio:
    """A loudspeaker, reverberation, talkers and a rumble."""
    time = np.arange(samples(rng.uniform(0.2, 0.8))) / RATE
    response = rng.standard_normal(len(time)) * 10 ** (-3 * time / time[-1])
    response /= np.sqrt(np.sum(response**2))
    response[0] = 10 ** (rng.uniform(-6, 8) / 20)
    heard = at_level(signal.oaconvolve(audio, response.astype(np.float32))[: len(audio)], -30)
    seconds = len(audio) / RATE + 0.1
    talk = sum(producer.talk(seconds)[: len(audio)] for _ in range(rng.integers(1, 6)))
    rumble = signal.lfilter([1], [1, -rng.uniform(0.5, 0.97)], rng.standard_normal(len(audio), np.float32))
    loudest = -12 if may_be_faint else -30
    heard += at_level(np.asarray(talk), rng.uniform(-42, loudest)) + at_level(rumble, rng.uniform(-50, loudest - 3))
    return channels.band(heard, rng.uniform(80, 500), 3400 if rng.random() < 0.2 else 7800)


def _at_speed(audio: Audio, speed: float) -> Audio:
    places = np.arange(0, len(audio) - 1, speed)
    return np.interp(places, np.arange(len(audio)), audio).astype(np.float32)


def _excerpt(audio: Audio, seconds: float, rng: np.random.Generator) -> Audio:
    return audio[rng.integers(len(audio) - samples(seconds) + 1) :][: samples(seconds)]


def _order(items: list, rng: np.random.Generator) -> list[int]:
    return rng.permutation(len(items)).tolist()
