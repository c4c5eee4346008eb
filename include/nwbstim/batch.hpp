#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

/// \file
/// Finds the NWB files in folders, and works on each in a process that may crash.

namespace nwbstim {

/// The named files, whatever they are called and even if they are missing or URLs, and in the place
/// of each folder the `.nwb` files at any depth below it, in natural order. Hidden files and
/// folders are passed over, and each file is listed once, however many links lead to it. A folder
/// that cannot be listed, or is an NWB file in Zarr form, is returned as it is, so that opening it
/// says why. Throws InputError if there is no file at all.
std::vector<std::filesystem::path> find_nwb_files(const std::vector<std::filesystem::path>& paths);

/// How many files `run_batch` works on at once, and when it gives up on one.
struct BatchOptions {
  /// Files at work at once; 0 for one per processor.
  unsigned jobs = 1;
  /// A task has hung if it goes this long without a call to HDF5. One that keeps reading may take
  /// as long as it needs.
  std::chrono::milliseconds patience = std::chrono::seconds(30);
  /// Whether the task may compute for longer than that, as inference does. It has then hung only if
  /// a single call to HDF5 takes that long.
  bool computes = false;
};

/// What became of one file.
struct BatchResult {
  std::filesystem::path path{};
  std::string output{};  ///< what the task returned
  /// Empty unless the task threw, crashed or hung. It starts with the name of the file.
  std::string failure{};
};

/// The work on one file. It returns bytes, because its result must travel between processes.
using BatchTask = std::function<std::string(const std::filesystem::path&)>;

/// Calls `task` for each file in a forked process of its own, since HDF5 serialises threads and a
/// damaged file can crash it. Calls `deliver` in this process, in the order of `files`, as soon as
/// each result is due. A task may take 1 GiB of memory, and four times the size of its file
/// besides. No other thread may be using nwbstim meanwhile. On Windows, which cannot fork, call
/// `program::start_workers_with` first.
void run_batch(const std::vector<std::filesystem::path>& files, const BatchOptions& options,
               const BatchTask& task, const std::function<void(const BatchResult&)>& deliver);

}  // namespace nwbstim
