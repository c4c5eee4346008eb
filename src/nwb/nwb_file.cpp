#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/text.hpp>

#include "model/strings.hpp"
#include "nwb/component_reader.hpp"
#include "nwb/component_writer.hpp"
#include "nwb/contents.hpp"
#include "nwb/samples.hpp"

namespace nwbstim {
namespace {

using Contents = NwbFile::Contents;

bool matches_series(const std::string& pattern, const std::string& path) {
  return matches_glob(pattern, path) || matches_glob(pattern, path.substr(1)) ||
         matches_glob(pattern, path.substr(path.rfind('/') + 1));
}

Stimulus require_components(const Contents& contents, const h5::Object& container,
                            std::string_view unit) {
  StoredComponents stored = read_components(container, contents.types, unit);
  if (!stored.stimulus) {
    const StoredProblem& first = stored.problems.front();
    throw InputError(
        fmt::format("{}: {}: {}", contents.file.root().place(), first.path, first.problem.message));
  }
  return std::move(*stored.stimulus);
}

void read_light(const h5::Object& group, Series& series) {
  const auto dataset = [&](const std::string& name) {
    const auto found = group.child("site/" + name);
    return found && !found->is_group() ? std::optional(found->values()) : std::nullopt;
  };
  if (const auto location = dataset("location")) {
    series.site = valid_utf8(location->text().value_or(""));
  }
  if (const auto nanometers = dataset("excitation_lambda")) {
    series.wavelength = nanometers->number().value_or(0) / 1e9;
  }
}

Series read_series(const Contents& contents, const Contents::Found& found) {
  const h5::Object group = contents.open(found.path);
  Series series{.path = found.path,
                .name = group.name(),
                .nwb_type = found.nwb_type,
                .kind = found.type->kind,
                .unit = std::string(found.type->unit)};
  try {
    series.stimulus_description = valid_utf8(group.text("stimulus_description").value_or(""));
    if (const auto number = group.number("sweep_number");
        number && *number >= 0 && *number < 0x1p63) {
      series.sweep_number = static_cast<std::uint64_t>(*number);
    }
    StoredSamples samples = open_samples(group, found.type->unit);
    series.unit = samples.trace.unit;
    series.rate = samples.trace.rate;
    series.n_samples = samples.trace.n_samples;
    series.starting_time = samples.starting_time;
    series.notes = std::move(samples.notes);
    series.duration = samples.trace.duration();
    if (series.kind == SeriesKind::optogenetic) {
      read_light(group, series);
    }
    if (found.composed) {
      const auto container = group.child(components_group);
      if (!container) {
        throw InputError(fmt::format("{}: its {} are missing", group.place(), components_group));
      }
      series.origin = container->text("origin") == "inferred" ? Origin::inferred : Origin::protocol;
      series.stimulus = require_components(contents, *container, series.unit);
    }
  } catch (const InputError& error) {
    series.error = error.what();
  }
  return series;
}

void sort_as_sweeps(std::vector<Series>& all) {
  const bool numbered = std::ranges::all_of(
      all, [](const Series& series) { return series.sweep_number.has_value(); });
  const bool timed = std::ranges::all_of(all, [](const Series& series) {
    return series.n_samples > 0 && std::isfinite(series.starting_time);
  });
  std::ranges::sort(all, [&](const Series& a, const Series& b) {
    if (numbered && a.sweep_number != b.sweep_number) {
      return a.sweep_number < b.sweep_number;
    }
    if (timed && a.starting_time != b.starting_time) {
      return a.starting_time < b.starting_time;
    }
    return a.name != b.name ? natural_less(a.name, b.name) : a.path < b.path;
  });
}

}  // namespace

NwbFile::NwbFile(const std::filesystem::path& path, const TypeCatalog& types)
    : contents_(std::make_shared<const Contents>(path, types)) {}

std::vector<Series> NwbFile::series(const Selection& selection) const {
  std::vector<Series> all;
  for (const auto& found : contents_->series) {
    if (selection.pattern.empty() ? found.type->is_patch_clamp() || found.composed
                                  : matches_series(selection.pattern, found.path)) {
      all.push_back(read_series(*contents_, found));
    }
  }
  sort_as_sweeps(all);
  if (!selection.sweep) {
    return all;
  }
  const bool numbered = std::ranges::any_of(
      all, [](const Series& series) { return series.sweep_number.has_value(); });
  std::vector<Series> chosen;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (numbered ? all[i].sweep_number == selection.sweep : i + 1 == *selection.sweep) {
      chosen.push_back(std::move(all[i]));
    }
  }
  return chosen;
}

std::vector<Series> NwbFile::require_series(const Selection& selection) const {
  std::vector<Series> chosen = series(selection);
  if (!chosen.empty()) {
    return chosen;
  }
  const std::string file = contents_->file.root().place();
  const std::vector<Series> all = series({selection.pattern.empty() ? "*" : selection.pattern});
  if (selection.sweep && !all.empty()) {
    throw CheckError(fmt::format("{}: has no sweep {}; its sweeps are numbered {} to {}", file,
                                 *selection.sweep, all.front().sweep_number.value_or(1),
                                 all.back().sweep_number.value_or(all.size())));
  }
  const std::vector<Series> others = series({"*"});
  if (others.empty()) {
    throw CheckError(file + ": holds no stimulus series");
  }
  const std::string names =
      others.size() == 1 ? others.front().name : others.front().name + " … " + others.back().name;
  throw CheckError(
      selection.pattern.empty()
          ? fmt::format(
                "{}: holds no patch-clamp stimulus series; name another series ({}) with --series",
                file, names)
          : fmt::format("{}: no stimulus series matches \"{}\"; it has {}", file, selection.pattern,
                        names));
}

std::vector<VisualProtocol> NwbFile::visual_protocols(const std::string& pattern) const {
  std::vector<VisualProtocol> all;
  for (const auto& found : contents_->visual) {
    if (pattern.empty() || matches_series(pattern, found.path)) {
      const h5::Object group = contents_->open(found.path);
      const auto text = [&](const std::string& name) {
        return valid_utf8(group.text(name).value_or(""));
      };
      all.push_back({found.path, group.attribute("full_name") ? text("full_name") : group.name(),
                     text("description"), text("display"),
                     group.number("starting_time").value_or(0),
                     require_components(*contents_, group, ""), text("source_metadata")});
    }
  }
  return all;
}

Trace NwbFile::trace(const Series& series) const {
  return open_samples(contents_->open(series.path),
                      series.kind == SeriesKind::unspecified ? "" : series_type(series.kind).unit)
      .trace;
}

std::optional<Trace> NwbFile::response(const Series& series) const {
  const std::string path = contents_->response_to(series.path);
  if (path.empty()) {
    return std::nullopt;
  }
  return open_samples(contents_->open(path),
                      series.kind == SeriesKind::voltage_clamp ? units::amperes : units::volts)
      .trace;
}

const TypeCatalog& NwbFile::types() const { return contents_->types; }

const std::vector<std::string>& NwbFile::notes() const { return contents_->notes; }

bool looks_like_nwb(const std::filesystem::path& path) {
  return lower_case(path.extension().string()) == ".nwb" || h5::has_signature(path);
}

}  // namespace nwbstim
