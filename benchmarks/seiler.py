"""PSNR over iterations, with Seiler's parameters: `python -m benchmarks.seiler PLOT.svg`."""

import sys

from matplotlib import rcParams
from matplotlib.figure import Figure

import goldpel
from benchmarks.material import data_files

PAPER = "conceal=fse:block_size=16:support=16:transform=64:rho=0.8:preference=0"
ITERATIONS = [2, 3, 5, 8, 15, 25, 50, 100, 250, 500]
COMPENSATIONS = {"none": ":", "0.2": "--", "full": "-"}


def main() -> None:
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "goldpel"})
    figure = Figure(figsize=(9, 3), layout="constrained")
    for axes, name in zip(figure.subplots(1, 3), ("lena", "peppers", "mandrill"), strict=True):
        for compensation, style in COMPENSATIONS.items():
            methods = [f"{PAPER}:compensation={compensation}:iterations={n}" for n in ITERATIONS]
            scored = goldpel.score(methods, data_files(f"images/{name}.png"))["methods"]
            scores = [method["mean"]["psnr"] for method in scored]
            print(name, compensation, *(f"{score:.2f}" for score in scores))
            axes.semilogx(ITERATIONS, scores, style, label=f"compensation={compensation}")
        axes.set(title=name.title(), xlabel="iterations", ylim=(max(scores) - 5, max(scores) + 0.7))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("PSNR over the lost pixels, dB")
    figure.axes[0].legend(loc="lower right", fontsize="small")
    figure.savefig(sys.argv[1], metadata={"Date": None})


if __name__ == "__main__":
    main()
