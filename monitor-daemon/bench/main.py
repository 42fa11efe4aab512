"""Reproduces a figure of docs/performance.md. A corpus is built on first use, in ~/.cache/airbench or AIRBENCH_HOME."""

import argparse
from collections.abc import Callable
from pathlib import Path

import corpora
import discovery
import fit
import matching
import real
import television
import versions
from product import java

PACKAGE = "io.spotwatch"


def main() -> None:
    parser = argparse.ArgumentParser(prog="run", description=__doc__)
    parser.add_argument("--seed", type=int, default=4, help="of the corpus")
    parser.add_argument("--rounds", type=int, default=3, help="timed runs, of which the median counts")
    parser.add_argument(
        "--only", nargs="+", choices=matching.VARIANTS, default=list(matching.VARIANTS), help="spotters"
    )
    parser.add_argument("--olaf", type=Path, help="Olaf's C core, for `speed` and `warm-up` to time beside ours")
    parser.add_argument("--chart", type=Path, help="an SVG file for `speed` to draw")
    parser.add_argument("--channels", default="1000", help="for `live`")
    parser.add_argument("--stations", help="for `streams`, by default 300; for `hls` and `hls-day`, 100")
    parser.add_argument("--against", type=Path, help="another build's launcher, for the live ones to run beside")
    parser.add_argument(
        "--minutes", default="10", help="for `live`, `streams`, `hls`, `console`, `collector` and the like"
    )
    parser.add_argument("--schedules", default="10000", help="for `faults`")
    parser.add_argument("--histories", default="10000", help="for `ledger`")
    parser.add_argument("--hours", help="for `soak`, by default 72; for `hls-day`, 24")
    parser.add_argument("--ads", type=Path, help="a folder of real commercials, for the benchmarks that take them")
    parser.add_argument("--programme", type=Path, help="a folder of real programme to put between them")
    parser.add_argument("--originals", type=Path, help="a folder of templates, for `microphone`")
    parser.add_argument("--recordings", type=Path, help="a folder of recordings of them, named ORIGINAL-anything")

    def folder(name: str) -> Path:
        path: Path | None = getattr(args, name)
        if path is None or not path.is_dir():
            parser.error(f"--{name} must name a folder")
        return path

    benchmarks: dict[str, Callable[[], object]] = {
        "commercials": lambda: real.commercials(folder("ads"), folder("programme"), args.seed),
        "edits": lambda: real.edits(folder("ads"), folder("programme"), args.seed),
        "microphone": lambda: real.microphone(folder("originals"), folder("recordings")),
        "fit": lambda: fit.fit(args.seed, folder("ads"), folder("originals"), folder("programme")),
        "accuracy": lambda: matching.accuracy(corpora.main(args.seed), args.only),
        "music": lambda: matching.accuracy(corpora.music(args.seed), args.only),
        "opus": lambda: matching.over_opus(corpora.main(args.seed)),
        "triggers": lambda: java(f"{PACKAGE}.bench.TriggerBench", corpora.main(args.seed)),
        "speed": lambda: speed(args),
        "warm-up": lambda: matching.warm_up(args.seed, args.rounds, args.olaf or parser.error("--olaf is needed")),
        "scale": lambda: matching.scale(args.seed, args.rounds),
        "kernels": lambda: java("org.openjdk.jmh.Main", "KernelBench", "-prof", "gc"),
        "start": lambda: java(f"{PACKAGE}.bench.StartBench", corpora.main(args.seed)),
        "live": lambda: java(f"{PACKAGE}.bench.LiveBench", corpora.main(args.seed), args.channels, args.minutes),
        "kills": lambda: java(f"{PACKAGE}.bench.ChaosBench", "kills"),
        "fleet": lambda: java(f"{PACKAGE}.bench.ChaosBench", "fleet"),
        "faults": lambda: java(f"{PACKAGE}.bench.FaultBench", args.schedules),
        "soak": lambda: java(f"{PACKAGE}.bench.SoakBench", corpora.main(args.seed), args.hours or "72"),
        "streams": lambda: streams(args, "icy", args.stations or "300"),
        "hls": lambda: streams(args, "hls", args.stations or "100"),
        "hls-day": lambda: java(
            f"{PACKAGE}.bench.HlsDayBench", corpora.main(args.seed), args.stations or "100", args.hours or "24"
        ),
        "console": lambda: java(f"{PACKAGE}.bench.ConsoleLoadBench", corpora.main(args.seed), args.minutes),
        "collector": lambda: java(f"{PACKAGE}.bench.CollectorBench", args.minutes),
        "store": lambda: java(f"{PACKAGE}.bench.StoreBench"),
        "shared-blows": lambda: java(f"{PACKAGE}.bench.SharedBlowsBench"),
        "shared-writers": lambda: java(f"{PACKAGE}.bench.SharedWritersBench", args.minutes),
        "shared-size": lambda: java(f"{PACKAGE}.bench.SharedSizeBench", "20000000"),
        "ledger": lambda: java(f"{PACKAGE}.ledger.LedgerHistoryTest", args.histories),
        "audit": lambda: java(f"{PACKAGE}.bench.AuditBench"),
        "orders": lambda: java(f"{PACKAGE}.bench.OrdersBench"),
        "versions": lambda: versions.versions(folder("ads"), args.seed),
        "stills-sd": lambda: television.stills(folder("ads"), "SD", float(args.minutes), args.against),
        "stills-hd": lambda: television.stills(folder("ads"), "HD", float(args.minutes), args.against),
        "multiplex": lambda: television.multiplex(folder("ads"), float(args.minutes)),
        "loudness": lambda: java(f"{PACKAGE}.monitor.inspect.LoudnessTest"),
        "discovery": lambda: discovery.simulated(args.seed),
        "discovery-real": lambda: discovery.commercials(folder("ads"), folder("programme"), args.seed),
        "discovery-week": lambda: java(f"{PACKAGE}.archive.discovery.WeekBench", corpora.rotation(args.seed), "10"),
        "search": lambda: java(f"{PACKAGE}.archive.SearchBench", corpora.main(args.seed), corpora.music(args.seed)),
        "similar": lambda: java(f"{PACKAGE}.archive.similar.SimilarBench", corpora.relatives(args.seed)),
    }
    parser.add_argument("names", nargs="+", choices=benchmarks, metavar="NAME", help=", ".join(benchmarks))
    args = parser.parse_args()
    corpora.HOME.mkdir(parents=True, exist_ok=True)
    for name in args.names:
        print(f"\n== {name}", flush=True)
        benchmarks[name]()


def streams(args: argparse.Namespace, kind: str, stations: str) -> None:
    others = [args.against.resolve()] if args.against else []
    java(f"{PACKAGE}.bench.StreamsBench", corpora.main(args.seed), kind, stations, args.minutes, *others)


def speed(args: argparse.Namespace) -> None:
    costs = matching.speed(args.seed, args.rounds, args.olaf)
    if args.chart:
        # Only the chart needs Matplotlib.
        import chart

        chart.draw(costs, args.chart)


if __name__ == "__main__":
    main()
