#pragma once

#include <nwbstim/report.hpp>

/// Edits of existing files. Each is all or nothing, and leaves everything else in the file as it
/// was.
namespace nwbstim {

/// Is told how many series of how many are done.
using Progress = std::function<void(std::size_t done, std::size_t total)>;

struct EditOptions {
  /// Where the edited file goes. Empty: in place.
  std::filesystem::path output{};
  Selection selection{};
  bool overwrite = false;        ///< an `output` that exists
  bool replace = false;          ///< components that a series has already
  bool accept_mismatch = false;  ///< a protocol that does not describe the samples
  TypeCatalog types{};
  Progress progress{};
  /// Leaves each series as it is, and stores its components under /general with a link to it.
  /// Without this option, that is done only where they cannot be nested in the series.
  bool linked = false;
  /// Adds a TimeIntervals table with a row for each component. Later edits keep it up to date.
  bool intervals = false;
};

struct Edited {
  std::vector<SeriesReport> series{};  ///< those that were changed
  /// Those that were left alone, each with the reason among its notes, or else as its error.
  std::vector<Series> skipped{};
  std::vector<std::string> notes{};
};

/// Gives sweep k of the protocol to the k-th selected series, or its only sweep to all. Each
/// channel of a protocol goes to the series of one electrode or device in that way. Throws
/// CheckError, and writes nothing, if the counts differ or a description does not match the
/// samples.
Edited annotate(const std::filesystem::path& file, const Protocol& protocol,
                const EditOptions& options);

/// Recovers the components of each selected series from its samples, and stores them.
Edited annotate_inferred(const std::filesystem::path& file, const EditOptions& options);

/// What `label` changes. Whatever is absent stays, and an empty role or description removes it.
struct Label {
  std::optional<std::string> name{};
  std::optional<std::string> role{};
  std::optional<std::string> description{};
};

/// Labels the component of this name in each selected series. "parent/child" names one inside
/// another. The waveform and the origin stay as they are. Throws CheckError, and writes nothing, if
/// no series has the component or one has the new name already.
Edited label(const std::filesystem::path& file, const std::string& component, const Label& label,
             const EditOptions& options);

/// Removes components with their intervals, and gives each series its core type again.
Edited strip(const std::filesystem::path& file, const EditOptions& options);

/// Infers the components of each series, on all cores. The sweeps of a family are inferred
/// together, as by `infer_family`. A series that cannot be read has an error.
std::vector<SeriesReport> infer_series(const NwbFile& file, std::vector<Series> series,
                                       const Progress& progress = {});

/// The same for series that another library has read, with one trace for each.
std::vector<SeriesReport> infer_series(std::vector<Series> series, const std::vector<Trace>& traces,
                                       const Progress& progress = {});

/// The same for waveforms that come from elsewhere.
std::vector<SeriesReport> infer_series(const std::vector<Trace>& traces,
                                       const Progress& progress = {});

}  // namespace nwbstim
