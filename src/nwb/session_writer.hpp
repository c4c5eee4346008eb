#pragma once

#include <map>
#include <nwbstim/protocol.hpp>
#include <set>

#include "nwb/typed_objects.hpp"

namespace nwbstim {

/// Writes what a new file holds besides its stimuli: the session, the subject and the hardware.
class SessionWriter {
 public:
  SessionWriter(h5::Object root, const Protocol& protocol);

  /// These write their object on first use, and return its path.
  std::string electrode(const std::string& name = {});
  std::string site(const Sweep& sweep);

 private:
  [[nodiscard]] std::string text(const std::string& section, const std::string& key,
                                 const std::string& absent = {}) const;
  void write_texts(const h5::Object& group, const std::string& section,
                   const std::set<std::string>& except) const;
  void write_subject() const;
  [[nodiscard]] std::string write_device_model(const std::string& device_name) const;
  std::string device();

  h5::Object root_;
  TypeWriter types_;
  h5::Object general_;
  const Metadata& metadata_;
  std::string device_;
  std::map<std::string, std::string> electrodes_;
  std::set<std::string> electrode_names_{"intracellular_recordings", "filtering", "sweep_table"};
  std::map<std::pair<std::string, double>, std::string> sites_;
};

}  // namespace nwbstim
