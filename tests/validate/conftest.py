import shutil

import h5py
import pytest

from validate import sample_files


@pytest.fixture(scope="session")
def sound_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("validate") / "sound.nwb"
    return sample_files.add_rig(sample_files.write(path, *sample_files.KINDS))


@pytest.fixture
def edited(sound_file, tmp_path):
    """Gives a copy of a file, by default the sound one, with an edit made by h5py."""

    def edit_copy(edit, source=sound_file):
        path = shutil.copyfile(source, tmp_path / "edited.nwb")
        with h5py.File(path, "r+") as file:
            edit(file)
        return path

    return edit_copy
