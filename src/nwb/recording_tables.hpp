#pragma once

#include <map>

#include "hdf5/hdf5.hpp"

namespace nwbstim {

/// NWB's tables of intracellular recordings, which say what belongs together in a new file.
class RecordingTables {
 public:
  /// A patch-clamp series. A stimulus and a response with one sweep number and one electrode are
  /// one recording.
  struct Entry {
    h5::Address series = 0;
    std::int64_t n_samples = 0;
    std::uint64_t sweep_number = 0;
    h5::Address electrode = 0;
  };

  /// Sweeps are added in order, each with its stimuli first. These throw InputError if the series
  /// is too long for the table.
  void add_stimulus(const Entry& entry);
  void add_response(const Entry& entry);
  /// The sweeps that follow are one run of this protocol. With runs, the tables of simultaneous
  /// and of sequential recordings are written too.
  void begin_run(std::string protocol_name);

  /// Writes nothing if no series was added.
  void write(const h5::Object& root) const;

 private:
  struct Row {
    std::uint64_t sweep_number = 0;
    h5::Address electrode = 0;
    std::optional<h5::Data::Stretch> stimulus{};
    std::optional<h5::Data::Stretch> response{};
  };

  std::vector<Entry> entries_;
  std::vector<Row> rows_;
  /// The name of each run, by its first row.
  std::map<std::size_t, std::string> runs_;
};

}  // namespace nwbstim
