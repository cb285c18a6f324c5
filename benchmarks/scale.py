"""A new optimisation in a database of a million analyses, beside one in a database of 100,000."""

from statistics import median

from benchmarks.common import five_span, new_database, run_study

# Rows are the same size whatever the record, and half a second of it fills the database quickly.
BRIEF_RECORDS = ", ".join(f'{{file = "type2-ground2-{n}", start = 5, end = 5.5}}' for n in (1, 2, 3))


def main() -> None:
    for engine in ("sqlite", "postgresql"):
        with new_database(engine) as small, new_database(engine) as large:
            for database, analyses in ((small, 100_000), (large, 1_000_000)):
                fill = ("--designs", -(-analyses // 3), "--set", f"motions.records=[{BRIEF_RECORDS}]")
                run_study("sample", five_span(), *fill, "--db", database)
            pairs = [
                [
                    run_study("optimize", five_span(), "--seed", seed, "--jobs", 1, "--db", db)
                    for db in (small, large)
                ]
                for seed in (1, 3, 5)
            ]
        ratio = median(many.seconds / few.seconds for few, many in pairs)
        few_megabytes, many_megabytes = (
            max(run.megabytes for run in runs) for runs in zip(*pairs, strict=True)
        )
        print(
            f"{engine}: {ratio:.2f} times the time; {few_megabytes:.0f} MB and {many_megabytes:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
