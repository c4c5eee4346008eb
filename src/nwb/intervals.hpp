#pragma once

#include <nwbstim/nwb_file.hpp>

#include "hdf5/hdf5.hpp"

/// A plain TimeIntervals table with a row for each component, for tools that know nothing of this
/// extension. It is derived from the components, and nwbstim never reads its rows.
namespace nwbstim {

inline const std::string intervals_path = "/intervals/stimulus_components";

struct ComponentInterval {
  double start_time = 0;  ///< in the session
  double stop_time = 0;
  std::string name{}, type{}, role{};
  std::string parent{};  ///< the names of the components that hold it, with "/" between them
  std::string sweep{};
  h5::Data::Stretch samples{};
};

/// The part of each component that was played, in order of time.
std::vector<ComponentInterval> component_intervals(const NwbFile& file);

/// Whether the file has the table as `write_intervals` wrote it. With a column that someone has
/// added, it is no longer ours to replace.
bool has_own_intervals(const h5::Object& root);

void write_intervals(const h5::Object& root, const std::vector<ComponentInterval>& rows);

void remove_intervals(const h5::Object& root);

}  // namespace nwbstim
