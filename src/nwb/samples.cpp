#include "nwb/samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/scaling.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/units.hpp>

#include "support/strings.hpp"

namespace nwbstim {
namespace {

double scaling_attribute(const h5::Object& data, const std::string& name, double absent) {
  const auto attribute = data.attribute(name);
  const auto value = attribute ? attribute->number() : absent;
  if (!value || !std::isfinite(*value)) {
    throw InputError(fmt::format("{}: its {} is not a finite number", data.place(), name));
  }
  return *value;
}

h5::Object open_member(const h5::Object& series, const std::string& name) {
  auto dataset = series.child(name);
  if (!dataset) {
    throw InputError(fmt::format(
        "{}: its {} {}", series.place(), name,
        series.has_link(name) ? "is a link into another file or to nothing, which is not followed"
                              : "is missing"));
  }
  return std::move(*dataset);
}

h5::Array numbers_in(const h5::Object& dataset) {
  h5::Array values = dataset.values();
  if (!values.type().is_numeric()) {
    throw InputError(dataset.place() + ": must be numbers");
  }
  if (values.size() > limits::samples) {
    throw InputError(
        fmt::format("{}: has more than the limit of {} samples", dataset.place(), limits::samples));
  }
  return values;
}

DataShape shape_of_data(const h5::Array& values, const h5::Object& series) {
  const std::vector<std::int64_t> lengths = values.shape();
  const DataShape shape{lengths.empty() ? 1 : lengths[0], lengths.size() > 1 ? lengths[1] : 1};
  if (shape.n_columns < 1 || shape.n_columns > limits::series_columns ||
      values.size() != shape.n_samples * shape.n_columns) {
    throw InputError(fmt::format(
        "{}: its data has the shape {}, but must have a row for each time and at most {} columns",
        series.place(), joined(lengths, " × ", [](std::int64_t n) { return std::to_string(n); }),
        limits::series_columns));
  }
  return shape;
}

Scaling read_scaling(const h5::Object& data, std::string_view fixed_unit) {
  const Scaling stored{valid_utf8(data.text("unit").value_or("")),
                       scaling_attribute(data, "conversion", 1),
                       scaling_attribute(data, "offset", 0)};
  try {
    return to_si(stored, std::string(fixed_unit));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: its unit: {}", data.place(), error.what()));
  }
}

/// The trace starts at sample `skipped` of the `n_stored` that the series has.
void read_timing(const h5::Object& series, std::int64_t skipped, std::int64_t n_stored,
                 StoredSamples& samples) {
  Trace& trace = samples.trace;
  if (const auto start =
          series.has_link("timestamps") ? std::nullopt : series.child("starting_time")) {
    trace.rate = start->number("rate").value_or(0);
    if (!(trace.rate > 0) || !std::isfinite(trace.rate)) {
      throw InputError(
          fmt::format("{}: its rate is {} Hz, but must be above 0", series.place(), trace.rate));
    }
    samples.starting_time =
        start->values().number().value_or(0) + static_cast<double>(skipped) / trace.rate;
    return;
  }
  if (!series.has_link("timestamps")) {
    throw InputError(series.place() + ": has neither a starting_time with a rate nor timestamps");
  }
  const h5::Array times = numbers_in(open_member(series, "timestamps"));
  if (times.size() != n_stored) {
    throw InputError(fmt::format("{}: has {} timestamps for {} samples", series.place(),
                                 times.size(), n_stored));
  }
  times.read(skipped, {&samples.starting_time, trace.n_samples > 0 ? 1U : 0U});
  trace.read_times = [times, skipped, origin = samples.starting_time](std::int64_t first,
                                                                      std::span<double> out) {
    times.read(skipped + first, out);
    std::ranges::for_each(out, [&](double& time) { time -= origin; });
  };
}

Trace::Reader sample_reader(h5::Array values, const StoredSamples& samples, std::int64_t skipped,
                            std::int64_t column) {
  return [values = std::move(values), conversion = samples.conversion,
          offset = samples.trace.precision.offset, skipped,
          column](std::int64_t first, std::span<double> out) {
    values.read(skipped + first, out, column);
    if (conversion != 1 || offset != 0) {
      std::ranges::for_each(out, [=](double& value) { value = value * conversion + offset; });
    }
  };
}

}  // namespace

Trace reopened(const StoredSamples& before, const h5::Object& data) {
  Trace trace = before.trace;
  trace.read_samples = sample_reader(data.values(), before, 0, 0);
  return trace;
}

DataShape data_shape(const h5::Object& series) {
  return shape_of_data(numbers_in(open_member(series, "data")), series);
}

std::string describe_outside(const SeriesPart& part, const DataShape& shape) {
  if (part.range && !part.range->is_within(shape.n_samples)) {
    return part.range->first < 0 || part.range->count <= 0
               ? fmt::format("its components name no range of the {} samples that the series has",
                             shape.n_samples)
               : fmt::format("its components are for samples {} to {}, but the series has only {}",
                             part.range->first, part.range->end(), shape.n_samples);
  }
  return fmt::format(
      "its components are for {}, but the series has {}",
      part.column ? fmt::format("column {}", *part.column) : "a single column",
      shape.n_columns == 1 ? "only column 0" : fmt::format("columns 0 to {}", shape.n_columns - 1));
}

const SeriesType& type_by_unit(const h5::Object& series) {
  try {
    const auto data = series.child("data");
    const std::string unit =
        parse_unit(valid_utf8(data ? data->text("unit").value_or("") : "")).name;
    return series_type(kind_by_unit(unit));
  } catch (const InputError&) {
    return series_type(SeriesKind::time_series);  // reading its samples says what is wrong
  }
}

StoredSamples open_samples(const h5::Object& series, std::string_view fixed_unit,
                           const SeriesPart& part) {
  const h5::Object data = open_member(series, "data");
  const h5::Array values = numbers_in(data);
  const DataShape shape = shape_of_data(values, series);
  if (!part.is_within(shape)) {
    throw InputError(series.place() + ": " + describe_outside(part, shape));
  }
  const SampleRange range = part.range.value_or(SampleRange{0, shape.n_samples});
  const Scaling scaling = read_scaling(data, fixed_unit);
  const double conversion = scaling.conversion;
  const double offset = scaling.offset;
  StoredSamples samples{
      .trace = {.name = series.name(), .unit = scaling.unit, .n_samples = range.count},
      .notes = scaling.notes,
      .conversion = conversion,
      .data_address = data.address()};

  const h5::DataType type = values.type();
  samples.trace.precision =
      type.kind == h5::DataType::Kind::real
          ? Precision{.relative = Precision::of_float(type.bytes), .offset = offset}
          : Precision{.step = std::abs(conversion), .offset = offset};
  samples.trace.read_samples = sample_reader(values, samples, range.first, part.column.value_or(0));
  read_timing(series, range.first, shape.n_samples, samples);
  return samples;
}

}  // namespace nwbstim
