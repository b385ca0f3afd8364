from benchmarks.pretrade import in_process, over_http

print("| Work | Measured | Target |\n|---|---|---|")
for rows in (in_process.rows, over_http.rows):
    for row in rows():
        print(f"| {' | '.join(row)} |", flush=True)
