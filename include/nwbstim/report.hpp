#pragma once

#include <nwbstim/nwb_file.hpp>

/// Series and types as text for people, and as JSON or a protocol for programs.
namespace nwbstim {

struct SeriesReport {
  Series series{};
  std::optional<Fit> fit{};
  double sampled_fraction = 0;  ///< see Inference
};

/// The series with the fit of its components, where it has any that can be rendered.
SeriesReport with_fit(const NwbFile& file, Series series);

/// An aligned tree in human units, safe for a terminal. A family of sweeps is one block.
std::string to_text(const std::vector<SeriesReport>& reports,
                    const std::vector<VisualProtocol>& visual = {});

/// `{"series": [...]}` in SI, with numbers that read back exactly.
std::string to_json(const std::vector<SeriesReport>& reports,
                    const std::vector<VisualProtocol>& visual = {});

/// The protocol that would create the series that have components.
Protocol to_protocol(const std::vector<SeriesReport>& reports);

/// A line for each type.
std::string list_types(const TypeCatalog& types);

/// The type's meaning and its parameters.
std::string describe(const ComponentType& type);

/// The reference page for the types, in Markdown.
std::string types_markdown(const TypeCatalog& types);

}  // namespace nwbstim
