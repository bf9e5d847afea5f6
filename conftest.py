import os

# As the command does, and before numpy loads: the BLAS's threads would only spin beside those of the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
