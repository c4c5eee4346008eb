#pragma once

#include <map>
#include <nwbstim/protocol.hpp>
#include <set>

#include "hdf5/hdf5.hpp"

namespace nwbstim {

/// Writes what a new file holds besides its stimuli: the session, the subject and the hardware.
class SessionWriter {
 public:
  SessionWriter(h5::Object root, const Protocol& protocol);

  /// These write their object on first use, and return its path.
  std::string electrode();
  std::string site(const Sweep& sweep);

  /// The table that lists each patch-clamp stimulus with its electrode.
  void write_recordings(const std::vector<h5::Data::Stretch>& stimuli);

 private:
  [[nodiscard]] std::string text(const std::string& section, const std::string& key,
                                 const std::string& absent = {}) const;
  void write_texts(const h5::Object& group, const std::string& section,
                   const std::set<std::string>& except) const;
  std::string device();

  h5::Object root_;
  h5::Object general_;
  const Metadata& metadata_;
  std::string device_;
  std::string electrode_;
  std::map<std::pair<std::string, double>, std::string> sites_;
};

}  // namespace nwbstim
