"""Our PSNR beside the tables of Acharya 2018: `python -m benchmarks.acharya PICTURE_FOLDER`.

acharya_tables.csv holds its Tables 2.2, 3.2, 3.3, 4.5, 4.6, 5.3, 5.4, 6.3 and 6.4. A factor of 2 is
its 4:1 ratio, and 4 its 16:1.
"""

import csv
import sys
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import goldpel
from goldpel.cli.listing import columns
from goldpel.quality.baselines import BASELINES

AS_IN_THE_THESIS = {"border": "zero", "statistics": "same"}


def published(factor: int) -> dict[str, dict[str, float]]:
    with Path(__file__).with_name("acharya_tables.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row.pop("factor")) == factor]
    return {row.pop("method"): {name: float(psnr) for name, psnr in row.items()} for row in rows}


def thesis_form(method: str) -> str:
    if method in BASELINES:
        return method
    options = {option["name"] for option in goldpel.methods(f"scale={method}")[0]["options"]}
    chosen = (f":{name}={value}" for name, value in AS_IN_THE_THESIS.items() if name in options)
    return f"scale={method}{''.join(chosen)}"


def measured(methods: list[str], folder: Path, factor: int = 2) -> list[dict[str, float]]:
    pictures = {name: folder / f"{name}.png" for name in published(factor)["lanczos3"]}
    results = goldpel.score(methods, pictures, factor=factor)["methods"]
    return [{name: score["psnr"] for name, score in r["inputs"].items()} for r in results]


def as_trained_in_the_thesis(folder: Path) -> str:
    with TemporaryDirectory() as scratch:
        result = goldpel.train("lflann", folder / "lena.png", Path(scratch, "w.json"), rule="lms")
    return f"scale=lflann:weights={' '.join(map(str, result['weights']))}"


def main(folder: Path) -> None:
    trained = {"lflann": as_trained_in_the_thesis(folder)}
    for factor in (2, 4):
        tables = published(factor)
        alike = measured([trained.get(m) or thesis_form(m) for m in tables], folder, factor)
        defaults = measured(list(tables), folder, factor)
        rows = [[f"{factor**2}:1", "thesis", "as the thesis", "largest gap", "our defaults"]]
        for (method, table), ours, default in zip(tables.items(), alike, defaults, strict=True):
            gap = max((ours[name] - table[name] for name in table), key=abs)
            means = [f"{fmean(scores.values()):.3f}" for scores in (table, ours, default)]
            rows.append([method, *means[:2], f"{gap:+.3f}", means[2]])
        print(columns(rows), end="\n\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
