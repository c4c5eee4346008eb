#pragma once

#include <nwbstim/nwb_file.hpp>

/// \file
/// Series and types as text for people, and as JSON or a protocol for programs.

namespace nwbstim {

/// A series, with the fit of its components if they were compared with its samples.
struct SeriesReport {
  Series series{};
  std::optional<Fit> fit{};
  double sampled_fraction = 0;  ///< see Inference
};

/// Returns the series with the fit of its components, for which it reads the samples. There is no
/// fit if it has no components. If the comparison fails, this does not throw, and the last of the
/// series' notes gives the reason.
SeriesReport with_fit(const NwbFile& file, Series series);

/// Returns the components as an aligned tree, with prefixes on the units, that is safe for a
/// terminal. A family of sweeps is one block. A series that has an error is left out.
std::string to_text(const std::vector<SeriesReport>& reports,
                    const std::vector<VisualProtocol>& visual = {});

/// Returns a JSON object with the list "series", and "visual_protocols" if there are any. Its
/// numbers are in SI, and read back exactly.
std::string to_json(const std::vector<SeriesReport>& reports,
                    const std::vector<VisualProtocol>& visual = {});

/// Returns the protocol that would create those of the series that have components.
Protocol to_protocol(const std::vector<SeriesReport>& reports);

/// Returns a text with a line for each type.
std::string list_types(const TypeCatalog& types);

/// Returns a text with the type's meaning and its parameters.
std::string describe(const ComponentType& type);

/// Returns the reference page for the types, in Markdown.
std::string types_markdown(const TypeCatalog& types);

}  // namespace nwbstim
