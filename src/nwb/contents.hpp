#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <nwbstim/nwb_file.hpp>

#include "hdf5/hdf5.hpp"
#include "nwb/linked.hpp"
#include "nwb/recordings.hpp"
#include "nwb/samples.hpp"
#include "nwb/samples_ahead.hpp"
#include "protocol/series_types.hpp"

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
    bool composed = false;  ///< whether its type holds components
    /// A PatchClampSeries that does not say by its type whether it is a stimulus or a response.
    bool is_plain_patch_clamp = false;
    bool is_template = false;  ///< and not known to have been presented
    std::vector<RecordingRow> rows{};
    std::vector<LinkedDescription> linked{};

    [[nodiscard]] bool is_patch_clamp_stimulus() const;
    /// Whether it has our subtype, and no other extension's subtype of that.
    [[nodiscard]] bool is_retyped() const { return nwb_type == type->composed; }
    [[nodiscard]] std::string nested_path() const { return path + "/" + components_group; }
  };

  Contents(const std::filesystem::path& path, TypeCatalog given_types);

  [[nodiscard]] h5::Object open(const std::string& path, h5::Address known = 0) const;
  /// Of a remote file, fetches at once all that describes these series.
  void prefetch(const std::vector<const Found*>& wanted) const;
  /// The samples of a series, or of a part of it.
  [[nodiscard]] StoredSamples samples(const h5::Object& group, std::string_view fixed_unit,
                                      const SeriesPart& part) const;
  /// The same, and quicker for a whole series that has been opened before.
  [[nodiscard]] Trace trace(const std::string& path, std::string_view fixed_unit,
                            const SeriesPart& part) const;
  /// What the cell did during one sweep, or why the file does not say.
  [[nodiscard]] std::variant<Trace, std::string> response_to(const Series& sweep) const;

  h5::File file;
  TypeCatalog types;
  std::vector<Found> series;
  std::vector<Found> responses;
  std::vector<Found> visual;
  /// The paths of the linked descriptions whose series is gone.
  std::vector<std::string> dangling;
  bool is_linked = false;  ///< whether it has the group of the linked layout
  bool is_newer = false;   ///< whether a later version of the format wrote it
  /// All that the user should know about the file, including the next two lists.
  std::vector<std::string> notes;
  std::vector<std::string> notes_on_types;  ///< about the extensions that it caches
  std::vector<std::string> unreadable;      ///< why an object could not be opened
  mutable SamplesAhead samples_ahead;

 private:
  struct Pairing;

  void prefetch(const std::vector<std::string>& paths, h5::Reach reach) const;
  void prefetch_spec_versions() const;
  void load_cached_types();
  void walk();
  bool classify(const h5::Object& group, h5::Address address);
  void attach_rows();
  void attach_linked();
  void mark_templates();

  std::map<std::string, std::string> extension_parents_;
  std::vector<LinkedDescription> linked_;
  mutable std::once_flag paired_;
  mutable std::shared_ptr<const Pairing> pairing_;
  mutable std::mutex recent_mutex_;
  mutable std::deque<Trace> recent_;
  /// What is known of whole series, by path and unit. It keeps no dataset open.
  mutable std::map<std::pair<std::string, std::string>, StoredSamples> wholes_;
};

}  // namespace nwbstim
