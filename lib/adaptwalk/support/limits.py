"""Every limit on size. `docs/limits.md` explains them, and a test keeps the two alike."""

L = 10**12
HYPERCUBE_L = 10**4
BLOCKS = 10**4
WALKS = 10**12
WORKERS = 1024
STEP = 10**6
TRAJECTORY_POINTS = 10**7
SOLVER_TAIL_INDEX = 1000
SOLVER_STEEPNESS = 50

GENOTYPES = 2**23
LETTERS = 2**30
ALPHABET = 255
NEIGHBOUR_PAIRS = 2**28
FILE_BYTES = 2**30
PATHS = 10**4
