import os

# Before numpy loads. No matrix here is large, and its idle threads would spin at every start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
