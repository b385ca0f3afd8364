import argparse
from itertools import chain

from benchmarks import pretrade
from benchmarks.pretrade import in_process, large_book, over_http

parser = argparse.ArgumentParser(description=pretrade.__doc__)
parser.add_argument("--postgres", action="store_true")
parser.add_argument("--small", action="store_true", help="over HTTP, leave out the tenfold book")
parser.add_argument("parts", nargs="*", help="in_process, over_http or large_book. Without any, all.")
arguments = parser.parse_args()
parts = {"over_http": over_http.rows(postgres=arguments.postgres, small=arguments.small)}
if not arguments.postgres:
    parts = {"in_process": in_process.rows(), **parts, "large_book": large_book.rows()}
if unknown := set(arguments.parts) - parts.keys():
    parser.error(f"there is no part {unknown.pop()}")

print("| Work | Measured | Target |\n|---|---|---|")
for row in chain.from_iterable(parts[name] for name in arguments.parts or parts):
    print(f"| {' | '.join(row)} |", flush=True)
