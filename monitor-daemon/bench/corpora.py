"""Builds each corpus on first use, under one folder outside the checkout."""

import os
import shutil
import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

import build
import extras
import rotation as rotations
from material import music_tracks, recordings, utterances
from studio import Studio

HOME = Path(os.environ.get("AIRBENCH_HOME", Path.home() / ".cache" / "airbench"))
SPEAKERS = {
    "english": ("asterisk-core-sounds-en-g722", "*"),
    "french": ("asterisk-core-sounds-fr-g722", "*"),
    "czech1": ("fillets-ng-data-cs", "*-m-*"),
    "czech2": ("fillets-ng-data-cs", "*-v-*"),
}


def main(seed: int) -> Path:
    """308 templates and 16 broadcasts."""
    return built(f"seed{seed}", lambda out: build.build(out, seed, *material()))


def music(seed: int) -> Path:
    return built(f"music{seed}", lambda out: extras.build_music(out, np.random.default_rng(seed), *material()))


def rotation(seed: int) -> Path:
    """Nine hours of six stations, with known and unknown ads."""
    return built(f"rotation{seed}", lambda out: rotations.build_simulated(out, studio(seed)))


def library(seed: int, size: int) -> Path:
    """The main corpus's templates, made up to `size` with ads that never air."""
    own = sorted((main(seed) / "templates").iterdir())
    crowd = built(
        "crowd", lambda out: extras.build_crowd(out, 10_000 - len(own), np.random.default_rng(0), *material())
    )

    def link(out: Path) -> None:
        for file in [*own, *sorted(crowd.iterdir())][:size]:
            (out / file.name).symlink_to(file)

    return built(f"seed{seed}-library{size}", link)


def relatives(seed: int) -> Path:
    def make(out: Path) -> None:
        speakers = {name: recordings(package, pattern, HOME) for name, (package, pattern) in SPEAKERS.items()}
        extras.build_relatives(out, material()[0], speakers, np.random.default_rng(seed))

    return built(f"relatives{seed}", make)


def converted(seed: int, name: str, folder: str, options: str, suffix: str) -> Path:
    """A folder of the main corpus, with every file put through ffmpeg."""

    def convert(out: Path) -> None:
        for file in (main(seed) / folder).iterdir():
            target = out / file.with_suffix(suffix).name
            subprocess.run(["ffmpeg", "-v", "error", "-nostdin", "-i", file, *options.split(), target], check=True)

    return built(f"seed{seed}-{name}", convert)


@cache
def studio(seed: int) -> Studio:
    music, voices = material()
    return Studio(music, voices, np.random.default_rng(seed))


def material() -> tuple[list[np.ndarray], list[list[np.ndarray]]]:
    return (
        [track for package in build.MUSIC for track in music_tracks(package, HOME)],
        [utterances(package, HOME) for package in build.SPEECH],
    )


def built(name: str, make: Callable[[Path], None]) -> Path:
    """A build that is cut short leaves no folder that a later run could take for whole."""
    out = HOME / name
    if not out.exists():
        partial = HOME / f"{name}.partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        print(f"Building {out}...", flush=True)
        make(partial)
        partial.rename(out)
    return out
