"""Compressed samples are inflated without HDF5 where that is possible, and are the same."""

import h5py
import numpy as np
import nwbstim
import pytest
from support.files import write_sweeps

SERIES = "stimulus/presentation/sweep"
VALUES = np.random.default_rng(1).integers(-30_000, 30_000, 1003)


@pytest.fixture
def store(tmp_path):
    path = write_sweeps(tmp_path / "cell.nwb", {"sweep": {"data": np.zeros(3)}})

    def replace_data(fill, **storage):
        with h5py.File(path, "r+") as file:
            del file[SERIES]["data"]
            data = file[SERIES].create_dataset("data", VALUES.shape, compression="gzip", **storage)
            data.attrs["unit"] = "amperes"
            fill(data)
        return nwbstim.read(path)[0]

    return replace_data


def write_all(data):
    data[:] = VALUES


def test_every_width_order_and_filter(store):
    for dtype in ["<f8", "<f4", "<i2", "<i4", ">f8", ">i2", "<i8"]:
        for filters in [{}, {"shuffle": True}, {"fletcher32": True}]:
            for chunk in [17, 1003]:
                series = store(write_all, dtype=dtype, chunks=(chunk,), **filters)
                assert series.recorded().values.tolist() == VALUES.tolist(), (dtype, filters, chunk)


def test_chunks_that_were_never_written_or_not_compressed(store):
    def fill(data):
        data[:100] = VALUES[:100]
        data.id.write_direct_chunk((100,), VALUES[100:200].astype("f8").tobytes(), filter_mask=1)

    values = store(fill, dtype="f8", chunks=(100,), fillvalue=7).recorded().values
    assert values.tolist() == [*VALUES[:200], *[7] * 803]


def test_a_chunk_with_a_wrong_checksum_is_an_error(store):
    def fill(data):
        write_all(data)
        _, stored = data.id.read_direct_chunk((100,))
        data.id.write_direct_chunk((100,), stored[:-1] + bytes([stored[-1] ^ 1]))

    with pytest.raises(nwbstim.InputError, match="cannot be read"):
        store(fill, dtype="f8", chunks=(100,)).recorded()
