import pytest

from femcore import blas


@pytest.fixture(autouse=True)
def one_blas_thread():
    """The matrices here are small, and spinning BLAS threads slow them badly on a busy machine."""
    with blas.single_threaded():
        yield
