// Finds the response that belongs to each sweep.
#include <algorithm>

#include "nwb/contents.hpp"
#include "nwb/sweep_rules.hpp"
#include "nwb/sweeps.hpp"

namespace nwbstim {
namespace {

PairingKeys pairing_keys(const h5::Object& series) {
  const auto electrode = series.child("electrode");
  const auto start = series.child("starting_time");
  return {.series = series.address(),
          .electrode = electrode ? electrode->address() : 0,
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

struct NwbFile::Contents::Pairing {
  explicit Pairing(const Contents& contents) : index(index_responses(contents)) {
    for (const Found& stimulus : contents.series) {
      stimulus_at.emplace(stimulus.path, &stimulus);
    }
  }

  ResponseIndex index;
  std::map<std::string, const Found*> stimulus_at;
};

std::variant<Trace, std::string> NwbFile::Contents::response_to(const Series& sweep) const {
  std::call_once(paired_, [&] { pairing_ = std::make_shared<const Pairing>(*this); });
  if (!pairing_->stimulus_at.contains(sweep.path)) {
    return "it is not a stimulus of this file";
  }
  const h5::Object stimulus = open(sweep.path);
  const auto paired = pairing_->index.find(sweep, pairing_->stimulus_at.at(sweep.path)->rows,
                                           pairing_keys(stimulus));
  if (const auto* why_none = std::get_if<std::string>(&paired)) {
    return *why_none;
  }
  const Found& found = responses[std::get<PairedResponse>(paired).place];
  const h5::Object response = open(found.path);
  // A whole series has its response even if its own data is damaged.
  const DataShape own_shape = part_of(sweep) == SeriesPart{} ? DataShape{} : data_shape(stimulus);
  const auto chosen = part_of_response(sweep, own_shape, response.place(), data_shape(response),
                                       std::get<PairedResponse>(paired).listed);
  if (const auto* why_none = std::get_if<std::string>(&chosen)) {
    return *why_none;
  }
  const auto& part = std::get<SeriesPart>(chosen);
  const std::string_view unit =
      found.is_plain_patch_clamp ? found.type->unit : response_unit(sweep.kind);
  if (part == SeriesPart{}) {
    file.prefetch({&found.address, 1}, h5::Reach::values);
  }
  return samples(response, unit, part).trace;
}

}  // namespace nwbstim
