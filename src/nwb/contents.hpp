#pragma once

#include <map>
#include <mutex>
#include <nwbstim/nwb_file.hpp>

#include "hdf5/hdf5.hpp"
#include "nwb/series_types.hpp"

namespace nwbstim {

/// Throws InputError, naming the cause, unless the root is that of an NWB 2 file.
void require_nwb2(const h5::Object& root);

/// What one walk over a file finds. Groups are kept by path, since thousands of open handles are
/// slow.
struct NwbFile::Contents {
  struct Found {
    std::string path;
    h5::Address address;
    std::string nwb_type;
    /// The type that it is or inherits from. Null for a response or a visual protocol.
    const SeriesType* type = nullptr;
    bool composed = false;
  };

  Contents(const std::filesystem::path& path, TypeCatalog given_types);

  [[nodiscard]] h5::Object open(const std::string& path) const;
  /// The path of the response to a stimulus series, or empty.
  [[nodiscard]] std::string response_to(const std::string& stimulus_path) const;

  h5::File file;
  TypeCatalog types;
  std::vector<Found> series;
  std::vector<Found> responses;
  std::vector<Found> visual;
  std::vector<std::string> notes;

 private:
  void load_cached_types();
  void walk();
  bool classify(const h5::Object& group, h5::Address address);

  std::map<std::string, std::string> extension_parents_;
  mutable std::once_flag paired_;
  mutable std::map<std::string, std::string> response_paths_;
};

/// For the path of each stimulus that has a response in the file, the path of that.
std::map<std::string, std::string> pair_responses(const NwbFile::Contents& contents);

}  // namespace nwbstim
