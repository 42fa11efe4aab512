"""Tells real TV spots from versions with the same sound, over simulated broadcast paths."""

import random
import subprocess
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import corpora
import product

SECONDS = 12
FONTS = ["DejaVu Sans:bold", "DejaVu Sans", "DejaVu Serif", "DejaVu Sans Condensed"]
KINDS = ["price", "end card", "small print"]
TICKER = "Markets close higher  +++  Rain spreads from the west tonight  +++  Late result 2 - 1  +++  " * 3


@dataclass(frozen=True)
class Spot:
    """Its versions are a, b and c, and the library lacks c."""

    name: str
    kind: str
    edits: dict[str, str]


def ffmpeg(*arguments: str | Path) -> None:
    subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", *arguments], check=True)


def text(words: str, font: str, size: float, place: str, style: str) -> str:
    return f"drawtext=text='{words}':font='{font.replace(':', chr(92) + ':')}':fontsize={size:.0f}:{place}:{style}"


def edited(name: str, kind: str, rng: random.Random) -> Spot:
    """The versions differ in one digit, or in two."""
    first, rest = rng.sample(range(1, 10), 3), rng.sample(range(10), 3)
    numbers = [f"{first[i]}{rest[i if rng.random() < 0.3 else 0]}" for i in range(3)]
    font, start, colour = rng.choice(FONTS), rng.uniform(2, 7), rng.choice(["white", "yellow"])
    shown = f"enable='between(t,{start:.2f},{start + rng.uniform(2, 4):.2f})'"
    if kind == "price":
        place = f"x=w*{rng.uniform(0.2, 0.55):.2f}:y=h*{rng.uniform(0.2, 0.65):.2f}"
        look = rng.choice(["box=1:boxcolor=red:boxborderw=14", "borderw=3", "shadowx=3:shadowy=3"])
        size = rng.uniform(40, 100)
        edits = [text(f"Only ${n}.99", font, size, place, f"fontcolor={colour}:{look}:{shown}") for n in numbers]
    elif kind == "end card":
        last = f"enable='gte(t,{SECONDS - rng.uniform(2, 3):.2f})'"
        card = f"drawbox=t=fill:c={rng.choice(['navy', 'darkred', 'darkgreen', 'black'])}:{last},"
        card += text("Visit your local dealer", font, 56, "x=(w-tw)/2:y=h*0.3", f"fontcolor=white:{last}")
        size = rng.uniform(28, 48)
        edits = [
            f"{card},{text(f'Call 555 01{n}', font, size, 'x=w*0.36:y=h*0.5', f'fontcolor={colour}:{last}')}"
            for n in numbers
        ]
    else:
        place, size = f"x=w*0.16:y=h*{rng.uniform(0.76, 0.83):.2f}", rng.uniform(17, 22)
        style = f"fontcolor=white:{rng.choice(['borderw=1', 'box=1:boxcolor=black@0.6:boxborderw=6'])}:{shown}"
        terms = "Subject to status. Minimum term {} months. Offer ends 31 March."
        edits = [text(terms.format(n), font, size, place, style) for n in numbers]
    return Spot(name, kind, dict(zip("abc", edits, strict=True)))


def overlays(rng: random.Random) -> str:
    """A station's logo, and on two in three a ticker."""
    corner = rng.choice(["x=w*0.05", "x=w*0.85"])
    logo = f"drawtext=text=TV7:fontsize=h/14:{corner}:y=h*0.06:fontcolor=white@{rng.choice([0.5, 1])}:borderw=1"
    band = f"drawbox=y=ih*0.91:h=ih*0.07:t=fill:c=blue@{rng.choice([0.6, 1])}"
    letters = f"drawtext=text='{TICKER}':fontsize=h/22:x=w/2-t*w/8:y=h*0.925:fontcolor=white"
    return logo if rng.random() < 1 / 3 else f"{logo},{band},{letters}"


def standard_definition(rng: random.Random) -> tuple[str, list[str]]:
    framing = rng.choice(
        [
            "scale=720:576,setdar=16/9",
            "scale=720:432,pad=720:576:0:72,setdar=4/3",
            "scale=822:504,crop=720:504,pad=720:576:0:36,setdar=4/3",
            "scale=544:576,setdar=16/9",
        ]
    )
    rate = f"{rng.randint(2500, 4500)}k"
    codecs = ["-c:v", "mpeg2video", "-b:v", rate, "-maxrate", rate, "-bufsize", "1835k", "-g", "12", "-bf", "2"]
    return f"fps=50,{framing},{overlays(rng)},interlace", [*codecs, "-flags", "+ildct+ilme", "-c:a", "mp2"]


def high_definition(rng: random.Random) -> tuple[str, list[str]]:
    is_interlaced = rng.random() < 0.5
    rate = f"{rng.randint(4000, 8000)}k"
    codecs = ["-c:v", "libx264", "-preset", "superfast", "-b:v", rate, "-maxrate", rate, "-bufsize", rate, "-g", "50"]
    if is_interlaced:
        framing = f"scale=1920:1080,fps=60000/1001,{overlays(rng)},interlace"
        return framing, [*codecs, "-flags", "+ildct+ilme", "-c:a", "ac3"]
    squeeze = rng.choice(["null", "scale=1344:756,crop=1280:720", "scale=1152:648,pad=1280:720:64:0"])
    return f"{squeeze},fps=50,{overlays(rng)}", [*codecs, "-c:a", "aac"]


def air(master: Path, around: Path, path: tuple[str, list[str]], late_seconds: float, out: Path) -> None:
    """Between two seconds of something else, with the pictures a little out of step."""
    framing, codecs = path
    alike = "scale=1280:720,setsar=1"
    graph = f"[1:v]{alike}[v1];[2:v]{alike}[v2];[v1][1:a][0:v][0:a][v2][2:a]concat=3:1:1[v][a];"
    graph += f"[v]setpts=PTS+{late_seconds:.3f}/TB,{framing}[out]"
    inputs: list[str | Path] = ["-i", master, "-ss", "3", "-t", "2", "-i", around, "-ss", "6", "-t", "2", "-i", around]
    ffmpeg(*inputs, "-filter_complex", graph, "-map", "[out]", "-map", "[a]", *codecs, "-ar", "48000", out)


def build(out: Path, sources: list[Path], seed: int) -> None:
    for folder in ("ads", "unknown", "air"):
        (out / folder).mkdir(parents=True)
    for number, source in enumerate(sources):
        rng = random.Random(f"{seed} {number}")
        spot = edited(f"{number:02}", KINDS[(number + seed) % len(KINDS)], rng)
        masters = {v: out / ("unknown" if v == "c" else "ads") / f"{spot.name}-{v}.mp4" for v in spot.edits}
        fitted = "scale=1280:720:force_original_aspect_ratio=decrease,pad=1280:720:-1:-1,setsar=1"
        for version, edit in spot.edits.items():
            codecs = ["-c:v", "libx264", "-preset", "superfast", "-crf", "19", "-c:a", "aac"]
            ffmpeg("-ss", "2.5", "-t", f"{SECONDS}", "-i", source, "-vf", f"{fitted},{edit}", *codecs, masters[version])
        paths = {"SD": standard_definition, "HD": high_definition}
        for name, version in [(name, rng.choice("ab")) for name in paths] + [(rng.choice(list(paths)), "c")]:
            file = out / "air" / f"{spot.name}-{version}_{spot.kind}_{name}.ts"
            air(masters[version], sources[number - 1], paths[name](rng), rng.uniform(-0.08, 0.08), file)


def versions(ads: Path, seed: int) -> None:
    sources = sorted(ads.glob("*.mp4"))
    corpus = corpora.built(f"versions{seed}-{len(sources)}", lambda out: build(out, sources, seed))
    files = sorted((corpus / "air").iterdir())
    rows = product.scan(corpus / "ads", files).rows
    outcomes: Counter[tuple[str, str]] = Counter()
    for file in files:
        aired, kind, path = file.stem.split("_")
        found = [row for row in rows if row["channel"] == file.stem and row["templateId"][:2] == aired[:2]]
        named = [row["templateId"] for row in found if not row["alternatives"]]
        outcome = "missed" if not found else "ambiguous" if not named else "right" if named == [aired] else "WRONG"
        is_known = not aired.endswith("c")
        outcomes[f"{kind}, {path}" if is_known else "a version that the library lacks", outcome] += 1
        if outcome != ("right" if is_known else "ambiguous"):
            print(file.name, outcome, [row.get("pictures") for row in found])
    for (group, outcome), count in sorted(outcomes.items()):
        print(f"{group:35} {outcome:10} {count}")
