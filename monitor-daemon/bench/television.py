"""What television costs live, over UDP on the loopback address."""

import json
import os
import re
import socket
import subprocess
import tempfile
import time
import urllib.request
from contextlib import ExitStack
from pathlib import Path

import corpora
import product
from versions import ffmpeg

PROGRAMMES = 8
DATAGRAM_BYTES = 7 * 188
WARM_UP_SECONDS = 60
FIRST_PORT = 23_400

# Of each, the codecs and the bits a second of the whole programme.
FORMS = {
    "SD": (["-s", "720x576", "-aspect", "16:9", "-c:v", "mpeg2video", "-g", "12", "-bf", "2", "-c:a", "mp2"], 4.2e6),
    "HD": (["-s", "1920x1080", "-c:v", "libx264", "-preset", "superfast", "-g", "50", "-c:a", "ac3"], 8.4e6),
}


class Daemon:
    def __init__(self, launcher: Path, folder: Path, ads: Path, yaml: str) -> None:
        folder.mkdir()
        (folder / "spotwatch.yaml").write_text(f"templates: {ads}\nhttp: {{port: 0}}\n{yaml}")
        self.events, self.log = folder / "events.jsonl", folder / "log"
        with self.events.open("w") as events, self.log.open("w") as log:
            environment = os.environ | {"JAVA_OPTS": "-Xmx512m", "XDG_CACHE_HOME": str(corpora.HOME / "cache")}
            command: list[str | Path] = [launcher, "run", "--config", folder / "spotwatch.yaml"]
            self.process = subprocess.Popen(command, stdout=events, stderr=log, env=environment)
        while not (ready := re.search(r"Ready at (\S+)", self.log.read_text())):
            if self.process.poll() is not None:
                raise RuntimeError(self.log.read_text())
            time.sleep(0.2)
        self.address = ready[1]
        self.cpu_seconds_before = 0.0
        self.megabytes: list[float] = []

    def pids(self) -> list[str]:
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [str(self.process.pid), *(pid for file in lists for pid in read(file).split())]

    def cpu_seconds(self) -> float:
        """With its children, running or ended."""
        ticks = [read(Path(f"/proc/{pid}/stat")).rpartition(")")[2].split()[11:15] for pid in self.pids()]
        return sum(int(count) for counts in ticks for count in counts) / os.sysconf("SC_CLK_TCK")

    def sample_memory(self) -> None:
        sizes = [re.findall(r"^Pss: +(\d+)", read(Path(f"/proc/{pid}/smaps_rollup")), re.M) for pid in self.pids()]
        self.megabytes.append(sum(int(size) for found in sizes for size in found) / 1000)

    def metric(self, name: str) -> float:
        with urllib.request.urlopen(f"{self.address.rstrip('/')}/metrics") as answer:
            lines = answer.read().decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(name))

    def summary(self, seconds: float) -> str:
        found = [row for row in map(json.loads, self.events.read_text().splitlines()) if row["type"] == "detection"]
        return (
            f"{(self.cpu_seconds() - self.cpu_seconds_before) / seconds / PROGRAMMES:.4f} cores a programme, "
            f"{max(self.megabytes):.0f} MB in all at most; {len(found)} airings, "
            f"{sum(row['complete'] for row in found)} complete, "
            f"{sum('stills' in row.get('evidence', {}) for row in found)} with stills; "
            f"{self.metric('spotwatch_audio_dropped_seconds_total'):.1f} s dropped, "
            f"{self.metric('spotwatch_source_faults_total'):.0f} faults"
        )

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()


def read(file: Path) -> str:
    """Empty for a process or a thread that has just ended."""
    try:
        return file.read_text()
    except OSError:
        return ""


def build(out: Path, spots: list[Path], form: str) -> None:
    """Three minutes of real spots, of which the library has one: 20 airings an hour."""
    (out / "ads").mkdir(parents=True)
    (out / "ads" / "spot.mp4").write_bytes(spots[3].read_bytes())
    codecs, bits = FORMS[form]
    inputs = [word for spot in spots[:6] for word in ("-i", str(spot))]
    graph = "".join(f"[{i}:v]scale=1280:720,setsar=1[v{i}];" for i in range(6))
    graph += "".join(f"[v{i}][{i}:a]" for i in range(6)) + "concat=6:1:1"
    rate = f"{0.85 * bits:.0f}"
    rates = ["-r", "25", "-b:v", rate, "-maxrate", rate, "-bufsize", "1835k", "-ar", "48000", "-b:a", "192k"]
    ffmpeg(*inputs, "-filter_complex", graph, *codecs, *rates, "-t", "180", out / "programme.ts")


def transmit(file: Path, bits_per_second: float, ports: list[int], daemons: dict[str, Daemon]) -> None:
    began, seconds, sampled = time.monotonic(), 0.0, 0
    with file.open("rb") as stream, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        while datagram := stream.read(DATAGRAM_BYTES):
            for port in ports:
                sender.sendto(datagram, ("127.0.0.1", port))
            seconds += 8 * len(datagram) / bits_per_second
            if (early := began + seconds - time.monotonic()) > 0.005:
                time.sleep(early)
            if seconds > sampled + 10:
                sampled += 10
                for daemon in daemons.values():
                    daemon.sample_memory()
                    if sampled == WARM_UP_SECONDS:
                        daemon.cpu_seconds_before = daemon.cpu_seconds()
    for name, daemon in daemons.items():
        print(f"{name:16} {daemon.summary(seconds - WARM_UP_SECONDS)}")


def corpus_of(ads: Path, form: str) -> Path:
    return corpora.built(f"television-{form}", lambda out: build(out, sorted(ads.glob("*.mp4")), form))


def stills(ads: Path, form: str, minutes: float, against: Path | None) -> None:
    """Daemons side by side, each with the same programme on eight ports."""
    corpus, bits = corpus_of(ads, form), FORMS[form][1]
    wanted = {"with stills": (product.LAUNCHER, ""), "without": (product.LAUNCHER, "evidence: {stills: false}\n")}
    wanted |= {"the other build": (against, "")} if against else {}
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as scratch, ExitStack() as running:
        stream = Path(scratch) / "stream.ts"
        looped: list[str | Path] = ["-stream_loop", "-1", "-i", corpus / "programme.ts", "-t", f"{60 * minutes}"]
        ffmpeg(*looped, "-c", "copy", "-muxrate", f"{bits:.0f}", stream)
        ports, daemons = list(range(FIRST_PORT, FIRST_PORT + PROGRAMMES * len(wanted))), {}
        for number, (name, (launcher, yaml)) in enumerate(wanted.items()):
            own = ports[number * PROGRAMMES :][:PROGRAMMES]
            channels = "".join(f"- {{id: tv-{port}, url: 'udp://127.0.0.1:{port}'}}\n" for port in own)
            daemons[name] = Daemon(launcher, Path(scratch) / name, corpus / "ads", f"{yaml}channels:\n{channels}")
            running.callback(daemons[name].close)
        transmit(stream, bits, ports, daemons)


def multiplex(ads: Path, minutes: float) -> None:
    """Every programme airs its ad at the same moment."""
    corpus, bits = corpus_of(ads, "SD"), PROGRAMMES * FORMS["SD"][1]
    with tempfile.TemporaryDirectory(dir=corpora.HOME) as scratch, ExitStack() as running:
        stream = Path(scratch) / "stream.ts"
        programmes = [
            word
            for i in range(PROGRAMMES)
            for word in ("-map", "0", "-program", f"title=TV {i + 1}:program_num={i + 1}:st={2 * i}:st={2 * i + 1}")
        ]
        looped: list[str | Path] = ["-stream_loop", "-1", "-i", corpus / "programme.ts", "-t", f"{60 * minutes}"]
        ffmpeg(*looped, *programmes, "-c", "copy", "-muxrate", f"{bits:.0f}", stream)
        yaml = f"channels: [{{url: 'udp://127.0.0.1:{FIRST_PORT}', program: all}}]\n"
        daemon = Daemon(product.LAUNCHER, Path(scratch) / "daemon", corpus / "ads", yaml)
        running.callback(daemon.close)
        transmit(stream, bits, [FIRST_PORT], {"one multiplex": daemon})
