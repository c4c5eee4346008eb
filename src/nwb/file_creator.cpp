#include "nwb/file_creator.hpp"

#include <fmt/format.h>

#include <nwbstim/render.hpp>

#include "protocol/series_types.hpp"
#include "support/series_names.hpp"

namespace nwbstim {

FileCreator::FileCreator(const h5::Object& root, const Protocol& protocol)
    : root_(root),
      types_(root),
      session_(root, protocol),
      presentation_(*root.child("stimulus/presentation")),
      components_(root) {}

void FileCreator::add(const Sweep& sweep, const std::string& name, std::uint64_t number) {
  if (sweep.kind == SeriesKind::unspecified) {
    throw InputError("the protocol needs \"clamp: current\", \"clamp: voltage\" or a \"unit\"");
  }
  const SeriesType& type = series_type(sweep.kind);
  const std::int64_t n_samples = sweep.n_samples();
  const std::string unit = !type.unit.empty() ? std::string(type.unit) : sweep.stimulus.unit();
  if (unit.empty()) {
    throw InputError("a time series needs a stimulus with a unit");
  }
  const Stimulus stimulus = sweep.stimulus.for_series(unit, sweep.rate);

  const h5::Object series =
      types_.set_type(presentation_.create_group(claim(name)), extension_name, type.composed);
  const std::string& description = sweep.description.empty() ? sweep.name : sweep.description;
  series.set_attribute(
      "description",
      h5::Data::text(description.empty() ? "A stimulus that was generated from its components."
                                         : description));
  series.set_attribute("comments", h5::Data::text("no comments"));
  if (type.is_patch_clamp()) {
    recordings_.add_stimulus(
        join_electrode(series, sweep.name, number, n_samples, sweep.electrode));
  } else if (sweep.kind == SeriesKind::optogenetic) {
    series.create_soft_link("site", session_.site(sweep));
  }
  write_samples(series, stimulus, sweep.rate, n_samples);
  if (!sweep.simultaneous) {
    sweep_start_ = sweep.starting_time.value_or(sweep_end_);
    sweep_end_ = sweep_start_;
  }
  sweep_end_ = std::max(sweep_end_, sweep_start_ + sweep.duration);
  write_starting_time(series, sweep_start_, sweep.rate);
  components_.write(series, stimulus, Origin::protocol);
}

void FileCreator::add(const VisualProtocol& visual) {
  components_.write(presentation_, visual, names_);
}

RecordingTables::Entry FileCreator::join_electrode(const h5::Object& series,
                                                   const std::string& protocol_name,
                                                   std::uint64_t number, std::int64_t n_samples,
                                                   const std::string& electrode) {
  series.set_attribute("stimulus_description",
                       h5::Data::text(protocol_name.empty() ? no_protocol_name : protocol_name));
  series.set_attribute("sweep_number", h5::Data::number(static_cast<double>(number), "uint32"));
  series.create_soft_link("electrode", session_.electrode(electrode));
  return {series.address(), n_samples, number, series.child("electrode")->address()};
}

void FileCreator::finish() {
  recordings_.write(root_);
  components_.cache_namespaces(CoreSchemas::for_good);
}

std::string FileCreator::claim(const std::string& wanted) {
  const bool repeated = names_.contains(wanted);
  if (group_name(wanted, names_) != wanted) {
    throw InputError(fmt::format(
        "the series name \"{}\" {}", wanted,
        repeated ? "is given twice" : "has a character that NWB does not allow, such as / or :"));
  }
  return wanted;
}

void FileCreator::write_samples(const h5::Object& series, const Stimulus& stimulus, double rate,
                                std::int64_t n_samples) {
  const PreparedStimulus prepared(stimulus);
  const h5::Object data = samples_.write(
      series, "data", n_samples,
      [&](std::int64_t first, std::span<double> out) { prepared.render(rate, first, out); });
  data.set_attribute("unit", h5::Data::text(stimulus.unit()));
  data.set_attribute("conversion", h5::Data::number(1));
  data.set_attribute("offset", h5::Data::number(0));
  data.set_attribute("resolution", h5::Data::number(-1));
}

void write_starting_time(const h5::Object& series, double time, double rate) {
  const h5::Object start = series.create_dataset("starting_time", h5::Data::number(time));
  start.set_attribute("rate", h5::Data::number(rate));
  start.set_attribute("unit", h5::Data::text("seconds"));
}

}  // namespace nwbstim
