#include "validate/fit_json.hpp"

#include <fmt/format.h>

#include "protocol/json.hpp"

namespace nwbstim {

std::string fit_json(const Fit& fit) {
  std::string json =
      fmt::format(R"({{"verdict": "{}", "rms": {}, "max": {})", to_string(fit.verdict),
                  json_number(fit.rms), json_number(fit.max));
  if (fit.verdict == Verdict::within_noise) {
    json += fmt::format(R"(, "gain": {}, "offset": {}, "delay": {})", json_number(fit.gain),
                        json_number(fit.offset), json_number(fit.delay));
  }
  if (fit.sampled_fraction > 0) {
    json += R"(, "sampled_fraction": )" + json_number(fit.sampled_fraction);
  }
  if (const auto& at = fit.departure) {
    json += fmt::format(R"(, "departure": {{"first_sample": {}, "end_sample": {}, "time": {}, )"
                        R"("described": {}, "recorded": {}}})",
                        at->first_sample, at->end_sample, json_number(at->time),
                        json_number(at->described), json_number(at->recorded));
  }
  return json + "}";
}

}  // namespace nwbstim
