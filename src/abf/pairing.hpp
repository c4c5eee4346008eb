#pragma once

#include "abf/channel_unit.hpp"

/// ABF does not say which output and which input belong to one electrode. The units and what the
/// amplifier reported over its telegraph nearly always do.
namespace nwbstim::abf {

struct Electrode {
  /// Places in the header. One of the two may be missing.
  std::optional<std::size_t> output{};
  std::optional<std::size_t> input{};
  SeriesKind clamp = SeriesKind::unspecified;
};

/// The electrodes, in the order of their inputs. What had to be assumed joins `notes`.
/// Throws InputError if one of `options.pairs` cannot be.
std::vector<Electrode> pair_channels(const Header& header, const AbfOptions& options,
                                     std::vector<std::string>& notes);

/// Whether the output followed its table of epochs or a stimulus file.
bool gives_command(const Header& header, const Output& output);

/// The place of the input with that name or number. The error starts with `option`.
std::size_t find_input(const Header& header, const std::string& name, std::string_view option);

/// The model of the amplifier; empty if it is not one that is known here.
std::string amplifier_name(const Input& input);

}  // namespace nwbstim::abf
