#include "nwb/session_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "formats/document.hpp"
#include "formats/iso_date.hpp"
#include "model/embedded.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

using h5::Data;

std::string now_in_utc() {
  using namespace std::chrono;
  return iso_text(ClockTime(floor<milliseconds>(system_clock::now().time_since_epoch()))) +
         "+00:00";
}

/// What a file that nobody described is about.
std::string describe_protocols(const Protocol& protocol) {
  std::set<std::string> names;
  std::ranges::transform(protocol.sweeps, std::inserter(names, names.end()), &Sweep::name);
  std::ranges::transform(protocol.visual, std::inserter(names, names.end()), &VisualProtocol::name);
  names.erase("");
  return fmt::format("The stimuli of {}. The file holds no responses.",
                     names.empty() ? "a protocol"
                                   : (names.size() == 1 ? "the protocol " : "the protocols ") +
                                         joined(names, ", ", quote));
}

}  // namespace

SessionWriter::SessionWriter(h5::Object root, const Protocol& protocol)
    : root_(std::move(root)),
      types_(root_),
      general_(root_.create_group("general")),
      metadata_(protocol.metadata) {
  types_.set_type(root_, "core", "NWBFile");
  root_.set_attribute("nwb_version", Data::text(embedded::core_schemas().back().version));
  for (const char* name : {"acquisition", "analysis", "processing", "stimulus",
                           "stimulus/presentation", "stimulus/templates"}) {
    root_.create_group(name);
  }
  const std::string now = now_in_utc();
  const std::string start = text("session", "start_time", now);
  root_.create_dataset("file_create_date", Data::texts({now}, {.utf8 = false}));
  root_.create_dataset("session_start_time", Data::date(start));
  root_.create_dataset("timestamps_reference_time", Data::date(start));
  root_.create_dataset("identifier", Data::text(text("session", "identifier", make_uuid())));
  root_.create_dataset(
      "session_description",
      Data::text(text("session", "description", "Stimuli generated from a protocol by nwbstim.")));
  write_texts(general_, "session",
              {"description", "start_time", "identifier", "experiment_description"});
  general_.create_dataset(
      "experiment_description",
      Data::text(text("session", "experiment_description", describe_protocols(protocol))));
  if (metadata_.contains("subject")) {
    write_subject();
  }
}

void SessionWriter::write_subject() const {
  const h5::Object subject = types_.set_type(general_.create_group("subject"), "core", "Subject");
  write_texts(subject, "subject", {"description"});
  const std::string facts = joined(metadata_.at("subject"), ", ", [&](const auto& entry) {
    return entry.first + ": " + text("subject", entry.first);
  });
  subject.create_dataset("description", Data::text(text("subject", "description", facts)));
}

std::string SessionWriter::text(const std::string& section, const std::string& key,
                                const std::string& absent) const {
  const auto fields = metadata_.find(section);
  const bool given =
      fields != metadata_.end() && fields->second.contains(key) && !fields->second.at(key).empty();
  return given ? fields->second.at(key).front() : absent;
}

void SessionWriter::write_texts(const h5::Object& group, const std::string& section,
                                const std::set<std::string>& except) const {
  const auto fields = metadata_.find(section);
  if (fields == metadata_.end()) {
    return;
  }
  for (const auto& [key, texts] : fields->second) {
    if (key == "experimenter" || key == "keywords") {
      group.create_dataset(key, Data::texts(texts));
    } else if (!except.contains(key)) {
      group.create_dataset(key, key == "date_of_birth" ? Data::date(text(section, key))
                                                       : Data::text(text(section, key)));
    }
  }
}

std::string SessionWriter::write_device_model(const std::string& device_name) const {
  std::set<std::string> taken;
  const h5::Object model =
      general_.create_group("devices/models")
          .create_group(group_name(text("device", "model", device_name), taken));
  types_.set_type(model, "core", "DeviceModel");
  model.set_attribute("manufacturer", Data::text(text("device", "manufacturer", "unknown")));
  model.set_attribute("description",
                      Data::text("The make of the device " + quote(device_name) + "."));
  return model.path();
}

std::string SessionWriter::device() {
  if (device_.empty()) {
    std::set<std::string> taken{"models"};
    const h5::Object group = general_.create_group("devices").create_group(
        group_name(text("device", "name", "device"), taken));
    types_.set_type(group, "core", "Device")
        .set_attribute("description",
                       Data::text(text("device", "description", "Delivers the stimulus.")));
    if (!text("device", "manufacturer").empty() || !text("device", "model").empty()) {
      group.create_soft_link("model", write_device_model(group.name()));
    }
    device_ = group.path();
  }
  return device_;
}

std::string SessionWriter::electrode(const std::string& name) {
  std::string& path = electrodes_[name];
  if (path.empty()) {
    const std::string own = electrode_section(name);
    const h5::Object folder = electrodes_.size() == 1 ? general_.create_group("intracellular_ephys")
                                                      : *general_.child("intracellular_ephys");
    const h5::Object group = folder.create_group(
        group_name(name.empty() ? text("electrode", "name", "electrode") : name, electrode_names_));
    types_.set_type(group, "core", "IntracellularElectrode").create_soft_link("device", device());
    group.create_dataset(
        "description",
        Data::text(text(own, "description", text("electrode", "description", "Patch pipette."))));
    std::set<std::string> written{"name", "description"};
    write_texts(group, own, written);
    std::ranges::transform(group.links(), std::inserter(written, written.end()), &h5::Link::name);
    write_texts(group, "electrode", written);
    path = group.path();
  }
  return path;
}

std::string SessionWriter::site(const Sweep& sweep) {
  std::string& path = sites_[{sweep.site, sweep.wavelength}];
  if (path.empty()) {
    const h5::Object all = sites_.size() == 1 ? general_.create_group("optogenetics")
                                              : *general_.child("optogenetics");
    const h5::Object group = all.create_group(fmt::format("site_{}", sites_.size()));
    types_.set_type(group, "core", "OptogeneticStimulusSite").create_soft_link("device", device());
    group.create_dataset("description", Data::text("Where the light falls."));
    group.create_dataset("location", Data::text(sweep.site.empty() ? "unknown" : sweep.site));
    group.create_dataset("excitation_lambda",
                         Data::number(std::round(sweep.wavelength * 1e15) / 1e6));  // nm
    path = group.path();
  }
  return path;
}

}  // namespace nwbstim
