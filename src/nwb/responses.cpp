// Finds the response that belongs to each sweep.
#include <fmt/format.h>

#include <algorithm>

#include "nwb/contents.hpp"
#include "nwb/sweep_rules.hpp"
#include "nwb/sweeps.hpp"

namespace nwbstim {
namespace {

PairingKeys pairing_keys(const h5::Object& series) {
  const auto electrode = series.child("electrode");
  const auto start = series.child("starting_time");
  return {.electrode = electrode ? electrode->address() : 0,
          .sweep_number = series.number("sweep_number"),
          .starting_time = start && !start->is_group() ? start->values().number() : std::nullopt,
          .protocol_name = series.text("stimulus_description").value_or(""),
          .name = series.name()};
}

ResponseIndex index_responses(const NwbFile::Contents& contents) {
  std::vector<const NwbFile::Contents::Found*> all;
  std::ranges::transform(contents.responses, std::back_inserter(all),
                         [](const auto& one) { return &one; });
  contents.prefetch(all);
  std::vector<PairingKeys> keys;
  std::ranges::transform(all, std::back_inserter(keys),
                         [&](const auto* one) { return pairing_keys(contents.open(one->path)); });
  return ResponseIndex(std::move(keys));
}

}  // namespace

/// The table of recordings pairs ranges. Without a row, whole series are paired by their keys.
struct NwbFile::Contents::Pairing {
  struct Response {
    const Found* series = nullptr;
    std::optional<SampleRange> range{};  ///< as the table gives it
    std::string why_none{};
  };

  explicit Pairing(const Contents& contents)
      : responses(contents.responses), index(index_responses(contents)) {
    for (const Found& response : responses) {
      response_at.emplace(response.address, &response);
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
      return sweep.is_range ? Response{.why_none = "its row in the table of recordings has none"}
                            : Response{of_other_row};
    }
    const auto paired = index.find(pairing_keys(stimulus));
    const auto* place = std::get_if<std::size_t>(&paired);
    return place != nullptr ? Response{&responses[*place]}
                            : Response{.why_none = std::get<std::string>(paired)};
  }

  const std::vector<Found>& responses;
  ResponseIndex index;
  std::map<std::string, const Found*> stimulus_at;
  std::map<h5::Address, const Found*> response_at;
};

std::variant<Trace, std::string> NwbFile::Contents::response_to(const Series& sweep) const {
  std::call_once(paired_, [&] { pairing_ = std::make_shared<const Pairing>(*this); });
  if (!pairing_->stimulus_at.contains(sweep.path)) {
    return "it is not a stimulus of this file";
  }
  const h5::Object stimulus = open(sweep.path);
  const auto [found, listed_range, why_none] = pairing_->of(sweep, stimulus);
  if (found == nullptr) {
    return why_none;
  }
  if (found->path == sweep.path) {
    return "it is itself a response";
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
    return fmt::format("{} does not hold the samples of this sweep", found->path);
  }
  if (shape.n_columns > 1) {
    if (!sweep.column || shape.n_columns != data_shape(stimulus).n_columns) {
      throw InputError(fmt::format("{}: has {} columns, and nothing says which one belongs to {}",
                                   response.place(), shape.n_columns, sweep.name));
    }
    part.column = sweep.column;
  }
  const std::string_view unit =
      found->is_plain_patch_clamp ? found->type->unit : response_unit(sweep.kind);
  if (part == SeriesPart{}) {
    file.prefetch({&found->address, 1}, h5::Reach::values);
  }
  return samples(response, unit, part).trace;
}

}  // namespace nwbstim
