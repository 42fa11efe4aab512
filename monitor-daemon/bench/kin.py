"""Makes ads whose words and music are known apart, and airs each as itself, in part, and as its kin."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from material import RATE, at_level, samples

Audio = np.ndarray
Span = tuple[float, float]


@dataclass
class Ad:
    audio: Audio
    words: list[Span] = field(default_factory=list)
    """Empty for an instrumental, and for a real ad, of which every part counts."""
    voice: Audio | None = None
    bed: Audio | None = None
    song: Audio | None = None
    song_lead_seconds: float = 0
    """How far into the song the bed begins."""
    speaker: int = 0

    @property
    def seconds(self) -> float:
        return len(self.audio) / RATE


@dataclass
class Airing:
    """What went on air, and which stretches of the ad, or of its bed alone, lie where in it."""

    audio: Audio
    is_whole: bool = False
    stretches: list[tuple[float, Span]] = field(default_factory=list)
    """Each is a time in the audio, and the span of the ad that begins there."""
    bed_at: float | None = None


class Producer:
    def __init__(self, speakers: list[list[Audio]], programme: Callable[[float], Audio], rng: np.random.Generator):
        """A third of each speaker's recordings are kept for talk, and each of the others is in one ad at most."""
        self._talk = [clips[: len(clips) // 3] for clips in speakers]
        self._copy = [clips[len(clips) // 3 :] for clips in speakers]
        self._programme, self._rng = programme, rng

    def ad(self, song: Audio | None) -> Ad:
        rng = self._rng
        seconds = float(rng.choice([5, 6, 8, 10, 12, 15, 20, 25, 30]))
        ends = [0 if song is None or rng.random() < 0.4 else rng.uniform(0.05, 0.27) * seconds for _ in range(2)]
        if song is not None and rng.random() < 0.35:
            wordless, before = rng.uniform(0.35, 0.8) * seconds, rng.choice([0, 1, rng.random()])
            ends = [before * wordless, (1 - before) * wordless]
        words = [(min(ends[0], seconds - 2), min(seconds, max(ends[0] + 2, seconds - ends[1])))]
        if song is not None and words[0][1] - words[0][0] > 12 and rng.random() < 0.25:
            middle, half = rng.uniform(words[0][0] + 5, words[0][1] - 5), rng.uniform(1, 3)
            words = [(words[0][0], middle - half), (middle + half, words[0][1])]
        left = np.array([len(copy) for copy in self._copy], float)
        speaker = int(rng.choice(len(left), p=left / left.sum()))
        voice = self._voice(seconds, words, self._copy[speaker].pop)
        if song is None:
            return Ad(voice, words, voice, 0 * voice, speaker=speaker)
        lead = rng.uniform(0, min(5, len(song) / RATE - seconds))
        depth = rng.uniform(3, 20)
        raised = rng.choice([0, rng.uniform(0, depth), depth], p=[0.5, 0.3, 0.2])
        corners = [time for start, end in words for time in (start - 0.3, start, end, end + 0.3)]
        gain_db = np.interp(np.arange(len(voice)) / RATE, corners, [raised, 0, 0, raised] * len(words))
        bed = (at_level(song[samples(lead) :][: len(voice)], -20 - depth) * 10 ** (gain_db / 20)).astype(np.float32)
        return Ad(voice + bed, words, voice, bed, at_level(song[: len(voice) + samples(lead + 5)], -20), lead, speaker)

    def sting(self, song: Audio) -> Ad:
        """A few notes or a few words."""
        seconds = self._rng.uniform(0.8, 4)
        if self._rng.random() < 0.6:
            return Ad(at_level(song[: samples(seconds)], -20))
        return Ad(self._voice(seconds, [(0, seconds)], max(self._copy, key=len).pop))

    def airings(self, ad: Ad, count: int) -> list[Airing]:
        if ad.seconds < 4.5:
            return [self._whole(ad) for _ in range(count // 2)]
        ways = [self._whole, self._talked_over, self._part] * 2 + [self._whole, self._holed, self._stuttering]
        if ad.words:
            ways += [self._reworded, self._reworded, self._reworded, self._read_again]
        if ad.song is not None:
            ways += [self._tagged, self._tagged, self._other_words, self._other_words, self._song, self._song]
        return [ways[index](ad) for index in self._rng.choice(len(ways), count, replace=count > len(ways))]

    def talk(self, seconds: float, speaker: int | None = None) -> Audio:
        clips = self._talk[self._rng.integers(len(self._talk)) if speaker is None else speaker]
        return self._voice(seconds, [(0, seconds)], lambda: clips[self._rng.integers(len(clips))])

    def _voice(self, seconds: float, words: list[Span], next_clip: Callable[[], Audio]) -> Audio:
        audio, pause = np.zeros(samples(seconds), np.float32), self._rng.uniform(0.1, 0.9)
        for start, end in words:
            at, limit = samples(start), min(len(audio), samples(end))
            while at < limit:
                clip = next_clip()[: limit - at]
                audio[at : at + len(clip)] = clip
                at += len(clip) + samples(self._rng.uniform(0.05, pause))
        return audio

    def _span(self, within: Span, shortest: float, longest: float) -> Span:
        """At the beginning, at the end or anywhere, equally often."""
        room = within[1] - within[0]
        seconds = min(room, self._rng.uniform(shortest, max(shortest, longest)))
        start = within[0] + self._rng.choice([0, 1, self._rng.random()]) * (room - seconds)
        return start, start + seconds

    def _whole(self, ad: Ad) -> Airing:
        return Airing(ad.audio, True, [(0, (0, ad.seconds))])

    def _talked_over(self, ad: Ad, span: Span | None = None) -> Airing:
        start, end = span or self._span((0, ad.seconds), 1.5, min(6, ad.seconds / 2))
        audio = ad.audio.copy()
        over = audio[samples(start) : samples(end)]
        over += self.talk(end - start + 0.1)[: len(over)] * 10 ** (self._rng.uniform(-5, 2) / 20)
        return Airing(audio, True, [(0, (0, ad.seconds))])

    def _tagged(self, ad: Ad) -> Airing:
        """A local voice over the bed that the ad leaves free."""
        free = max((0, ad.words[0][0]), (ad.words[-1][1], ad.seconds), key=lambda span: span[1] - span[0])
        return self._talked_over(ad, free if free[1] - free[0] > 1 else None)

    def _part(self, ad: Ad) -> Airing:
        start, end = self._span((0, ad.seconds), 2, ad.seconds - 1)
        return Airing(ad.audio[samples(start) : samples(end)], False, [(0, (start, end))])

    def _holed(self, ad: Ad) -> Airing:
        start, end = self._span((1, ad.seconds - 1), 1.3, ad.seconds * 0.7)
        audio = ad.audio.copy()
        hole = audio[samples(start) : samples(end)]
        hole[:] = self._programme(end - start + 0.1)[: len(hole)] * (self._rng.random() < 0.5)
        return Airing(audio, False, [(0, (0, start)), (end, (end, ad.seconds))])

    def _stuttering(self, ad: Ad) -> Airing:
        at = self._rng.uniform(0.5, 0.8) * ad.seconds
        back, stall = self._rng.uniform(0.3, [min(3, at - 1.5), 12]) * self._rng.permutation([0, 1])
        parts = [ad.audio[: samples(at)], np.zeros(samples(stall), np.float32), ad.audio[samples(at - back) :]]
        return Airing(np.concatenate(parts), True, [(0, (0, at)), (at + stall, (at - back, ad.seconds))])

    def _reworded(self, ad: Ad) -> Airing:
        """Some of its words are replaced or left out, and the bed goes on."""
        assert ad.voice is not None and ad.bed is not None
        within = ad.words[self._rng.integers(len(ad.words))]
        start, end = self._span(within, 1.5, min(7, (within[1] - within[0]) * 0.6))
        voice = ad.voice.copy()
        replaced = voice[samples(start) : samples(end)]
        replaced[:] = self._others(ad, end - start + 0.1)[: len(replaced)] * (self._rng.random() < 0.85)
        return Airing(voice + ad.bed, False, [(0, (0, start)), (end, (end, ad.seconds))], 0)

    def _other_words(self, ad: Ad) -> Airing:
        assert ad.bed is not None
        audio = ad.bed.copy()
        for start, end in ad.words if self._rng.random() < 0.8 else [(0, ad.seconds)]:
            under = audio[samples(start) : samples(end)]
            under += self._others(ad, end - start + 0.1)[: len(under)]
        return Airing(audio, bed_at=0)

    def _song(self, ad: Ad) -> Airing:
        assert ad.song is not None and ad.bed is not None
        if self._rng.random() < 0.2:
            return Airing(ad.bed, bed_at=0)
        return Airing(ad.song, bed_at=ad.song_lead_seconds)

    def _read_again(self, ad: Ad) -> Airing:
        """Stands in for another take: the pitch and the pace wander from syllable to syllable."""
        assert ad.voice is not None and ad.bed is not None
        knots = int(ad.seconds / 0.12) + 2
        drift = self._rng.normal(0, self._rng.uniform(0.005, 0.014), knots) * RATE
        places = np.arange(len(ad.voice))
        warped = places + np.interp(places, np.linspace(0, len(places), knots), drift)
        voice = np.interp(warped, places, ad.voice).astype(np.float32)
        return Airing(voice + ad.bed, bed_at=0) if self._rng.random() < 0.4 else Airing(voice)

    def _others(self, ad: Ad, seconds: float) -> Audio:
        return self.talk(seconds, ad.speaker if self._rng.random() < 0.7 else None)
