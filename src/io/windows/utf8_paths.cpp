// Makes std::filesystem::path read a `char` string as UTF-8.
//
// The library of GCC 12 gives the text of a path as UTF-8, but reads it with the conversion of the
// C locale, which on Windows takes each byte for a character. So "µ" would become "Âµ" wherever a
// string becomes a path. src/CMakeLists.txt has the linker put this function in the place of
// `std::codecvt<wchar_t, char>::do_in`, which does that conversion.
#include <locale>

#include "io/windows/handle.hpp"

extern "C" std::codecvt_base::result __wrap__ZNKSt7codecvtIwciE5do_inERiPKcS3_RS3_PwS5_RS5_(
    const void* /*self*/, std::mbstate_t& /*state*/, const char* from, const char* from_end,
    const char*& from_next, wchar_t* to, const wchar_t* to_end, wchar_t*& to_next) {
  const std::wstring wide = nwbstim::io::widen({from, from_end});
  const bool fits = std::ssize(wide) <= to_end - to;
  from_next = fits ? from_end : from;
  to_next = fits ? std::ranges::copy(wide, to).out : to;
  return fits ? std::codecvt_base::ok : std::codecvt_base::partial;
}
