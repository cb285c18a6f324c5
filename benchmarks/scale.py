"""Ten times the stored analyses, designs or records. Name any of database and memory."""

import json
from statistics import median

from benchmarks.common import five_span, many_records, new_database, run_parts, run_study

# Rows are the same size whatever the record, and half a second of it fills the database quickly.
BRIEF_RECORDS = ", ".join(f'{{file = "type2-ground2-{n}", start = 5, end = 5.5}}' for n in (1, 2, 3))


def database() -> None:
    """A new optimisation among a million analyses, beside one among 100,000."""
    for engine in ("sqlite", "postgresql"):
        with new_database(engine) as small, new_database(engine) as large:
            for db, analyses in ((small, 100_000), (large, 1_000_000)):
                fill = ("--designs", -(-analyses // 3), "--set", f"motions.records=[{BRIEF_RECORDS}]")
                run_study("sample", five_span(), *fill, "--db", db)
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


def memory() -> None:
    def megabytes(verb: str, records: int, *flags: object) -> float:
        tables = [
            "{" + ", ".join(f"{key} = {json.dumps(value)}" for key, value in entry.items()) + "}"
            for entry in many_records(records)
        ]
        suite = ("--set", f"motions.records=[{', '.join(tables)}]") if records else ()
        with new_database() as db:
            return run_study(verb, five_span(), *suite, *flags, "--jobs", 1, "--db", db).megabytes

    pairs = {
        "sample, 10,000 and 100,000 designs": [
            megabytes("sample", 0, "--designs", n) for n in (10**4, 10**5)
        ],
        "sample of 2,000, 4 and 40 records": [megabytes("sample", n, "--designs", 2000) for n in (4, 40)],
        "optimize, 4 and 40 records": [megabytes("optimize", n) for n in (4, 40)],
    }
    for label, (few, many) in pairs.items():
        print(f"{label}: {few:.0f} and {many:.0f} MB, {many / few:.2f} times")


if __name__ == "__main__":
    run_parts(database, memory)
