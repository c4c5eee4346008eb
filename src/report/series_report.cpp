#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>
#include <nwbstim/report.hpp>
#include <nwbstim/rounding.hpp>
#include <nwbstim/text.hpp>

#include "formats/document.hpp"
#include "model/strings.hpp"
#include "protocol/json.hpp"
#include "report/tree.hpp"
#include "validate/fit_json.hpp"

namespace nwbstim {
namespace {

Sweep sweep_of(const Series& series) {
  const bool named = series.stimulus_description != "N/A" && series.stimulus_description != "NA";
  // A protocol has no timestamps. Their mean rate is the nearest that it can say.
  const double mean_rate =
      series.duration > 0
          ? round_decimal(static_cast<double>(series.n_samples) / series.duration, 0, 9)
          : 0;
  const double rate = series.rate > 0 ? series.rate : mean_rate;
  const double duration = series.rate > 0 ? round_decimal(series.duration, 0, 14)
                                          : round_decimal(series.duration, 0, 9);
  const bool is_sweep = series.kind == SeriesKind::current_clamp ||
                        series.kind == SeriesKind::voltage_clamp || series.nwb_type.empty();
  Sweep sweep{.name = named ? series.stimulus_description : "",
              .kind = series.kind,
              .stimulus = series.stimulus.value_or(Stimulus(std::vector<Component>{}, series.unit)),
              .rate = rate,
              .duration = duration,
              .site = series.site,
              .wavelength = series.wavelength};
  // Other series are told apart by name, and may run together, as the parts of a field do.
  if (!is_sweep) {
    sweep.series = series.name;
    sweep.starting_time = series.starting_time;
  }
  return sweep;
}

std::vector<Sweep> sweeps_of(std::span<const SeriesReport> reports) {
  std::vector<Sweep> sweeps;
  std::ranges::transform(reports, std::back_inserter(sweeps),
                         [](const SeriesReport& report) { return sweep_of(report.series); });
  // What an experimenter wrote is shown as written.
  if (std::ranges::all_of(reports, [](const SeriesReport& report) {
        return report.series.stimulus && report.series.origin == Origin::inferred;
      })) {
    complete_families(sweeps);
  }
  return sweeps;
}

std::vector<Fit> fits_of(std::span<const SeriesReport> family) {
  std::vector<Fit> fits;
  for (const SeriesReport& report : family) {
    if (report.fit) {
      fits.push_back(*report.fit);
    }
  }
  return fits;
}

std::string verdicts_text(std::span<const SeriesReport> family) {
  const std::vector<Fit> fits = fits_of(family);
  std::string text;
  for (const Verdict verdict : {Verdict::exact, Verdict::within_noise, Verdict::mismatch}) {
    const auto n = std::ranges::count(fits, verdict, &Fit::verdict);
    if (n > 0) {
      text += fmt::format(", {}{}", n == std::ssize(family) ? "" : fmt::format("{} ", n),
                          to_string(verdict));
    }
  }
  const std::string copied = describe_copied(fits);
  return copied.empty() ? text : fmt::format("{} ({})", text, copied);
}

std::string family_text(std::span<const SeriesReport> family, std::span<const Sweep> sweeps) {
  const Series& first = family.front().series;
  const Sweep& sweep = sweeps.front();
  std::string head = family.size() == 1 ? first.name
                                        : fmt::format("{} … {} ({} sweeps)", first.name,
                                                      family.back().series.name, family.size());
  head += sweep.name.empty() ? ": " : fmt::format(": \"{}\", ", sweep.name);
  head += fmt::format(
      "{}, {} {}", first.unit, format_quantity(first.duration, units::seconds, 7),
      first.rate > 0 ? "at " + format_quantity(first.rate, units::hertz) : "with timestamps");
  if (first.wavelength > 0) {
    head += fmt::format(", {} on {}", format_quantity(first.wavelength, "meters"), first.site);
  }
  std::string text =
      printable(head + (first.stimulus && first.origin == Origin::inferred ? ", inferred" : "") +
                verdicts_text(family)) +
      "\n";
  if (sweep.stimulus.components().empty()) {
    text += first.stimulus ? "  zero throughout: no components\n" : "  not annotated\n";
  }
  text += component_tree(counterparts(sweeps), first.unit);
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
  const std::string calibration = describe_calibration(fits_of(family), first.unit);
  if (family.size() > 1 && !calibration.empty()) {
    text += fmt::format("  as measured: {}\n", printable(calibration));
  }
  return text;
}

std::string series_json(const SeriesReport& report) {
  const Series& series = report.series;
  std::string json = fmt::format(
      R"({{"path": {}, "name": {}, "unit": {}, "rate": {}, "first_sample": {}, "n_samples": {}, "sweep_number": {}, "starting_time": {})",
      quote(series.path), quote(series.name), quote(series.unit),
      series.rate > 0 ? json_number(series.rate) : "null", series.first_sample, series.n_samples,
      series.sweep_number ? std::to_string(*series.sweep_number) : "null",
      json_number(series.starting_time));
  json += fmt::format(", \"origin\": {}", !series.stimulus                    ? "null"
                                          : series.origin == Origin::inferred ? "\"inferred\""
                                                                              : "\"protocol\"");
  if (series.column) {
    json += fmt::format(", \"column\": {}", *series.column);
  }
  if (!series.error.empty()) {
    json += ", \"error\": " + quote(series.error);
  }
  json += ",\n   \"components\": " +
          json_list(series.stimulus.value_or(Stimulus()).components(), "    ");
  if (report.fit) {
    json += ",\n   \"fit\": " + fit_json(*report.fit);
  }
  if (report.sampled_fraction > 0) {
    json += ", \"sampled_fraction\": " + json_number(report.sampled_fraction);
  }
  return json + "}";
}

std::string visual_json(const VisualProtocol& visual) {
  return fmt::format(
      "{{\"path\": {}, \"name\": {}, \"description\": {}, \"display\": {}, \"starting_time\": {}, "
      "\"source_metadata\": {},\n   \"components\": {}}}",
      quote(visual.path), quote(visual.name), quote(visual.description), quote(visual.display),
      json_number(visual.starting_time), quote(visual.source_metadata),
      json_list(visual.stimuli.components(), "    "));
}

}  // namespace

SeriesReport with_fit(const NwbFile& file, Series series) {
  SeriesReport report{std::move(series)};
  try {
    if (report.series.stimulus) {
      report.fit = compare(*report.series.stimulus, file.trace(report.series));
    }
  } catch (const Error& error) {
    report.series.notes.push_back(fmt::format("not compared with its samples: {}", error.what()));
  }
  return report;
}

std::string to_text(const std::vector<SeriesReport>& all,
                    const std::vector<VisualProtocol>& visual) {
  std::vector<SeriesReport> reports;
  std::ranges::copy_if(all, std::back_inserter(reports),
                       [](const SeriesReport& report) { return report.series.error.empty(); });
  const std::vector<Sweep> sweeps = sweeps_of(reports);
  const auto belongs = [&](std::size_t first, std::size_t i) {
    const Series& a = reports[first].series;
    const Series& b = reports[i].series;
    const bool together =
        sweeps[i].starting_time && sweeps[i].starting_time == sweeps[first].starting_time;
    return a.stimulus.has_value() == b.stimulus.has_value() && a.origin == b.origin && !together &&
           same_family(sweeps[first], sweeps[i]);
  };
  std::string text;
  for (std::size_t first = 0, n = 0; first < reports.size(); first += n) {
    for (n = 1; first + n < reports.size() && belongs(first, first + n); ++n) {
    }
    text += (text.empty() ? "" : "\n") +
            family_text(std::span(reports).subspan(first, n), std::span(sweeps).subspan(first, n));
  }
  for (const auto& protocol : visual) {
    text +=
        (text.empty() ? "" : "\n") +
        printable(fmt::format("{}: visual protocol on \"{}\", {}", protocol.name, protocol.display,
                              format_quantity(protocol.stimuli.end_time(), units::seconds, 7)));
    text += "\n" + component_tree(counterparts({&protocol.stimuli.components()}), "");
  }
  return text;
}

std::string to_json(const std::vector<SeriesReport>& reports,
                    const std::vector<VisualProtocol>& visual) {
  const auto list = [](const auto& items, const auto& item_json) {
    return bracketed(items, ",", [&](const auto& item) { return "\n  " + item_json(item); });
  };
  return "{\"series\": " + list(reports, series_json) +
         (visual.empty() ? "" : ",\n \"visual_protocols\": " + list(visual, visual_json)) + "}\n";
}

Protocol to_protocol(const std::vector<SeriesReport>& all) {
  std::vector<SeriesReport> reports;
  std::ranges::copy_if(all, std::back_inserter(reports), [](const SeriesReport& report) {
    return report.series.stimulus.has_value();
  });
  return {.sweeps = sweeps_of(reports)};
}

}  // namespace nwbstim
