#pragma once

#include <nwbstim/annotate.hpp>
#include <nwbstim/output_file.hpp>

#include "nwb/sweeps.hpp"

namespace nwbstim {

/// One edit of one file: the sweeps that get or lose components, and the copy in which that is
/// done. It has its turn among the writers of the target before it reads anything, so that none of
/// them works from a state that another is about to replace.
class Edit {
 public:
  Edit(const std::filesystem::path& path, const EditOptions& options);

  [[nodiscard]] const NwbFile& source() const { return source_; }
  [[nodiscard]] const Edited& result() const { return result_; }

  /// Gives the sweep the components of the report in place of its own, or none if that has none.
  void change(const StoredSweep& sweep, SeriesReport report);
  /// Leaves the series alone. Without a reason, its error is the reason.
  void skip(Series series, std::string reason = {});
  /// Removes the linked descriptions whose series is gone.
  void remove_dangling();

  /// These make the changes in a copy, which then takes the target's place. The source is closed.
  Edited commit_annotation();
  Edited commit_stripping();

 private:
  struct Change {
    const NwbFile::Contents::Found* found;
    std::vector<std::string> removed;
  };

  [[nodiscard]] bool goes_linked(const StoredSweep& sweep) const;
  [[nodiscard]] bool keeps_components() const;
  void remove_descriptions(const h5::Object& root);
  /// Opens the series of a change, and gives it the NWB type that it has afterwards.
  h5::Object with_new_type(const h5::Object& root, std::size_t change) const;
  void write_descriptions(const h5::Object& root);
  void renew_intervals();
  Edited commit(bool has_work, const std::function<void(const h5::Object& root)>& finish);

  std::filesystem::path path_;
  std::filesystem::path target_;
  const EditOptions& options_;
  std::unique_ptr<OutputFile> output_;
  NwbFile source_;
  bool had_intervals_;
  bool wants_intervals_;
  Edited result_;
  std::vector<Change> changes_;  ///< one for each of `result_.series`
  std::vector<std::string> dangling_;
};

}  // namespace nwbstim
