#include "nwb/session_writer.hpp"

#include <fmt/core.h>

#include <cmath>
#include <ctime>
#include <numeric>

#include "model/embedded.hpp"
#include "nwb/typed_objects.hpp"
#include "spec/hierarchy.hpp"

namespace nwbstim {
namespace {

using h5::Data;

std::string now_in_utc() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  gmtime_r(&now, &parts);
  return fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}+00:00", parts.tm_year + 1900,
                     parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec);
}

h5::Object create_table(const h5::Object& parent, const std::string& name,
                        std::string_view nwb_type, std::vector<std::string> columns,
                        std::size_t rows) {
  h5::Object table = set_type(parent.create_group(name), "core", nwb_type);
  // Core fixes the description of each of these tables.
  static const auto descriptions =
      spec::fixed_texts(embedded::core_schemas().back(), "nwb.icephys", "description");
  table.set_attribute("description", Data::text(descriptions.at(std::string(nwb_type))));
  table.set_attribute("colnames", Data::texts(std::move(columns)));
  std::vector<double> ids(rows);
  std::iota(ids.begin(), ids.end(), 0.0);
  set_type(table.create_dataset("id", Data::numbers(ids, "int64")), "hdmf-common",
           "ElementIdentifiers");
  return table;
}

}  // namespace

SessionWriter::SessionWriter(h5::Object root, const Protocol& protocol)
    : root_(std::move(root)),
      general_(root_.create_group("general")),
      metadata_(protocol.metadata) {
  set_type(root_, "core", "NWBFile");
  root_.set_attribute("nwb_version", Data::text(embedded::core_schemas().back().version));
  for (const char* name : {"acquisition", "analysis", "processing", "stimulus",
                           "stimulus/presentation", "stimulus/templates"}) {
    root_.create_group(name);
  }
  const std::string now = now_in_utc();
  const std::string start = text("session", "start_time", now);
  root_.create_dataset("file_create_date", Data::dates({now}));
  root_.create_dataset("session_start_time", Data::date(start));
  root_.create_dataset("timestamps_reference_time", Data::date(start));
  root_.create_dataset("identifier", Data::text(text("session", "identifier", make_uuid())));
  root_.create_dataset(
      "session_description",
      Data::text(text("session", "description", "Stimuli generated from a protocol by nwbstim.")));
  write_texts(general_, "session", {"description", "start_time", "identifier"});
  if (metadata_.contains("subject")) {
    write_texts(set_type(general_.create_group("subject"), "core", "Subject"), "subject", {});
  }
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

std::string SessionWriter::device() {
  if (device_.empty()) {
    std::set<std::string> taken{"models"};
    const h5::Object group = general_.create_group("devices").create_group(
        group_name(text("device", "name", "device"), taken));
    set_type(group, "core", "Device")
        .set_attribute("description",
                       Data::text(text("device", "description", "Delivers the stimulus.")));
    if (const std::string manufacturer = text("device", "manufacturer"); !manufacturer.empty()) {
      group.set_attribute("manufacturer", Data::text(manufacturer));
    }
    device_ = group.path();
  }
  return device_;
}

std::string SessionWriter::electrode() {
  if (electrode_.empty()) {
    std::set<std::string> taken{"intracellular_recordings", "filtering", "sweep_table"};
    const h5::Object group =
        general_.create_group("intracellular_ephys")
            .create_group(group_name(text("electrode", "name", "electrode"), taken));
    set_type(group, "core", "IntracellularElectrode").create_soft_link("device", device());
    group.create_dataset("description",
                         Data::text(text("electrode", "description", "Patch pipette.")));
    write_texts(group, "electrode", {"name", "description"});
    electrode_ = group.path();
  }
  return electrode_;
}

std::string SessionWriter::site(const Sweep& sweep) {
  std::string& path = sites_[{sweep.site, sweep.wavelength}];
  if (path.empty()) {
    const h5::Object all = sites_.size() == 1 ? general_.create_group("optogenetics")
                                              : *general_.child("optogenetics");
    const h5::Object group = all.create_group(fmt::format("site_{}", sites_.size()));
    set_type(group, "core", "OptogeneticStimulusSite").create_soft_link("device", device());
    group.create_dataset("description", Data::text("Where the light falls."));
    group.create_dataset("location", Data::text(sweep.site.empty() ? "unknown" : sweep.site));
    group.create_dataset("excitation_lambda",
                         Data::number(std::round(sweep.wavelength * 1e15) / 1e6));  // nm
    path = group.path();
  }
  return path;
}

void SessionWriter::write_recordings(const std::vector<Data::Stretch>& stimuli) {
  const std::size_t rows = stimuli.size();
  const h5::Address pipette = root_.child(electrode())->address();
  const h5::Object table =
      create_table(*general_.child("intracellular_ephys"), "intracellular_recordings",
                   "IntracellularRecordingsTable", {}, rows);
  table.set_attribute("categories", Data::texts({"electrodes", "stimuli", "responses"}));
  const auto category = [&](const std::string& name, std::string_view nwb_type,
                            const std::string& column, const Data& data,
                            const std::string& description) {
    const h5::Object values =
        create_table(table, name, nwb_type, {column}, rows).create_dataset(column, data);
    const bool is_electrode = column == "electrode";
    set_type(values, is_electrode ? "hdmf-common" : "core",
             is_electrode ? "VectorData" : "TimeSeriesReferenceVectorData");
    values.set_attribute("description", Data::text(description));
  };
  // A row without a response refers to its stimulus, with -1 for the start and the count.
  std::vector<Data::Stretch> responses = stimuli;
  for (auto& response : responses) {
    response.idx_start = response.count = -1;
  }
  category("electrodes", "IntracellularElectrodesTable", "electrode",
           Data::references(std::vector(rows, pipette)), "The electrode of each recording.");
  category("stimuli", "IntracellularStimuliTable", "stimulus", Data::stretches(stimuli),
           "The stimulus of each recording.");
  category("responses", "IntracellularResponsesTable", "response", Data::stretches(responses),
           "The response of each recording; none was recorded.");
}

}  // namespace nwbstim
