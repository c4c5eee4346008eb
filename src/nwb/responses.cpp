// Finds the response that belongs to each stimulus.
#include <fmt/core.h>

#include <algorithm>

#include "nwb/contents.hpp"

namespace nwbstim {
namespace {

using FoundSeries = NwbFile::Contents::Found;

std::vector<h5::Address> table_column(const h5::Object& root, const std::string& path) {
  const auto column = root.child("/general/intracellular_ephys/intracellular_recordings/" + path);
  try {
    return column ? column->values().references("timeseries") : std::vector<h5::Address>{};
  } catch (const InputError&) {
    return {};  // a faulty table leaves the other ways to pair them
  }
}

/// What a stimulus and its response have in common, from the surest to the least. Empty: not known.
std::array<std::string, 3> pairing_keys(const h5::Object& series) {
  const auto electrode = series.child("electrode");
  const auto start = series.child("starting_time");
  const auto time = start && !start->is_group() ? start->values().number() : std::nullopt;
  const auto sweep = series.number("sweep_number");
  const std::string name = series.name();
  const std::string digits = name.substr(name.find_last_not_of("0123456789") + 1);
  const auto key = [&](const auto& value) {
    return fmt::format("{} {}", electrode ? electrode->address() : 0, value);
  };
  if (!electrode) {
    return {};
  }
  return {sweep ? key(*sweep) : "", time && !sweep ? key(*time) : "",
          !sweep && !digits.empty()
              ? key(series.text("stimulus_description").value_or("") + " " + digits)
              : ""};
}

}  // namespace

std::map<std::string, std::string> pair_responses(const NwbFile::Contents& contents) {
  std::map<h5::Address, std::string> response_at;
  std::array<std::multimap<std::string, std::string>, 3> by_key;
  for (const FoundSeries& response : contents.responses) {
    response_at.emplace(response.address, response.path);
    const auto keys = pairing_keys(contents.open(response.path));
    for (std::size_t i = 0; i < keys.size(); ++i) {
      by_key.at(i).emplace(keys.at(i), response.path);
    }
  }
  const auto stimuli = table_column(contents.file.root(), "stimuli/stimulus");
  const auto responses = table_column(contents.file.root(), "responses/response");
  std::map<h5::Address, std::string> listed;
  for (std::size_t row = 0; row < std::min(stimuli.size(), responses.size()); ++row) {
    if (response_at.contains(responses[row])) {
      listed.emplace(stimuli[row], response_at.at(responses[row]));
    }
  }
  std::map<std::string, std::string> pairs;
  for (const FoundSeries& stimulus : contents.series) {
    if (listed.contains(stimulus.address)) {
      pairs.emplace(stimulus.path, listed.at(stimulus.address));
    }
    const auto keys = pairing_keys(contents.open(stimulus.path));
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (!keys.at(i).empty() && by_key.at(i).count(keys.at(i)) == 1) {
        pairs.emplace(stimulus.path, by_key.at(i).find(keys.at(i))->second);
      }
    }
  }
  return pairs;
}

}  // namespace nwbstim
