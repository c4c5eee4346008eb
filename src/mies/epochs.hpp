#pragma once

#include <map>
#include <nwbstim/nwb_file.hpp>

#include "hdf5/hdf5.hpp"

/// The structure that MIES, the Allen Institute's program for acquisition, records for a sweep.
namespace nwbstim::mies {

/// The test pulse that MIES inserts, or one epoch of a stimulus set. Times are in seconds from the
/// first sample.
struct Epoch {
  double begin = 0;
  double end = 0;
  bool is_test_pulse = false;
  std::string name{};  ///< "test pulse", "pulse train E0"
};

/// From tags such as "Type=Epoch;EpochType=Ramp;Epoch=1;". Nothing for what is neither of the two.
std::optional<Epoch> tagged_epoch(double begin, double end, std::string_view tags, double level);

/// From the notebook's entry `Epochs`, whose rows are "begin,end,tags,level,:".
std::vector<Epoch> parse_epochs(std::string_view entry);

/// From the notebook's entry `Stim Wave Note`, for a stimulus set that starts at `onset`.
std::vector<Epoch> parse_wave_note(std::string_view note, double onset);

/// The epochs in /intervals/epochs, by the series that they refer to. Their times are those of the
/// session.
std::map<h5::Address, std::vector<Epoch>> read_epoch_table(const h5::Object& root);

}  // namespace nwbstim::mies
