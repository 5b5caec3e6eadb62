"""The caller's own numpy work gets its threads back after a solve."""

from threadpoolctl import threadpool_info, threadpool_limits

from xlrla.solver.cores import without_blas_threads


def threads():
    return {one["num_threads"] for one in threadpool_info() if "numpy" in one["filepath"]}


def test_threads_return_when_the_last_of_two_overlapping_searches_ends():
    with threadpool_limits(2):
        before, first, second = threads(), without_blas_threads(), without_blas_threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert threads() <= {1}  # On a Mac, numpy may use a library with no such setting.
        second.__exit__(None, None, None)
        assert threads() == before
