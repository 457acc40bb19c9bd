"""Fuzz one of our parsers, guided by coverage: python -m scripts.fuzz TARGET --seconds N

It stops at the first exception that is not an `ErptError`, at a `RuntimeWarning`, and at an input
that takes too long or too much memory. The input is then saved, for `--replay`.
"""

import argparse
import json
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from random import Random

import atheris

from .damage import damaged

ROOT = Path(__file__).parents[1]


def main() -> None:
    args = _arguments()
    kernels = [  # numba must see their own bytecode
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for path in ROOT.glob("erpt_widgets/kernels/**/*.py")
    ]
    with atheris.instrument_imports(include=["erpt_widgets"], exclude=kernels):
        import erpt_widgets.charts.static  # noqa: F401
        from erpt_widgets.errors import ErptError, collect_warnings

        from .fuzz_targets import TARGETS
    target = TARGETS[args.target]
    warnings.simplefilter("ignore")
    warnings.simplefilter("error", RuntimeWarning)

    def run(content: bytes) -> None:
        with suppress(ErptError), collect_warnings():
            target.run(content)

    def mutate(content: bytes, most: int, seed: int) -> bytes:
        """Mostly a change to the JSON's values, and otherwise libFuzzer's own to its bytes."""
        if target.words and (rng := Random(seed)).random() < 0.9:
            with suppress(ValueError, RecursionError):
                return json.dumps(damaged(json.loads(content), rng, target.words)).encode()[:most]
        return atheris.Mutate(content, most)

    if args.replay:
        return run(args.replay.read_bytes())
    corpus = args.keep / args.target
    corpus.mkdir(parents=True, exist_ok=True)
    for k, seed in enumerate(target.seeds):
        (corpus / f"seed-{k}").write_bytes(seed)
        run(seed)  # so that compiling does not count as a slow input
    flags = {
        "max_total_time": args.seconds,
        "artifact_prefix": f"{corpus}-",
        "max_len": 20_000,
        "timeout": 60,
        "rss_limit_mb": 3000,
        "print_final_stats": 1,
    }
    words = [*(f"-{name}={value}" for name, value in flags.items()), corpus, *args.folders]
    atheris.Setup([sys.argv[0], *map(str, words)], run, custom_mutator=mutate)
    return atheris.Fuzz()


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m scripts.fuzz", description=__doc__)
    parser.add_argument("target", choices=("settings", "snapshot", "reader"))
    parser.add_argument("folders", nargs="*", type=Path, help="more files to start from")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument(
        "--keep",
        type=Path,
        default=Path(tempfile.gettempdir(), "erpt-fuzz"),
        metavar="FOLDER",
        help="for the inputs that reach new code, and those that fail; default: %(default)s",
    )
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run this one input")
    return parser.parse_intermixed_args()


if __name__ == "__main__":
    main()
