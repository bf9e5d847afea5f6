"""A large sparse matrix cut into slabs of rows, so that threads can build and multiply it."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np
from scipy import sparse

from fem.model import Array

T = TypeVar("T")
R = TypeVar("R")
MOST_THREADS = 8  # a sparse product is bound by memory beyond this


def thread_count() -> int:
    """The cores that this process may use, or OMP_NUM_THREADS if that is fewer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, MOST_THREADS, int(asked) if asked.isdigit() else cores))


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_count())


def in_threads(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """Map in order. numpy and scipy.sparse release the interpreter lock, so the cores share the work."""
    return list(_pool(os.getpid()).map(function, items))  # a forked child needs threads of its own


@dataclass(frozen=True, eq=False)
class SlabMatrix:
    """A square matrix of node blocks: `slabs[i]` holds the rows `rows[i]`."""

    slabs: tuple[sparse.bsr_array, ...]
    rows: tuple[slice, ...]

    def __matmul__(self, vector: Array) -> Array:
        product = np.empty(len(vector))

        def multiply(i: int) -> None:
            product[self.rows[i]] = self.slabs[i] @ vector

        in_threads(multiply, range(len(self.slabs)))
        return product

    def diagonal_blocks(self) -> Array:
        blocks = []
        for slab, rows in zip(self.slabs, self.rows, strict=True):
            nodes = rows.start // slab.blocksize[0] + np.arange(len(slab.indptr) - 1)
            blocks.append(slab.data[slab.indices == np.repeat(nodes, np.diff(slab.indptr))])
        return np.concatenate(blocks)

    def tocsr(self) -> sparse.csr_array:
        return sparse.vstack([slab.tocsr() for slab in self.slabs], format="csr")
