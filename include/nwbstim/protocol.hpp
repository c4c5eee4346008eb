#pragma once

#include <filesystem>
#include <map>
#include <nwbstim/stimulus.hpp>
#include <nwbstim/visual.hpp>

/// \file
/// Protocols say which sweeps to create, or to annotate a file with. They are read from YAML or
/// JSON.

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

  /// Returns the duration times the rate, rounded as by `edge_sample`. Throws InputError if either
  /// is missing, or if the result is 0 or beyond `limits::samples`.
  [[nodiscard]] std::int64_t n_samples() const;

  /// Tells whether every member is equal.
  bool operator==(const Sweep&) const = default;
};

/// Texts for a new file, by section ("session", "subject", "device", "electrode") and key.
using Metadata = std::map<std::string, std::map<std::string, std::vector<std::string>>>;

/// Returns the name of the section of Metadata for one of several electrodes. What that section
/// leaves out comes from the section "electrode".
inline std::string electrode_section(const std::string& name) { return "electrode " + name; }

/// The sweeps and the visual stimuli of an experiment, with the texts for a new file.
struct Protocol {
  /// In the order in which they are given, with an entry for each channel of each sweep.
  std::vector<Sweep> sweeps{};
  std::vector<VisualProtocol> visual{};
  Metadata metadata{};
  /// With `Sizes::leave_to_samples`: the error that a number without its unit would have been.
  std::string doubt{};

  /// Returns the name of the electrode that gives the sweep, or "" if it is no patch-clamp stimulus
  /// and names no electrode.
  [[nodiscard]] std::string electrode_of(const Sweep& sweep) const;
  /// Returns the number of each sweep, from 1. Channels that are given together share a number.
  [[nodiscard]] std::vector<std::uint64_t> sweep_numbers() const;
  /// Returns the name of each sweep's series. A sweep that has none of its own gets "sweep_001",
  /// "sweep_002" and so on, with its channel after that.
  [[nodiscard]] std::vector<std::string> series_names() const;
};

/// What to do with a bare number that no patch amplifier could deliver, such as -20 (amperes).
enum class Sizes { refuse, leave_to_samples };

/// Reads a protocol file in YAML or JSON, which may name any type in `types`. Throws InputError if
/// the file cannot be read or is wrong. The message starts with the file and the line.
Protocol read_protocol(const std::filesystem::path& path,
                       const TypeCatalog& types = TypeCatalog::built_in(),
                       Sizes sizes = Sizes::refuse);

/// Does the same for the bytes of such a file. `source` names it in errors.
Protocol parse_protocol(std::string bytes, std::string_view source = "protocol",
                        const TypeCatalog& types = TypeCatalog::built_in(),
                        Sizes sizes = Sizes::refuse);

/// Returns YAML that reads back as the same protocol. Sweeps that differ in numbers alone fold into
/// one family, and each family is one document.
std::string to_yaml(const Protocol& protocol);

/// Returns the component as a JSON object in SI, which is valid in a protocol.
std::string to_json(const Component& component);

/// Adds the types in a lab's `*.namespace.yaml` to `types`. Throws InputError, and leaves `types`
/// as it was, if the file cannot be read, defines no type of component, takes the name of another
/// type or has a wrong recipe.
void load_extension(TypeCatalog& types, const std::filesystem::path& namespace_file);

}  // namespace nwbstim
