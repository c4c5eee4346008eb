#pragma once

#include <nwbstim/report.hpp>

/// \file
/// Edits of existing NWB files, and inference on many series.
///
/// Each edit is all or nothing, and leaves everything else in the file as it was. Each throws
/// InputError if the file is a URL, cannot be read or is not NWB 2. Each throws CheckError if no
/// series is selected, and throws as OutputFile does if the result cannot be written.

namespace nwbstim {

/// A function that is told how many items of how many are done. It may throw to stop the work.
using Progress = std::function<void(std::size_t done, std::size_t total)>;

/// Which series an edit changes, what it may replace, and where the result goes.
struct EditOptions {
  /// Where the edited file goes. If it is empty, the file is edited in place.
  std::filesystem::path output{};
  Selection selection{};
  bool overwrite = false;        ///< whether an `output` that exists is replaced
  bool replace = false;          ///< whether the components that a series has are replaced
  bool accept_mismatch = false;  ///< whether components that do not fit the samples are stored
  TypeCatalog types{};
  Progress progress{};
  /// Leaves each series as it is, and stores its components under /general with a link to it.
  /// Without this option, that is done only where they cannot be nested in the series.
  bool linked = false;
  /// Adds a TimeIntervals table with a row for each component. Later edits keep it up to date.
  bool intervals = false;
};

/// What an edit did to each selected series.
struct Edited {
  std::vector<SeriesReport> series{};  ///< those that were changed
  /// Those that were left alone, each with the reason among its notes, or else as its error.
  std::vector<Series> skipped{};
  std::vector<std::string> notes{};
};

/// Stores the components of a protocol in the selected series, and returns each series with its
/// fit. Sweep k of the protocol goes to the k-th series, and the only sweep of a protocol goes to
/// all. Each channel of a protocol goes to the series of one electrode or device in that way.
///
/// Throws CheckError, and writes nothing, if the counts or the units differ, if a series has other
/// components and `replace` is not set, or if a description does not match the samples and
/// `accept_mismatch` is not set. Throws InputError for a visual protocol, which has no samples.
Edited annotate(const std::filesystem::path& file, const Protocol& protocol,
                const EditOptions& options);

/// Recovers the components of each selected series from its samples, and stores them. A series is
/// skipped if it cannot be read, if no description fits it, or if it has components and `replace`
/// is not set. Throws CheckError if every series fails.
Edited annotate_inferred(const std::filesystem::path& file, const EditOptions& options);

/// What `label` changes. Whatever is absent stays, and an empty role or description removes it.
struct Label {
  std::optional<std::string> name{};
  std::optional<std::string> role{};
  std::optional<std::string> description{};
};

/// Labels the component of this name in each selected series, and skips the series that lack it.
/// "parent/child" names a component inside another. The waveform and the origin stay as they are.
///
/// Throws InputError if `label` changes nothing or gives an empty name, or if the component comes
/// from the recipe of a lab's type. Throws CheckError, and writes nothing, if no series has the
/// component, if one has the new name already, or if a later version of the format wrote the file.
Edited label(const std::filesystem::path& file, const std::string& component, const Label& label,
             const EditOptions& options);

/// Removes the components of the selected series, with their intervals, and gives each series its
/// core NWB type again. A series whose type belongs to another extension, and must hold components,
/// is skipped.
Edited strip(const std::filesystem::path& file, const EditOptions& options);

/// Infers the components of each series on several threads, and returns a report for each, in the
/// given order. The sweeps of a family are inferred together, as by `infer_family`. Nothing is
/// written. A series that cannot be read does not throw: its report has no components, and
/// `Series::error` gives the reason.
std::vector<SeriesReport> infer_series(const NwbFile& file, std::vector<Series> series,
                                       const Progress& progress = {});

/// Does the same for series that another library has read. `traces[i]` holds the samples of
/// `series[i]`.
std::vector<SeriesReport> infer_series(std::vector<Series> series, const std::vector<Trace>& traces,
                                       const Progress& progress = {});

/// Does the same for waveforms that belong to no NWB file. A trace in amperes counts as current
/// clamp, and one in volts as voltage clamp.
std::vector<SeriesReport> infer_series(const std::vector<Trace>& traces,
                                       const Progress& progress = {});

}  // namespace nwbstim
