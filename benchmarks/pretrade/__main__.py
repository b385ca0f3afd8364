import argparse
from itertools import chain

from benchmarks import pretrade
from benchmarks.pretrade import in_process, over_http

parser = argparse.ArgumentParser(description=pretrade.__doc__)
parser.add_argument("--postgres", action="store_true")
postgres = parser.parse_args().postgres

print("| Work | Measured | Target |\n|---|---|---|")
for row in chain(() if postgres else in_process.rows(), over_http.rows(postgres=postgres)):
    print(f"| {' | '.join(row)} |", flush=True)
