#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>
#include <nwbstim/report.hpp>
#include <nwbstim/text.hpp>
#include <utility>

#include "compare/verdict_counts.hpp"
#include "protocol/family.hpp"
#include "report/series_protocol.hpp"
#include "report/tree.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

std::vector<Fit> fits_of(std::span<const SeriesReport> family) {
  std::vector<Fit> fits;
  for (const SeriesReport& report : family) {
    if (report.fit) {
      fits.push_back(*report.fit);
    }
  }
  return fits;
}

std::string verdicts_text(const std::vector<Fit>& fits, std::size_t n_sweeps) {
  std::string text;
  for (const auto& [verdict, count] : comparison::count_verdicts(fits)) {
    text += fmt::format(", {}{}", count == n_sweeps ? "" : fmt::format("{} ", count),
                        to_string(verdict));
  }
  const std::string copied = describe_copied(fits);
  return copied.empty() ? text : fmt::format("{} ({})", text, copied);
}

std::string family_text(std::span<const SeriesReport> family, bool names_electrode) {
  const Series& first = family.front().series;
  const std::vector<Fit> fits = fits_of(family);
  std::vector<Stimulus> stimuli;
  for (const SeriesReport& report : family) {
    stimuli.push_back(report.series.stimulus.value_or(Stimulus()));
  }
  const Sweep sweep = sweep_of(first);
  std::string head = family.size() == 1 ? first.name
                                        : fmt::format("{} … {} ({} sweeps)", first.name,
                                                      family.back().series.name, family.size());
  head += sweep.name.empty() ? ": " : fmt::format(": \"{}\", ", sweep.name);
  if (names_electrode && !first.electrode.empty()) {
    head += fmt::format("electrode \"{}\", ", first.electrode);
  }
  head += fmt::format(
      "{}, {} {}", first.unit, format_quantity(first.duration, units::seconds, 7),
      first.rate > 0 ? "at " + format_quantity(first.rate, units::hertz) : "with timestamps");
  if (first.wavelength > 0) {
    head += fmt::format(", {} on {}", format_quantity(first.wavelength, "meters"), first.site);
  }
  std::string text =
      printable(head + (first.stimulus && first.origin == Origin::inferred ? ", inferred" : "") +
                verdicts_text(fits, family.size())) +
      "\n";
  if (sweep.stimulus.components().empty()) {
    text += first.stimulus ? "  zero throughout: no components\n" : "  not annotated\n";
  }
  text += component_tree(stimuli, first.unit);
  for (const SeriesReport& report : family) {
    const std::string name = printable(report.series.name);
    if (report.sampled_fraction > 0) {
      text += fmt::format("  {}: no formula fits {:.3g}% of the sweep, which is kept as samples\n",
                          name, 100 * report.sampled_fraction);
    }
    if (report.fit && (report.fit->verdict == Verdict::mismatch ||
                       (report.fit->verdict == Verdict::within_noise && family.size() == 1))) {
      text += fmt::format("  {}: {}\n", name, printable(describe(*report.fit, first.unit)));
    }
  }
  const std::string calibration = describe_calibration(fits, first.unit);
  if (family.size() > 1 && !calibration.empty()) {
    text += fmt::format("  as measured: {}\n", printable(calibration));
  }
  return text;
}

/// The sweeps that print as one block: those of a family that differ in numbers alone.
std::vector<std::vector<SeriesReport>> blocks_of(const std::vector<SeriesReport>& reports) {
  std::vector<Series> all;
  std::ranges::transform(reports, std::back_inserter(all), &SeriesReport::series);
  std::map<std::size_t, std::vector<SeriesReport>> by_first_sweep;
  for (const auto& family : families(all)) {
    std::vector<std::pair<std::size_t, Sweep>> firsts;
    for (const std::size_t i : family) {
      const Sweep sweep = sweep_of(all[i]);
      auto first = std::ranges::find_if(firsts, [&](const auto& known) {
        const Series& other = all[known.first];
        return other.stimulus.has_value() == all[i].stimulus.has_value() &&
               other.origin == all[i].origin && same_family(known.second, sweep);
      });
      if (first == firsts.end()) {
        first = firsts.emplace(first, i, sweep);
      }
      by_first_sweep[first->first].push_back(reports[i]);
    }
  }
  std::vector<std::vector<SeriesReport>> blocks;
  blocks.reserve(by_first_sweep.size());
  for (auto& [first, block] : by_first_sweep) {
    blocks.push_back(std::move(block));
  }
  return blocks;
}

}  // namespace

std::string to_text(const std::vector<SeriesReport>& all,
                    const std::vector<VisualProtocol>& visual) {
  std::vector<SeriesReport> reports;
  std::ranges::copy_if(all, std::back_inserter(reports),
                       [](const SeriesReport& report) { return report.series.error.empty(); });
  const bool names_electrodes = std::ranges::any_of(reports, [&](const SeriesReport& report) {
    return report.series.electrode != reports.front().series.electrode;
  });
  std::string text;
  for (const auto& block : blocks_of(reports)) {
    text += (text.empty() ? "" : "\n") + family_text(block, names_electrodes);
  }
  for (const auto& protocol : visual) {
    text +=
        (text.empty() ? "" : "\n") +
        printable(fmt::format("{}: visual protocol on \"{}\", {}", protocol.name, protocol.display,
                              format_quantity(protocol.stimuli.end_time(), units::seconds, 7)));
    text += "\n" + component_tree({&protocol.stimuli, 1}, "");
  }
  return text;
}

}  // namespace nwbstim
