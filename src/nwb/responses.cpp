// Finds the response that belongs to each sweep.
#include <fmt/core.h>

#include <algorithm>

#include "nwb/contents.hpp"
#include "nwb/sweeps.hpp"

namespace nwbstim {
namespace {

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

/// The table of recordings pairs ranges. Without a row, whole series are paired by their keys.
struct NwbFile::Contents::Pairing {
  struct Response {
    const Found* series = nullptr;
    std::optional<SampleRange> range{};  ///< as the table gives it
  };

  explicit Pairing(const Contents& contents) {
    for (const Found& response : contents.responses) {
      response_at.emplace(response.address, &response);
      const auto keys = pairing_keys(contents.open(response.path));
      for (std::size_t i = 0; i < keys.size(); ++i) {
        by_key.at(i).emplace(keys.at(i), &response);
      }
    }
    for (const Found& stimulus : contents.series) {
      stimulus_at.emplace(stimulus.path, &stimulus);
    }
  }

  [[nodiscard]] Response of(const Series& sweep, const h5::Object& stimulus) const {
    const RecordingRow* own = nullptr;
    const Found* of_other_row = nullptr;
    for (const RecordingRow& row : stimulus_at.at(sweep.path)->rows) {
      if (!response_at.contains(row.response_series)) {
        continue;
      }
      of_other_row = of_other_row != nullptr ? of_other_row : response_at.at(row.response_series);
      if (row.stimulus.first == sweep.first_sample && row.stimulus.count >= sweep.n_samples &&
          (own == nullptr || row.stimulus.count < own->stimulus.count)) {
        own = &row;
      }
    }
    if (own != nullptr) {
      return {response_at.at(own->response_series), own->response};
    }
    if (of_other_row != nullptr) {
      return {sweep.is_range ? nullptr : of_other_row};
    }
    const auto keys = pairing_keys(stimulus);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (!keys.at(i).empty() && by_key.at(i).count(keys.at(i)) == 1) {
        return {by_key.at(i).find(keys.at(i))->second};
      }
    }
    return {};
  }

  std::map<std::string, const Found*> stimulus_at;
  std::map<h5::Address, const Found*> response_at;
  std::array<std::multimap<std::string, const Found*>, 3> by_key;
};

std::optional<Trace> NwbFile::Contents::response_to(const Series& sweep) const {
  std::call_once(paired_, [&] { pairing_ = std::make_shared<const Pairing>(*this); });
  if (!pairing_->stimulus_at.contains(sweep.path)) {
    return std::nullopt;
  }
  const h5::Object stimulus = open(sweep.path);
  const auto [found, listed_range] = pairing_->of(sweep, stimulus);
  if (found == nullptr || found->path == sweep.path) {
    return std::nullopt;
  }
  const h5::Object response = open(found->path);
  const DataShape shape = data_shape(response);
  SeriesPart part;
  if (listed_range) {
    part.range = recorded_range(*listed_range, shape.n_samples);
  } else if (sweep.is_range && shape.n_samples == data_shape(stimulus).n_samples) {
    part.range = part_of(sweep).range;
  }
  if (!part.range && (listed_range || sweep.is_range)) {
    return std::nullopt;
  }
  if (shape.n_columns > 1) {
    if (!sweep.column || shape.n_columns != data_shape(stimulus).n_columns) {
      throw InputError(fmt::format("{}: has {} columns, and nothing says which one belongs to {}",
                                   response.place(), shape.n_columns, sweep.name));
    }
    part.column = sweep.column;
  }
  const std::string_view unit = found->is_plain_patch_clamp               ? found->type->unit
                                : sweep.kind == SeriesKind::voltage_clamp ? units::amperes
                                                                          : units::volts;
  return samples(response, unit, part).trace;
}

}  // namespace nwbstim
