#include "nwb/sweep_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <nwbstim/text.hpp>
#include <set>

#include "nwb/sweeps.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// Empty if there is none.
std::string sweep_number_text(const PairingKeys& keys) {
  return keys.sweep_number ? fmt::format("{}", *keys.sweep_number) : "";
}

/// The name of the protocol, and the number that ends the series' name. Empty if none ends it.
std::string numbered_name(const PairingKeys& keys) {
  const std::string digits = keys.name.substr(keys.name.find_last_not_of("0123456789") + 1);
  return digits.empty() ? "" : keys.protocol_name + " " + digits;
}

}  // namespace

std::vector<std::size_t> order_of_series(const std::vector<const Series*>& series) {
  const bool numbered =
      std::ranges::all_of(series, [](const Series* one) { return one->sweep_number.has_value(); });
  const bool timed = std::ranges::all_of(series, [](const Series* one) {
    return one->n_samples > 0 && std::isfinite(one->starting_time);
  });
  std::vector<std::size_t> order(series.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::size_t i, std::size_t j) {
    const Series& a = *series[i];
    const Series& b = *series[j];
    if (numbered && a.sweep_number != b.sweep_number) {
      return a.sweep_number < b.sweep_number;
    }
    if (timed && a.starting_time != b.starting_time) {
      return a.starting_time < b.starting_time;
    }
    return a.name != b.name ? natural_less(a.name, b.name) : a.path < b.path;
  });
  return order;
}

std::vector<std::size_t> narrow_sweeps(const std::vector<OfferedSweep>& sweeps,
                                       const Selection& selection) {
  const auto allows = [](const std::string& pattern, const std::string& name) {
    return pattern.empty() || matches_glob(pattern, name);
  };
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    if (allows(selection.electrode, sweeps[i].series->electrode) &&
        allows(selection.protocol_name, sweeps[i].series->stimulus_description)) {
      chosen.push_back(i);
    }
  }
  if (selection.sweep) {
    const auto number_of = [&](std::size_t i) { return sweeps[i].series->sweep_number; };
    if (std::ranges::any_of(chosen, [&](std::size_t i) { return number_of(i).has_value(); })) {
      std::erase_if(chosen, [&](std::size_t i) { return number_of(i) != selection.sweep; });
    } else if (*selection.sweep - 1 < chosen.size()) {
      chosen = {chosen[*selection.sweep - 1]};
    } else {
      chosen.clear();
    }
  }
  // NWB gives the series of a light source neither a sweep number nor a protocol name. It belongs
  // to the patch-clamp sweep with which it starts.
  std::set<double> starts;
  for (const std::size_t i : chosen) {
    if (selection.electrode.empty() && sweeps[i].is_patch_clamp_stimulus &&
        std::isfinite(sweeps[i].series->starting_time)) {
      starts.insert(sweeps[i].series->starting_time);
    }
  }
  std::vector<std::size_t> with_light;
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    const double start = sweeps[i].series->starting_time;
    if (std::ranges::binary_search(chosen, i) ||
        (!sweeps[i].is_patch_clamp_stimulus && !sweeps[i].is_template && std::isfinite(start) &&
         starts.contains(start))) {
      with_light.push_back(i);
    }
  }
  return with_light;
}

ResponseIndex::ResponseIndex(std::vector<PairingKeys> responses)
    : responses_(std::move(responses)) {
  for (std::size_t i = 0; i < responses_.size(); ++i) {
    by_electrode_and_number_[{responses_[i].electrode, sweep_number_text(responses_[i])}].push_back(
        i);
    by_series_.emplace(responses_[i].series, i);
  }
}

std::variant<PairedResponse, std::string> ResponseIndex::find(const Series& sweep,
                                                              const std::vector<RecordingRow>& rows,
                                                              const PairingKeys& keys) const {
  const RecordingRow* own = nullptr;
  const RecordingRow* any = nullptr;
  for (const RecordingRow& row : rows) {
    if (!by_series_.contains(row.response_series)) {
      continue;
    }
    any = any != nullptr ? any : &row;
    if (row.stimulus.first == sweep.first_sample && row.stimulus.count >= sweep.n_samples &&
        (own == nullptr || row.stimulus.count < own->stimulus.count)) {
      own = &row;
    }
  }
  if (own == nullptr && any != nullptr && sweep.is_range) {
    return "its row in the table of recordings has none";
  }
  auto found = own != nullptr   ? PairedResponse{by_series_.at(own->response_series), own->response}
               : any != nullptr ? PairedResponse{by_series_.at(any->response_series)}
                                : find_by(keys);
  if (const auto* paired = std::get_if<PairedResponse>(&found);
      paired != nullptr && responses_[paired->place].series == keys.series) {
    return "it is itself a response";
  }
  return found;
}

std::variant<PairedResponse, std::string> ResponseIndex::find_by(
    const PairingKeys& stimulus) const {
  if (responses_.empty()) {
    return "the file holds no responses";
  }
  if (stimulus.electrode == 0) {
    return "it has no electrode, and no row in the table of recordings";
  }
  const std::string number = sweep_number_text(stimulus);
  const std::string alike = number.empty() ? "its electrode and, like it, no sweep number"
                                           : "its electrode and its sweep number, " + number;
  const auto found = by_electrode_and_number_.find({stimulus.electrode, number});
  if (found == by_electrode_and_number_.end()) {
    const auto other = std::ranges::find(responses_, number, sweep_number_text);
    return "no response has " + alike +
           (number.empty() || other == responses_.end()
                ? ""
                : fmt::format("; {} has that number, but another electrode", other->name));
  }
  const std::vector<std::size_t>& candidates = found->second;
  const auto only = [&](const auto& agrees) {
    const auto keys_at = [&](std::size_t i) -> const PairingKeys& { return responses_[i]; };
    return std::ranges::count_if(candidates, agrees, keys_at) == 1
               ? std::optional(*std::ranges::find_if(candidates, agrees, keys_at))
               : std::nullopt;
  };
  const std::string name = numbered_name(stimulus);
  for (const std::optional<std::size_t>& response :
       {only([&](const PairingKeys&) { return !number.empty(); }),
        only([&](const PairingKeys& other) {
          return stimulus.starting_time && other.starting_time == stimulus.starting_time;
        }),
        only([&](const PairingKeys& other) {
          return !name.empty() && numbered_name(other) == name;
        })}) {
    if (response) {
      return PairedResponse{*response};
    }
  }
  return fmt::format(
      "{} responses have {}, and neither their start times nor their names say which one is its "
      "own",
      candidates.size(), alike);
}

std::variant<SeriesPart, std::string> part_of_response(const Series& sweep,
                                                       const DataShape& stimulus,
                                                       const std::string& path,
                                                       const DataShape& response,
                                                       const std::optional<SampleRange>& listed) {
  SeriesPart part;
  if (listed) {
    part.range = recorded_range(*listed, response.n_samples);
  } else if (sweep.is_range && response.n_samples == stimulus.n_samples) {
    part.range = part_of(sweep).range;
  }
  if (!part.range && (listed || sweep.is_range)) {
    return fmt::format("{} does not hold the samples of this sweep", path);
  }
  if (response.n_columns > 1) {
    if (!sweep.column || response.n_columns != stimulus.n_columns) {
      throw InputError(fmt::format("{}: has {} columns, and nothing says which one belongs to {}",
                                   path, response.n_columns, sweep.name));
    }
    part.column = sweep.column;
  }
  return part;
}

}  // namespace nwbstim
