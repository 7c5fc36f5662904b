"""Settings shared by the unit tests and nbval."""

import os

from hypothesis import settings

# A progress bar appears only on a slow machine, and nbval would count it as changed output.
os.environ["TQDM_DISABLE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
