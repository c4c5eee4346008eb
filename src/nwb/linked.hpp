#pragma once

#include "hdf5/hdf5.hpp"
#include "nwb/part.hpp"

/// Where components are stored. In the nested layout a series holds its own. In the linked layout
/// they are in one group under /general, and each set has a link to its series.
namespace nwbstim {

inline const std::string components_group = "stimulus_components";
inline const std::string descriptions_path = "/general/" + components_group;
inline const std::string series_link = "series";

/// What a LinkedStimulusComponents group says that it describes.
struct LinkedDescription {
  std::string path;                     ///< of the group
  std::optional<h5::Address> series{};  ///< nothing if the link leads to no group of this file
  std::string series_path{};
  /// Each is -1 where the attribute is there, but is no whole number from 0 on.
  std::optional<std::int64_t> first_sample{}, n_samples{}, column{};
  h5::Address address = 0;  ///< of the group

  /// It may lie outside the series.
  [[nodiscard]] SeriesPart part_of(const DataShape& shape) const;
};

LinkedDescription read_linked_description(const h5::Object& group);

/// Gives a LinkedStimulusComponents group its link, and the attributes of a part.
void write_linked_description(const h5::Object& group, const std::string& series_path,
                              const SeriesPart& part);

}  // namespace nwbstim
