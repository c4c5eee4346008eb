#include <fmt/core.h>

#include <limits>
#include <nwbstim/create.hpp>
#include <nwbstim/output_file.hpp>
#include <nwbstim/render.hpp>

#include "hdf5/deflated_writer.hpp"
#include "model/embedded.hpp"
#include "nwb/component_writer.hpp"
#include "nwb/series_types.hpp"
#include "nwb/session_writer.hpp"
#include "nwb/typed_objects.hpp"

namespace nwbstim {
namespace {

class FileCreator {
 public:
  FileCreator(const h5::Object& root, const Protocol& protocol)
      : types_(root),
        session_(root, protocol),
        presentation_(*root.child("stimulus/presentation")),
        components_(root) {}

  void add(const Sweep& sweep, const std::string& name, std::size_t number) {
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
      add_recording(series, sweep, number, n_samples);
    } else if (sweep.kind == SeriesKind::optogenetic) {
      series.create_soft_link("site", session_.site(sweep));
    }
    write_samples(series, stimulus, sweep.rate, n_samples);
    if (!sweep.simultaneous) {
      sweep_start_ = sweep.starting_time.value_or(sweep_end_);
      sweep_end_ = sweep_start_;
    }
    sweep_end_ = std::max(sweep_end_, sweep_start_ + sweep.duration);
    const h5::Object start = series.create_dataset("starting_time", h5::Data::number(sweep_start_));
    start.set_attribute("rate", h5::Data::number(sweep.rate));
    start.set_attribute("unit", h5::Data::text("seconds"));
    components_.write(series, stimulus, Origin::protocol);
  }

  void add(const VisualProtocol& visual) { components_.write(presentation_, visual, names_); }

  void finish() {
    if (!recordings_.empty()) {
      session_.write_recordings(recordings_);
    }
    components_.cache_namespaces(CoreSchemas::for_good);
  }

 private:
  std::string claim(const std::string& wanted) {
    const bool repeated = names_.contains(wanted);
    if (group_name(wanted, names_) != wanted) {
      throw InputError(fmt::format(
          "the series name \"{}\" {}", wanted,
          repeated ? "is given twice" : "has a character that NWB does not allow, such as / or :"));
    }
    return wanted;
  }

  void add_recording(const h5::Object& series, const Sweep& sweep, std::size_t number,
                     std::int64_t n_samples) {
    if (n_samples > std::numeric_limits<std::int32_t>::max()) {
      throw InputError(fmt::format(
          "a sweep of {} samples is beyond the limit of NWB's table of recordings, 2147483647",
          n_samples));
    }
    series.set_attribute("stimulus_description",
                         h5::Data::text(sweep.name.empty() ? "N/A" : sweep.name));
    series.set_attribute("sweep_number", h5::Data::number(static_cast<double>(number), "uint32"));
    series.create_soft_link("electrode", session_.electrode(sweep.electrode));
    recordings_.push_back(
        {series.address(), static_cast<std::int32_t>(n_samples), number, sweep.electrode});
  }

  void write_samples(const h5::Object& series, const Stimulus& stimulus, double rate,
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

  TypeWriter types_;
  SessionWriter session_;
  h5::Object presentation_;
  ComponentWriter components_;
  h5::DeflatedWriter samples_;
  std::set<std::string> names_;
  std::vector<SessionWriter::Recording> recordings_;
  double sweep_start_ = 0;
  double sweep_end_ = 0;
};

}  // namespace

void create_file(const Protocol& protocol, const std::filesystem::path& path, bool overwrite) {
  OutputFile output(path, overwrite);
  {
    const h5::File file(output.temporary_path(), h5::File::Mode::create, path.string());
    FileCreator creator(file.root(), protocol);
    const std::vector<std::string> names = protocol.series_names();
    const std::vector<std::uint64_t> numbers = protocol.sweep_numbers();
    for (std::size_t i = 0; i < protocol.sweeps.size(); ++i) {
      creator.add(protocol.sweeps[i], names[i], numbers[i]);
    }
    for (const auto& visual : protocol.visual) {
      creator.add(visual);
    }
    creator.finish();
    file.flush();
  }
  output.commit();
}

std::string_view version() { return NWBSTIM_VERSION; }

std::string_view licence_notice() { return embedded::notice(); }

}  // namespace nwbstim
