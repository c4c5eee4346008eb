#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/report.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/url.hpp>

#include "nwb/candidates.hpp"
#include "nwb/sweeps.hpp"
#include "spec/hierarchy.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// Takes note that the samples of these sweeps are likely to be read next.
std::vector<Series> series_of(const NwbFile::Contents& contents, std::vector<StoredSweep> sweeps) {
  contents.file.require_intact();
  std::vector<std::pair<std::string, h5::Address>> whole;
  for (const StoredSweep& sweep : sweeps) {
    if (part_of(sweep.series) == SeriesPart{}) {
      whole.emplace_back(sweep.series.path, sweep.found->address);
    }
  }
  contents.samples_ahead.expect(std::move(whole));
  std::vector<Series> all;
  std::ranges::transform(sweeps, std::back_inserter(all),
                         [](StoredSweep& sweep) { return std::move(sweep.series); });
  return all;
}

/// PyNWB stores the schema's default where a visual protocol has no description.
std::string visual_description(const std::string& stored) {
  static const std::string of_schema =
      spec::prescribed_texts(*TypeCatalog::built_in().at("VisualStimulusComponent")->schema,
                             "description")
          .at("VisualProtocol");
  return stored == of_schema ? "" : stored;
}

}  // namespace

NwbFile::NwbFile(const std::filesystem::path& path, const TypeCatalog& types)
    : contents_(std::make_shared<const Contents>(path, types)) {}

std::vector<Series> NwbFile::series(const Selection& selection) const {
  return series_of(*contents_, select_sweeps(*contents_, selection, Purpose::read));
}

std::vector<Series> NwbFile::require_series(const Selection& selection) const {
  return series_of(*contents_, require_sweeps(*contents_, selection, Purpose::read));
}

std::vector<VisualProtocol> NwbFile::visual_protocols(const std::string& pattern) const {
  std::vector<VisualProtocol> all;
  for (const auto& found : contents_->visual) {
    if (pattern.empty() || matches_series(pattern, found.path)) {
      contents_->file.prefetch({&found.address, 1}, h5::Reach::values);
      const h5::Object group = contents_->open(found.path);
      const auto text = [&](const std::string& name) {
        return valid_utf8(group.text(name).value_or(""));
      };
      all.push_back({found.path, group.attribute("full_name") ? text("full_name") : group.name(),
                     visual_description(text("description")), text("display"),
                     group.number("starting_time").value_or(0),
                     require_components(*contents_, group, ""), text("source_metadata")});
    }
  }
  return all;
}

Trace NwbFile::trace(const Series& series) const {
  contents_->samples_ahead.fetch(contents_->file, series.path);
  const std::string_view unit =
      series.kind == SeriesKind::unspecified ? "" : series_type(series.kind).unit;
  Trace trace = contents_->trace(series.path, unit, part_of(series));
  if (series.is_range || series.column) {
    trace.name = series.name;
  }
  return trace;
}

std::optional<Trace> NwbFile::response(const Series& series) const {
  const auto found = contents_->response_to(series);
  return std::holds_alternative<Trace>(found) ? std::optional(std::get<Trace>(found))
                                              : std::nullopt;
}

std::string NwbFile::why_no_response(const Series& series) const {
  const auto found = contents_->response_to(series);
  return std::holds_alternative<Trace>(found) ? "" : std::get<std::string>(found);
}

const TypeCatalog& NwbFile::types() const { return contents_->types; }

const std::vector<std::string>& NwbFile::notes() const { return contents_->notes; }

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

bool looks_like_nwb(const std::filesystem::path& path) {
  return lower_case(file_name_of(path).extension().string()) == ".nwb" || h5::has_signature(path) ||
         h5::is_zarr(path);
}

}  // namespace nwbstim
