"""Draw the README's picture: python scripts/readme_picture.py"""

from pathlib import Path

from matplotlib import pyplot

import groverkit as gk

TARGET = Path(__file__).parents[1] / "docs" / "images" / "search.png"


def main() -> None:
    search = gk.Grover(gk.expression("~a & b & c"))
    figure, (left, right) = pyplot.subplots(
        1, 2, figsize=(12.6, 4), width_ratios=(1.2, 1), layout="constrained"
    )
    gk.plots.amplitudes(search, ax=left)
    gk.plots.counts(gk.run(search, "fake_fez", seed=1), ax=right)
    TARGET.parent.mkdir(exist_ok=True)
    print(gk.plots.save(figure, TARGET, dpi=110))


if __name__ == "__main__":
    main()
