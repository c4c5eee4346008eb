#include "nwb/candidates.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <nwbstim/text.hpp>

namespace nwbstim {
namespace {

std::array<std::string, 3> spellings_of(const std::string& path) {
  return {path, path.substr(1), path.substr(path.rfind('/') + 1)};
}

/// The name of a part is that of its series, an underscore, and more. A pattern cannot match it if
/// they differ before the pattern's first wildcard.
bool may_match_part(const std::string& pattern, const std::string& path) {
  const std::size_t wildcard = pattern.find_first_of("*?[\\");
  const std::string fixed = pattern.substr(0, wildcard);
  return std::ranges::any_of(spellings_of(path + "_"), [&](const std::string& start) {
    return fixed.starts_with(start) || (wildcard != std::string::npos && start.starts_with(fixed));
  });
}

}  // namespace

bool matches_series(const std::string& pattern, const std::string& path) {
  return std::ranges::any_of(spellings_of(path),
                             [&](const std::string& name) { return matches_glob(pattern, name); });
}

Candidates candidates_for(const NwbFile::Contents& contents, const std::string& pattern) {
  Candidates candidates;
  for (const auto& found : contents.series) {
    if (pattern.empty()
            ? found.is_patch_clamp_stimulus() || found.composed || !found.linked.empty()
            : matches_series(pattern, found.path) || may_match_part(pattern, found.path)) {
      candidates.push_back(&found);
    }
  }
  return candidates;
}

Candidates with_sweep_number(const NwbFile::Contents& contents, Candidates candidates,
                             std::uint64_t number) {
  std::erase_if(candidates, [&](const NwbFile::Contents::Found* found) {
    try {
      const auto stored = contents.open(found->path).number("sweep_number");
      return found->is_template || (stored ? std::floor(*stored) != static_cast<double>(number)
                                           : found->is_patch_clamp_stimulus());
    } catch (const InputError&) {
      return true;  // as a sweep it would have an error, and no number
    }
  });
  return candidates;
}

}  // namespace nwbstim
