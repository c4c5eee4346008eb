#include "nwb/linked.hpp"

#include <cmath>
#include <nwbstim/limits.hpp>

namespace nwbstim {
namespace {

std::optional<std::int64_t> index_attribute(const h5::Object& group, const std::string& name) {
  const auto attribute = group.attribute(name);
  if (!attribute) {
    return std::nullopt;
  }
  const double value = attribute->number().value_or(-1);
  return value >= 0 && value <= limits::samples && value == std::floor(value)
             ? static_cast<std::int64_t>(value)
             : -1;
}

}  // namespace

SeriesPart LinkedDescription::part_of(const DataShape& shape) const {
  const std::int64_t first = first_sample.value_or(0);
  const SampleRange range{first, n_samples.value_or(shape.n_samples - first)};
  return {shape.n_columns == 1 && column == 0 ? std::nullopt : column,
          range == SampleRange{0, shape.n_samples} ? std::nullopt : std::optional(range)};
}

LinkedDescription read_linked_description(const h5::Object& group) {
  LinkedDescription description{.path = group.path(),
                                .first_sample = index_attribute(group, "first_sample"),
                                .n_samples = index_attribute(group, "n_samples"),
                                .column = index_attribute(group, "column"),
                                .address = group.address()};
  if (const auto series = group.child(series_link); series && series->is_group()) {
    description.series = series->address();
    description.series_path = series->path();
    for (const h5::Link& link : group.links()) {
      if (link.name == series_link && link.kind == h5::Link::Kind::soft) {
        description.series_path = group.path_of(link.target);
      }
    }
  }
  return description;
}

void write_linked_description(const h5::Object& group, const std::string& series_path,
                              const SeriesPart& part) {
  const auto write = [&](const std::string& name, std::int64_t value) {
    group.set_attribute(name, h5::Data::count(static_cast<std::uint64_t>(value)));
  };
  group.create_soft_link(series_link, series_path);
  if (part.range) {
    write("first_sample", part.range->first);
    write("n_samples", part.range->count);
  }
  if (part.column) {
    write("column", *part.column);
  }
}

}  // namespace nwbstim
