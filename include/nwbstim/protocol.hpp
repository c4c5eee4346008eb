#pragma once

#include <filesystem>
#include <map>
#include <nwbstim/stimulus.hpp>
#include <nwbstim/visual.hpp>

namespace nwbstim {

/// Which NWB type holds a stimulus.
enum class SeriesKind { unspecified, current_clamp, voltage_clamp, optogenetic, time_series };

/// One series that a protocol describes.
struct Sweep {
  std::string name{};  ///< of the protocol; it becomes `stimulus_description`
  std::string description{};
  SeriesKind kind = SeriesKind::unspecified;
  Stimulus stimulus{};
  Hertz rate{};                            ///< 0 if it is not given
  Seconds duration{};                      ///< 0 if it is not given
  std::string series{};                    ///< the name of the series; by default sweep_001, …
  std::optional<Seconds> starting_time{};  ///< in the session; by default when the one before ends
  std::string site{};                      ///< where light falls
  double wavelength = 0;                   ///< of that light, in meters
  std::string channel{};                   ///< its name, where the protocol has `channels`
  std::string electrode{};                 ///< the name of the electrode; by default "electrode"
  /// Whether it is a further channel of the sweep before it, and so has the same number and time.
  bool simultaneous = false;

  /// Throws InputError if the rate or the duration is missing.
  [[nodiscard]] std::int64_t n_samples() const;

  bool operator==(const Sweep&) const = default;
};

/// Texts for a new file, by section ("session", "subject", "device", "electrode") and key.
using Metadata = std::map<std::string, std::map<std::string, std::vector<std::string>>>;

/// The section for one of several electrodes. What it leaves out comes from "electrode".
inline std::string electrode_section(const std::string& name) { return "electrode " + name; }

struct Protocol {
  /// In the order in which they are given, with an entry for each channel of each sweep.
  std::vector<Sweep> sweeps{};
  std::vector<VisualProtocol> visual{};
  Metadata metadata{};
  /// With `Sizes::leave_to_samples`: the error that a number without its unit would have been.
  std::string doubt{};

  /// The name of the electrode that gives the sweep. Empty if it is no patch-clamp stimulus.
  [[nodiscard]] std::string electrode_of(const Sweep& sweep) const;
  /// The number of each sweep, from 1. Channels that are given together share one.
  [[nodiscard]] std::vector<std::uint64_t> sweep_numbers() const;
  /// The name of each sweep's series: its own, or sweep_001, …, with its channel after that.
  [[nodiscard]] std::vector<std::string> series_names() const;
};

/// What to do with a bare number that no patch amplifier could deliver, such as -20 (amperes).
enum class Sizes { refuse, leave_to_samples };

/// Reads YAML or JSON. Each error is an InputError that starts with the file and the line.
Protocol read_protocol(const std::filesystem::path& path,
                       const TypeCatalog& types = TypeCatalog::built_in(),
                       Sizes sizes = Sizes::refuse);

/// The same from the bytes of such a file. `source` names it in errors.
Protocol parse_protocol(std::string bytes, std::string_view source = "protocol",
                        const TypeCatalog& types = TypeCatalog::built_in(),
                        Sizes sizes = Sizes::refuse);

/// YAML that reads back as the same protocol. Sweeps that differ in numbers alone fold into one
/// family, and each family is one document.
std::string to_yaml(const Protocol& protocol);

/// The component as a JSON object in SI, which is valid in a protocol.
std::string to_json(const Component& component);

/// Adds the types in a lab's `*.namespace.yaml`.
void load_extension(TypeCatalog& types, const std::filesystem::path& namespace_file);

}  // namespace nwbstim
