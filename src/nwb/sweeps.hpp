#pragma once

#include "nwb/contents.hpp"

/// From the series of a file to its sweeps. A series is one sweep, unless the table of recordings
/// or a linked description divides it, or it has several columns.
namespace nwbstim {

struct StoredSweep {
  Series series;
  const NwbFile::Contents::Found* found = nullptr;
  /// The paths of the groups that hold its components, or that new ones would replace.
  std::vector<std::string> descriptions{};
  bool is_nested_name_taken = false;  ///< whether its series has a member `stimulus_components`
};

enum class Purpose {
  /// Whatever has components is a sweep, so that all that was stored can be seen and stripped.
  read,
  /// Templates are left out unless they are named. A series that the table of recordings divides
  /// gives its ranges, even if it has been described as a whole.
  annotate,
};

/// Templates were not presented, so they are no sweeps. A pattern takes them if it names their
/// folder, or matches nothing else. Without one, those that have components can be read.
bool takes_templates(const Selection& selection, Purpose purpose, bool has_others);

/// The selected sweeps, in order. One that cannot be read has an error.
std::vector<StoredSweep> select_sweeps(const NwbFile::Contents& contents,
                                       const Selection& selection, Purpose purpose);

/// The same, but throws CheckError, with what the file does hold, if there is none.
std::vector<StoredSweep> require_sweeps(const NwbFile::Contents& contents,
                                        const Selection& selection, Purpose purpose);

SeriesPart part_of(const Series& sweep);

/// The components in a group. Throws InputError with the first problem.
Stimulus require_components(const NwbFile::Contents& contents, const h5::Object& container,
                            std::string_view unit, bool is_linked = false);

/// One sweep of a series, before anything but the shape of its data is read.
struct SweepPlace {
  SeriesPart part{};
  std::string suffix{};       ///< after the name of the series, such as "_sweep_3"
  bool has_siblings = false;  ///< whether it is one of several ranges
  std::vector<std::string> descriptions{};
  /// Whether the descriptions are those of the whole series, of which this is only a range.
  bool is_superseded = false;
  const RecordingRow* row = nullptr;
  std::vector<std::string> notes{};
};

std::vector<SweepPlace> divide_series(const NwbFile::Contents& contents,
                                      const NwbFile::Contents::Found& found, Purpose purpose);

/// The same for data of a known shape. It reads no file.
std::vector<SweepPlace> divide_series(const NwbFile::Contents::Found& found, const DataShape& shape,
                                      Purpose purpose);

StoredSweep read_sweep(const NwbFile::Contents& contents, const NwbFile::Contents::Found& found,
                       const SweepPlace& place);

}  // namespace nwbstim
