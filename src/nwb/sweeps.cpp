// Divides a series into its sweeps, and reads each.
#include "nwb/sweeps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>

#include "nwb/component_reader.hpp"
#include "support/series_names.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

using FoundSeries = NwbFile::Contents::Found;
using PlacesByPart = std::map<SeriesPart, SweepPlace>;

PlacesByPart described_places(const FoundSeries& found, const DataShape& shape) {
  PlacesByPart places;
  if (found.composed) {
    places[{}].descriptions.push_back(found.nested_path());
  }
  for (const LinkedDescription& description : found.linked) {
    places[description.part_of(shape)].descriptions.push_back(description.path);
  }
  return places;
}

/// Adds the sweeps that the table of recordings lists. A description of other samples takes the
/// place of those that it overlaps, unless it is of the whole series and is to be replaced.
void add_listed_places(PlacesByPart& places, const FoundSeries& found, const DataShape& shape,
                       Purpose purpose) {
  const std::vector<SeriesPart> listed = listed_parts(found.rows, shape);
  std::vector<SeriesPart> unlisted;
  for (const auto& [part, place] : places) {
    if (part.is_within(shape) && !std::ranges::binary_search(listed, part)) {
      unlisted.push_back(part);
    }
  }
  const bool may_supersede =
      purpose == Purpose::annotate && (!found.composed || found.is_retyped());
  for (const SeriesPart& part : listed) {
    const auto is_in_the_way = [&](const SeriesPart& other) {
      return other.overlaps(part) && (other.range || !may_supersede);
    };
    if (std::ranges::none_of(unlisted, is_in_the_way)) {
      places.try_emplace(part);
    }
  }
  for (const SeriesPart& whole : unlisted) {
    if (!whole.range && may_supersede) {
      const std::vector<std::string> replaced = places.extract(whole).mapped().descriptions;
      for (auto& [part, place] : places) {
        if (part.overlaps(whole)) {
          place.descriptions.insert(place.descriptions.end(), replaced.begin(), replaced.end());
          place.is_superseded = true;
        }
      }
    } else if (!whole.range) {
      places.at(whole).notes.emplace_back(
          "it is described as one sweep, but the table of recordings divides it; annotate it again "
          "with `replace` to describe each sweep");
    }
  }
}

void attach_table_rows(PlacesByPart& places, const FoundSeries& found, const DataShape& shape) {
  std::map<std::optional<SampleRange>, const RecordingRow*> rows;
  bool is_cut_short = false;
  for (const RecordingRow& row : found.rows) {
    is_cut_short = is_cut_short || row.stimulus.end() > shape.n_samples;
    if (const auto range = recorded_range(row.stimulus, shape.n_samples)) {
      rows.try_emplace(range->count == shape.n_samples ? std::nullopt : range, &row);
    }
  }
  for (auto& [part, place] : places) {
    place.row = rows.contains(part.range) ? rows.at(part.range) : nullptr;
  }
  if (is_cut_short) {
    places.rbegin()->second.notes.push_back(
        fmt::format("the table of recordings goes past the {} samples of its series; only those "
                    "are read",
                    shape.n_samples));
  }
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

/// The last name in the path that the link leads to. A hard link has no such path, so the electrode
/// is then looked for among those of the file.
std::string electrode_name(const NwbFile::Contents& contents, const h5::Object& series) {
  const std::vector<h5::Link> links = series.links();
  const auto link = std::ranges::find(links, "electrode", &h5::Link::name);
  if (link == links.end()) {
    return "";
  }
  if (link->kind != h5::Link::Kind::hard) {
    return valid_utf8(link->target.substr(link->target.rfind('/') + 1));
  }
  const auto folder = contents.file.root().child("/general/intracellular_ephys");
  for (const h5::Link& known :
       folder && folder->is_group() ? folder->links() : std::vector<h5::Link>{}) {
    if (known.kind == h5::Link::Kind::hard && known.address == link->address) {
      return valid_utf8(known.name);
    }
  }
  return "";
}

void read_labels(const NwbFile::Contents& contents, const h5::Object& group,
                 const SweepPlace& place, Series& series) {
  series.electrode = electrode_name(contents, group);
  series.stimulus_description = valid_utf8(group.text("stimulus_description").value_or(""));
  if (place.row != nullptr && !place.row->stimulus_type.empty() &&
      names_no_protocol(series.stimulus_description)) {
    series.stimulus_description = place.row->stimulus_type;
  }
  // The one number of a series cannot tell its sweeps apart.
  if (const auto number = group.number("sweep_number");
      number && *number >= 0 && *number < 0x1p63 && !place.has_siblings) {
    series.sweep_number = static_cast<std::uint64_t>(*number);
  }
}

void read_description(const NwbFile::Contents& contents, const h5::Object& group,
                      const SweepPlace& place, Series& series) {
  if (place.descriptions.size() > 1) {
    throw InputError(fmt::format("{}: is described twice, in {}; strip it, or annotate it again",
                                 group.place(), joined(place.descriptions, " and in ")));
  }
  const auto container = group.child(place.descriptions.front());
  if (!container) {
    throw InputError(fmt::format("{}: its {} are missing", group.place(), components_group));
  }
  series.origin = container->text("origin") == "inferred" ? Origin::inferred : Origin::protocol;
  series.stimulus = require_components(contents, *container, series.unit, series.is_linked);
}

}  // namespace

SeriesPart part_of(const Series& sweep) {
  return {sweep.column, sweep.is_range
                            ? std::optional(SampleRange{sweep.first_sample, sweep.n_samples})
                            : std::nullopt};
}

Stimulus require_components(const NwbFile::Contents& contents, const h5::Object& container,
                            std::string_view unit, bool is_linked) {
  StoredComponents stored = read_components(container, contents.types, unit, is_linked);
  if (!stored.stimulus) {
    const StoredProblem& first = stored.problems.front();
    throw InputError(
        fmt::format("{}: {}: {}", contents.file.root().place(), first.path, first.problem.message));
  }
  return std::move(*stored.stimulus);
}

std::vector<SweepPlace> divide_series(const NwbFile::Contents& contents, const FoundSeries& found,
                                      Purpose purpose) {
  std::optional<DataShape> shape;
  try {
    shape = data_shape(contents.open(found.path, found.address));
  } catch (const InputError&) {
    // Reading its one sweep says what is wrong. All of its descriptions can still be stripped.
    SweepPlace whole;
    for (const auto& [part, place] : described_places(found, {})) {
      std::ranges::copy(place.descriptions, std::back_inserter(whole.descriptions));
    }
    return {whole};
  }
  if (shape->n_columns > 1 &&
      found.rows.size() > limits::sweeps / static_cast<std::size_t>(shape->n_columns)) {
    throw InputError(fmt::format("{}: has more than the limit of {} sweeps",
                                 contents.open(found.path, found.address).place(), limits::sweeps));
  }
  return divide_series(found, *shape, purpose);
}

std::vector<SweepPlace> divide_series(const FoundSeries& found, const DataShape& shape,
                                      Purpose purpose) {
  PlacesByPart places = described_places(found, shape);
  add_listed_places(places, found, shape, purpose);
  attach_table_rows(places, found, shape);

  std::map<std::optional<std::int64_t>, std::size_t> in_column;
  std::ranges::for_each(places, [&](const auto& entry) { ++in_column[entry.first.column]; });
  std::map<std::optional<std::int64_t>, std::size_t> numbered;
  std::vector<SweepPlace> ordered;
  for (auto& [part, place] : places) {
    place.part = part;
    place.suffix = part.column ? fmt::format("_column_{}", *part.column) : "";
    place.has_siblings = part.range && in_column.at(part.column) > 1;
    if (place.has_siblings) {
      place.suffix += fmt::format("_sweep_{}", ++numbered[part.column]);
    }
    ordered.push_back(std::move(place));
  }
  return ordered;
}

StoredSweep read_sweep(const NwbFile::Contents& contents, const FoundSeries& found,
                       const SweepPlace& place) {
  const h5::Object group = contents.open(found.path, found.address);
  const SampleRange range = place.part.range.value_or(SampleRange{});
  const bool is_described = !place.descriptions.empty() && !place.is_superseded;
  Series series{.path = found.path,
                .name = group.name() + place.suffix,
                .nwb_type = found.nwb_type,
                .kind = found.type->kind,
                .unit = std::string(found.type->unit),
                .n_samples = range.count,
                .notes = place.notes,
                .first_sample = range.first,
                .is_range = place.part.range.has_value(),
                .column = place.part.column,
                .is_linked = is_described && place.descriptions.back() != found.nested_path()};
  if (found.is_plain_patch_clamp && found.type->is_patch_clamp()) {
    series.notes.push_back(
        fmt::format("it is a plain PatchClampSeries in {}, so it is read as a {}-clamp stimulus",
                    series.unit, clamp_name(series.kind)));
  }
  try {
    read_labels(contents, group, place, series);
    const StoredSamples samples = contents.samples(group, found.type->unit, place.part);
    series.unit = samples.trace.unit;
    series.rate = samples.trace.rate;
    series.n_samples = samples.trace.n_samples;
    series.starting_time = samples.starting_time;
    series.notes.insert(series.notes.end(), samples.notes.begin(), samples.notes.end());
    series.duration = samples.trace.duration();
    if (series.kind == SeriesKind::optogenetic) {
      read_light(group, series);
    }
    if (is_described) {
      read_description(contents, group, place, series);
    }
  } catch (const InputError& error) {
    series.error = error.what();
  }
  return {std::move(series), &found, place.descriptions, group.has_link(components_group)};
}

}  // namespace nwbstim
