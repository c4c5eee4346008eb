#pragma once

#include "nwb/part.hpp"
#include "validate/outline.hpp"

namespace nwbstim {

/// A group of components, in either layout, and the samples that it describes.
struct DescribedPart {
  std::string container;  ///< the path of the group
  const StoredObject* series = nullptr;
  SeriesPart part{};
  bool is_linked = false;
};

bool is_linked_description(const StoredObject& object);

/// What each description of the linked layout is for. It reports a link that leads nowhere, a part
/// that is outside its series, and samples that are described twice, be it by one of `nested`.
/// After the first two, `series` is null, because there are no samples to compare with.
std::vector<DescribedPart> check_linked(const Outline& outline,
                                        const std::vector<DescribedPart>& nested,
                                        Findings& findings);

}  // namespace nwbstim
