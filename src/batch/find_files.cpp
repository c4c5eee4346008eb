#include <algorithm>
#include <nwbstim/batch.hpp>
#include <nwbstim/error.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/url.hpp>
#include <set>

#include "hdf5/hdf5.hpp"
#include "io/files.hpp"
#include "io/process.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

namespace fs = std::filesystem;

class FileSearch {
 public:
  std::vector<fs::path> found;

  void add(const fs::path& path, bool named) {
    if (named && is_url(path)) {
      if (urls_.insert(path.string()).second) {
        found.push_back(path);
      }
      return;
    }
    const bool wanted = named || spelling_key(path.extension().string()) == ".nwb";
    const auto status = io::status_of(path);
    if (!status) {
      // A link to content that was never fetched is a recording that the user should hear of.
      if (wanted) {
        found.push_back(path);
      }
      return;
    }
    const bool is_folder = status->is_folder;
    const bool is_file = named || (wanted && status->is_regular);
    if ((!is_folder && !is_file) || !seen_.insert(status->identity).second) {
      return;
    }
    if (!is_folder || !add_contents(path)) {
      found.push_back(path);
    }
  }

 private:
  bool add_contents(const fs::path& folder) {
    std::error_code error;
    std::vector<std::string> names;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      names.push_back(entry->path().filename().string());
    }
    if (error || h5::is_zarr(folder)) {
      return false;
    }
    std::ranges::sort(names, natural_less);
    for (const std::string& name : names) {
      if (!name.starts_with('.')) {
        add(folder / name, false);
      }
    }
    return true;
  }

  std::set<decltype(io::FileStatus::identity)> seen_;
  std::set<std::string> urls_;
};

}  // namespace

std::vector<fs::path> find_nwb_files(const std::vector<fs::path>& paths) {
  // Else each worker of a batch would search all the folders again.
  if (const auto file = io::file_of_worker()) {
    return {*file};
  }
  FileSearch search;
  for (const fs::path& path : paths) {
    search.add(path, true);
  }
  if (search.found.empty()) {
    throw InputError("there is no .nwb file" + std::string(paths.empty() ? "" : " in ") +
                     joined(paths, ", ", [](const fs::path& path) { return path.string(); }) +
                     "; other files, such as ABF files, must be given by name");
  }
  return std::move(search.found);
}

}  // namespace nwbstim
