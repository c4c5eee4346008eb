// Chooses among the sweeps of a file, and puts them in order.
#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/text.hpp>
#include <set>
#include <span>

#include "nwb/candidates.hpp"
#include "nwb/sweep_rules.hpp"
#include "nwb/sweeps.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// The chosen sweeps of one series. They stay together.
using SweepsOfSeries = std::vector<StoredSweep>;

/// Those of the series that are templates, or those that are not.
std::vector<SweepsOfSeries> matching_series(const NwbFile::Contents& contents,
                                            const Candidates& candidates,
                                            const std::string& pattern, Purpose purpose,
                                            bool templates) {
  std::vector<SweepsOfSeries> all;
  for (const auto* candidate : candidates) {
    const auto& found = *candidate;
    if (found.is_template != templates) {
      continue;
    }
    const bool takes_all =
        pattern.empty() ? found.is_patch_clamp_stimulus() : matches_series(pattern, found.path);
    SweepsOfSeries sweeps;
    for (const SweepPlace& place : divide_series(contents, found, purpose)) {
      if (takes_all || (pattern.empty() ? !place.descriptions.empty()
                                        : matches_series(pattern, found.path + place.suffix))) {
        h5::in_one_turn([&] { sweeps.push_back(read_sweep(contents, found, place)); });
      }
    }
    if (!sweeps.empty()) {
      all.push_back(std::move(sweeps));
    }
  }
  return all;
}

void append_in_order(std::vector<SweepsOfSeries> all, std::vector<StoredSweep>& sweeps) {
  std::vector<const Series*> firsts;
  std::ranges::transform(all, std::back_inserter(firsts),
                         [](const SweepsOfSeries& some) { return &some.front().series; });
  for (const std::size_t i : order_of_series(firsts)) {
    std::ranges::move(all[i], std::back_inserter(sweeps));
  }
}

std::string first_to_last(std::span<const StoredSweep> sweeps) {
  return sweeps.front().series.name + (sweeps.size() > 1 ? " … " + sweeps.back().series.name : "");
}

std::vector<StoredSweep> select_among(const NwbFile::Contents& contents,
                                      const Candidates& candidates, const Selection& selection,
                                      Purpose purpose) {
  contents.prefetch(candidates);
  std::vector<StoredSweep> all;
  append_in_order(matching_series(contents, candidates, selection.pattern, purpose, false), all);
  if (takes_templates(selection, purpose, !all.empty())) {
    append_in_order(matching_series(contents, candidates, selection.pattern, purpose, true), all);
  }
  std::vector<OfferedSweep> offered;
  std::ranges::transform(all, std::back_inserter(offered), [](const StoredSweep& one) {
    return OfferedSweep{&one.series, one.found->is_patch_clamp_stimulus(), one.found->is_template};
  });
  std::vector<StoredSweep> sweeps;
  for (const std::size_t i : narrow_sweeps(offered, selection)) {
    sweeps.push_back(std::move(all[i]));
  }
  return sweeps;
}

}  // namespace

bool takes_templates(const Selection& selection, Purpose purpose, bool has_others) {
  return selection.pattern.empty()
             ? purpose == Purpose::read && !selection.sweep
             : !has_others || selection.pattern.find("templates") != std::string::npos;
}

std::vector<StoredSweep> select_sweeps(const NwbFile::Contents& contents,
                                       const Selection& selection, Purpose purpose) {
  const Candidates candidates = candidates_for(contents, selection.pattern);
  // Where a series has the wanted sweep number, the others need not be read.
  if (selection.sweep) {
    auto chosen = select_among(contents, with_sweep_number(contents, candidates, *selection.sweep),
                               selection, purpose);
    if (std::ranges::any_of(chosen, [&](const StoredSweep& sweep) {
          return sweep.series.sweep_number == selection.sweep;
        })) {
      return chosen;
    }
  }
  auto chosen = select_among(contents, candidates, selection, purpose);
  contents.file.require_intact();
  return chosen;
}

std::vector<StoredSweep> require_sweeps(const NwbFile::Contents& contents,
                                        const Selection& selection, Purpose purpose) {
  if (auto chosen = select_sweeps(contents, selection, purpose); !chosen.empty()) {
    return chosen;
  }
  const std::string file = contents.file.root().place();
  Selection wider{.pattern = selection.pattern};
  for (const auto& [what, pattern, name] :
       {std::tuple("electrode", &Selection::electrode, &Series::electrode),
        std::tuple("protocol name", &Selection::protocol_name, &Series::stimulus_description)}) {
    std::set<std::string> names;
    for (const StoredSweep& sweep : select_sweeps(contents, wider, purpose)) {
      names.insert('"' + sweep.series.*name + '"');
    }
    wider.*pattern = selection.*pattern;
    if (!names.empty() && select_sweeps(contents, wider, purpose).empty()) {
      throw CheckError(fmt::format("{}: no selected series has the {} \"{}\"; they have {}", file,
                                   what, selection.*pattern, joined(names, ", ")));
    }
  }
  const auto all = select_sweeps(contents, wider, purpose);
  if (selection.sweep && !all.empty()) {
    throw CheckError(fmt::format("{}: has no sweep {}; its sweeps are numbered {} to {}", file,
                                 *selection.sweep, all.front().series.sweep_number.value_or(1),
                                 all.back().series.sweep_number.value_or(all.size())));
  }
  const auto others = select_sweeps(contents, {"*"}, purpose);
  if (others.empty()) {
    // What the walk could not open may well be the series.
    throw CheckError(contents.unreadable.empty() ? file + ": holds no stimulus series"
                                                 : contents.unreadable.front());
  }
  throw CheckError(
      selection.pattern.empty()
          ? fmt::format("{}: holds no patch-clamp stimulus series; name {} ({}) with `pattern`",
                        file, others.front().found->is_template ? "a template" : "another series",
                        first_to_last(others))
          : fmt::format("{}: no stimulus series matches \"{}\"; it has {}", file, selection.pattern,
                        first_to_last(others)));
}

}  // namespace nwbstim
