"""The script that an engineer would write in place of rcfit: the yardstick for speed.

    python benchmarks/plain_script.py SERIES_FOLDER OUTPUT_FOLDER

It reads clean files only, and gives no intervals, flags or workbook.
"""

import sys
from pathlib import Path

import lmfit
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import weasyprint


def richard(d: np.ndarray, K: float, Kp: float, R0: float, N: float) -> np.ndarray:
    return (K - Kp) * d / (1 + np.abs((K - Kp) * d / R0) ** N) ** (1 / N) + Kp * d


def fit(path: Path, K: float | None, image: Path) -> dict[str, float]:
    """With no K given, it is fitted. Of a cyclic test, the farthest readings so far are fitted."""
    load, d = pd.read_csv(path).to_numpy().T
    if d.min() < -0.1 * d.max():
        is_farthest = (d == np.maximum.accumulate(d)) & (d >= 0)
        load, d = load[is_farthest], d[is_farthest]
    slope = K or 10 * load.max() / d.max()
    start = lmfit.create_params(
        K={"value": slope, "vary": K is None},
        Kp=0.02 * slope,
        R0={"value": 0.7 * load.max(), "min": 0},
        N={"value": 1.5, "min": 0.1},
    )
    result = lmfit.Model(richard).fit(load, start, d=d)
    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6.8, 4.2), height_ratios=(3, 1))
    top.plot(d, load, ".", markersize=2, label="Readings")
    top.plot(d, result.best_fit, label="Richard curve")
    top.set_ylabel("Load (kip)")
    top.legend(loc="lower right")
    bottom.plot(d, load - result.best_fit, ".", markersize=2)
    bottom.set(xlabel="Deformation (in)", ylabel="Residual (kip)")
    figure.savefig(image, dpi=150)
    plt.close(figure)
    return dict(result.best_values)


def main(series: Path, output: Path) -> None:
    plt.switch_backend("agg")
    output.mkdir(exist_ok=True)
    rows, sheets = [], []
    for row in pd.read_csv(series / "specimens.csv").to_dict("records"):
        K = 180_000 * (row["angle_thickness"] / row["gage"]) ** 3 if "gage" in row else None
        rows.append(row | fit(series / row["file"], K, output / f"{row['specimen']}.png"))
        sheets.append(
            f'<h2 style="break-before: page">{row["specimen"]}</h2>'
            f'<img src="{row["specimen"]}.png" style="width: 100%">'
            + pd.DataFrame(rows[-1:]).round(2).to_html(index=False)
        )
    parameters = pd.DataFrame(rows)
    sizes = [name for name in ("angle_thickness", "gage", "group") if name in parameters]
    means = parameters.groupby(sizes)[["K", "Kp", "R0", "N"]].mean()
    parameters.to_csv(output / "parameters.csv", index=False)
    means.to_csv(output / "recommended.csv")
    html = "<h1>Report</h1>" + means.round(2).to_html() + "".join(sheets)
    weasyprint.HTML(string=html, base_url=f"{output}/").write_pdf(output / "report.pdf")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
