#include "import/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "abf/contents.hpp"
#include "formats/iso_date.hpp"

namespace nwbstim::abf {
namespace {

namespace chrono = std::chrono;

/// A start that is further before the first recording cannot be of the same session.
constexpr chrono::hours longest_wait{24};

const std::optional<ClockTime>& start_of(const AbfFile& file) {
  return file.contents().header.start;
}

}  // namespace

Timeline place_files(std::vector<AbfFile> files, const std::string& given_start,
                     std::vector<std::string>& notes) {
  std::ranges::stable_sort(
      files, {}, [](const AbfFile& file) { return start_of(file).value_or(ClockTime::max()); });
  const auto note = [&](const AbfFile& file, const std::string& text) {
    notes.push_back(file.contents().source->name() + ": " + text);
  };
  Timeline timeline;
  std::optional<ClockTime> origin = start_of(files.front());
  if (!given_start.empty()) {
    const auto iso = iso_date_time(given_start);
    if (!iso) {
      throw InputError(fmt::format(
          "start_time is \"{}\", but must be a date and a time with its zone", given_start));
    }
    timeline.start_time = *iso;
    const ClockTime given = wall_time(*iso);
    if (origin && given <= *origin && *origin - given <= longest_wait) {
      origin = given;
    } else if (origin) {
      note(files.front(),
           fmt::format("the rig's clock says {}, which is not within a day after the "
                       "given start_time; it is put at the start of the session",
                       iso_text(*origin)));
    }
  } else if (origin) {
    timeline.start_time = iso_text(*origin) + "+00:00";
    note(files.front(),
         fmt::format("ABF stores no time zone, so {} is taken for UTC; a start_time in the "
                     "metadata gives the zone",
                     iso_text(*origin)));
  }
  double end = 0;
  for (const AbfFile& file : files) {
    if (!start_of(file)) {
      note(file, !timeline.files.empty() ? "has no valid date, so it is put after the other files"
                 : given_start.empty()
                     ? "has no valid date, so the session starts now; give a "
                       "start_time in the metadata"
                     : "has no valid date, so it is put at the start of the session");
    }
    const double time =
        start_of(file) ? chrono::duration<double>(*start_of(file) - *origin).count() : end;
    const Header& header = file.contents().header;
    end = std::max(end, time + header.sweeps.back().time +
                            static_cast<double>(header.sweeps.back().length) / header.rate);
    timeline.files.push_back({file, time});
  }
  return timeline;
}

}  // namespace nwbstim::abf
