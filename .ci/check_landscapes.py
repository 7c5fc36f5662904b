"""Check the reader on seven published landscapes, which are not part of this repository.

Usage: python .ci/check_landscapes.py FOLDER. The expected values come from an independent
script. The measurements are those of Weinreich et al. 2006 and Tan et al. 2011, Lozovsky
et al. 2009, Mira et al. 2015, gpseer's PfCRT example, Westmann et al. 2024, Wu et al. 2016
and Poelwijk et al. 2019.
"""

import math
import sys
import warnings
from pathlib import Path

import adaptwalk as aw

# file: fitness column, (genotypes, peaks, strict peaks), start, mean length, likeliest end
EXPECTED = {
    "Weinreich2006Tan2011.csv": ("Cefotaxime", (32, 1, 1), "00000", 5.00829891, "11111", 1),
    "Lozovsky2009Jiang2013.csv": ("falciparum", (16, 2, 2), "0000", 1.79410075, "1000", 0.73895924),
    "Mira2015.csv": ("CTT", (16, 5, 5), "0000", 1.48826943, "0100", 0.438862),
    "pfcrt-raw-data.csv": (None, (76, 10, 10), "MNTAESIR", 3.24338485, "METSENTR", 0.74779495),
    "Westmann2024.csv": (None, (17765, 2094, 2092), "AAAAACAA", 1.4108522, "AAAGACAA", 1),
    "Wu2016_GB1.csv": (None, (149361, 198, 182), "VDGV", 4.16747672, "IWGF", 0.48006538),
    "41467_2019_12130_MOESM7_ESM.xlsx": (
        "combined", (8192, 75, 75), "1010101010101", 5.83387935, "1011101101111", 0.26260601,
    ),
}  # fmt: skip


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", aw.DataWarning)
    read = []
    for file, (fitness, counts, start, mean, end, chance) in EXPECTED.items():
        landscape = aw.read_landscape(folder / file, fitness=fitness)
        exact = landscape.solve(start)
        assert (len(landscape), len(landscape.peaks), len(landscape.strict_peaks)) == counts, file
        assert math.isclose(exact.mean_length, mean, abs_tol=1e-8), file
        assert next(iter(exact.endpoints)) == end, file
        assert math.isclose(exact.endpoints[end], chance, abs_tol=1e-8), file
        print(f"ok {file}")
        read.append(landscape)
    weinreich, lozovsky, *_, poelwijk = read
    assert weinreich.count_paths("00000", "11111") == 20
    assert lozovsky.count_paths("0000", "1111") == 16
    assert math.isclose(lozovsky.solve("0000", "random").mean_length, 3.19444444, abs_tol=1e-8)
    assert "0000000000000" in poelwijk.peaks


if __name__ == "__main__":
    main(Path(sys.argv[1]))
