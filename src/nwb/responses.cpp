// Finds the response that belongs to each sweep.
#include <fmt/format.h>

#include <algorithm>

#include "nwb/contents.hpp"
#include "nwb/sweeps.hpp"

namespace nwbstim {

/// What a stimulus and its response may have in common. A text is empty where it is not known.
struct PairingKeys {
  explicit PairingKeys(const h5::Object& series) {
    if (const auto target = series.child("electrode")) {
      electrode = target->address();
    }
    if (const auto number = series.number("sweep_number")) {
      sweep_number = fmt::format("{}", *number);
    }
    if (const auto start = series.child("starting_time"); start && !start->is_group()) {
      starting_time = start->values().number();
    }
    const std::string name = series.name();
    if (const std::string digits = name.substr(name.find_last_not_of("0123456789") + 1);
        !digits.empty()) {
      numbered_name = series.text("stimulus_description").value_or("") + " " + digits;
    }
  }

  h5::Address electrode = 0;
  std::string sweep_number;
  std::optional<double> starting_time;
  std::string
      numbered_name;  ///< the name of the protocol, and the number that ends the series' name
};

/// The table of recordings pairs ranges. Without a row, whole series are paired by their keys.
struct NwbFile::Contents::Pairing {
  struct Response {
    const Found* series = nullptr;
    std::optional<SampleRange> range{};  ///< as the table gives it
    std::string why_none{};
  };

  explicit Pairing(const Contents& contents) {
    std::vector<const Found*> all;
    std::ranges::transform(contents.responses, std::back_inserter(all),
                           [](const Found& one) { return &one; });
    contents.prefetch(all);
    for (const Found& response : contents.responses) {
      response_at.emplace(response.address, &response);
      PairingKeys keys(contents.open(response.path));
      by_electrode_and_number[{keys.electrode, keys.sweep_number}].emplace_back(&response,
                                                                                std::move(keys));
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
    return by_keys(PairingKeys(stimulus));
  }

  /// A file may use a sweep number twice, or have none. The start time, or else the name, decides
  /// among the responses that the number and the electrode leave.
  [[nodiscard]] Response by_keys(const PairingKeys& keys) const {
    if (response_at.empty()) {
      return {.why_none = "the file holds no responses"};
    }
    if (keys.electrode == 0) {
      return {.why_none = "it has no electrode, and no row in the table of recordings"};
    }
    const std::string alike =
        keys.sweep_number.empty()
            ? "its electrode and, like it, no sweep number"
            : fmt::format("its electrode and its sweep number, {}", keys.sweep_number);
    const auto found = by_electrode_and_number.find({keys.electrode, keys.sweep_number});
    if (found == by_electrode_and_number.end()) {
      return {.why_none = "no response has " + alike};
    }
    const Candidates& candidates = found->second;
    const auto only = [&](const auto& agrees) -> const Found* {
      return std::ranges::count_if(candidates, agrees, &Candidates::value_type::second) == 1
                 ? std::ranges::find_if(candidates, agrees, &Candidates::value_type::second)->first
                 : nullptr;
    };
    for (const Found* response :
         {only([&](const PairingKeys&) { return !keys.sweep_number.empty(); }),
          only([&](const PairingKeys& other) {
            return keys.starting_time && other.starting_time == keys.starting_time;
          }),
          only([&](const PairingKeys& other) {
            return !keys.numbered_name.empty() && other.numbered_name == keys.numbered_name;
          })}) {
      if (response != nullptr) {
        return {response};
      }
    }
    return {.why_none = fmt::format("{} responses have {}, and neither their start times nor their "
                                    "names say which one is its own",
                                    candidates.size(), alike)};
  }

  using Candidates = std::vector<std::pair<const Found*, PairingKeys>>;
  std::map<std::string, const Found*> stimulus_at;
  std::map<h5::Address, const Found*> response_at;
  std::map<std::pair<h5::Address, std::string>, Candidates> by_electrode_and_number;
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
  const std::string_view unit = found->is_plain_patch_clamp               ? found->type->unit
                                : sweep.kind == SeriesKind::voltage_clamp ? units::amperes
                                                                          : units::volts;
  if (part == SeriesPart{}) {
    file.prefetch({&found->address, 1}, h5::Reach::values);
  }
  return samples(response, unit, part).trace;
}

}  // namespace nwbstim
