"""One-token changes to the shipped programs: each must be violated or proved.

python benchmarks/proof_mutants.py --count 1000 > mutants.txt
"""

import argparse
import random
import re
import tempfile
import time
from collections import Counter
from pathlib import Path

from plcloop.bench import load_bench
from plcloop.campaign.scale.processes import cores, start_pool
from plcloop.campaign.target import Target
from plcloop.errors import InputError
from plcloop.prove.prover import prove

CONFIGS = Path(__file__).parent.parent / "configs"
SWAPS = {"AND": ["OR"], "OR": ["AND"], "XOR": ["OR", "AND"], "NOT": [""], "=": ["<>"], "<>": ["="]}
SWAPS |= {"TRUE": ["FALSE"], "FALSE": ["TRUE"], "TON": ["TOF"], "TOF": ["TON"]}
TOKEN = re.compile(
    r"\(\*.*?\*\)|//[^\n]*|\bVAR\w*\b.*?\bEND_VAR\b|T#(\d+)(\w+)|:=|=>|<>|=|[A-Za-z_][\w.]*",
    re.DOTALL,
)
OPERAND_ENDS = re.compile(r"\s*([;,)]|(AND|OR|XOR|THEN)\b)")


def changes(text):
    """Each as the span of a token, and what takes its place."""
    for token in TOKEN.finditer(text):
        word = token[0]
        if token[1]:
            options = [f"T#{int(token[1]) * 10}{token[2]}", f"T#0{token[2]}"]
        elif word in SWAPS:
            options = SWAPS[word]
        elif re.fullmatch(r"(?!END_)\w[\w.]*", word) and OPERAND_ENDS.match(text, token.end()):
            options = ["TRUE", "FALSE", f"NOT {word}"]
        else:
            continue
        yield from ((token.span(), option) for option in options)


def mutants(rng):
    """From each bench in turn, so that any number of them covers all programs alike."""
    queues = []
    for bench in sorted(CONFIGS.glob("*.toml")):
        program = bench.parent / load_bench(bench).table.plc.program[0]
        text = program.read_text(encoding="utf-8")
        found = list(changes(text))
        queues.append((bench, program, text, rng.sample(found, len(found))))
    while queues := [one for one in queues if one[3]]:
        for bench, program, text, waiting in queues:
            (start, end), new = waiting.pop()
            changed = text[:start] + new + text[end:]
            line = text.count("\n", 0, start)
            shown = " ".join(changed.splitlines()[line].split())
            yield bench, changed, f"{program.name}:{line + 1} [{text[start:end]} -> {new}] {shown}"


def judge(bench, text, change, seconds):
    """The proof's status and a line about it. None if the mutant does not compile."""
    began = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "mutant.st").write_text(text, encoding="utf-8")
        try:
            proof, checks = prove(Target(bench, (path,)), seconds)
        except InputError:
            return None
    why, took = checks[0].id if checks else proof.reason, time.process_time() - began
    return proof.status, f"{proof.status}\t{took:.1f} s\t{bench.stem}\t{change}\t{why}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=120, help="for each mutant, on one core")
    parser.add_argument("--benches", default="", help="a regular expression for their names")
    parser.add_argument("--jobs", type=int, default=cores())
    options = parser.parse_args()
    chosen = (one for one in mutants(random.Random(1)) if re.search(options.benches, one[0].stem))
    counts = Counter()
    with start_pool(options.jobs) as pool:
        for future in [pool.submit(judge, *one, options.seconds) for one in chosen]:
            if judged := future.result():
                counts[judged[0]] += 1
                print(judged[1], flush=True)
            if counts.total() == options.count:
                break
        pool.shutdown(cancel_futures=True)
    print(f"{counts.total()} mutants: {dict(counts)}")


if __name__ == "__main__":
    main()
