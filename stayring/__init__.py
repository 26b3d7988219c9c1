"""The project: settings, pages, the API, the command, operations, backups and the demo."""

import gc
import os

# This must be set before numpy loads. No matrix here is large, and idle threads would spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# By default the collector would search loaded code and a file's records again and again.
gc.set_threshold(50_000)
