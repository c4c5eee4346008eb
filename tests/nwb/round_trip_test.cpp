#include <future>
#include <nwbstim/algebra.hpp>
#include <nwbstim/annotate.hpp>
#include <nwbstim/create.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>
#include <nwbstim/validate.hpp>

#include "support/catch.hpp"
#include "support/random_stimulus.hpp"
#include "support/scratch.hpp"

using namespace nwbstim;

namespace {

Sweep voltage_sweep(const Stimulus& stimulus) {
  return {.kind = SeriesKind::voltage_clamp, .stimulus = stimulus, .rate = 1000, .duration = 1};
}

}  // namespace

TEST_CASE("writing and then reading is the identity, also for the result of an operation") {
  const Scratch folder;
  for_random_seeds([&](std::uint64_t seed) {
    const Stimulus a = random_stimulus(seed);
    const Stimulus b = abs(a * random_stimulus(seed + 1)) - 0.1;
    create_file({.sweeps = {voltage_sweep(a), voltage_sweep(b)}}, folder / "trees.nwb", true);
    const NwbFile file(folder / "trees.nwb");
    const auto series = file.series();
    return series.at(0).stimulus == a && series.at(1).stimulus == b &&
           file.trace(series[1]).samples() == render(b, {.rate = 1000, .n_samples = 1000});
  });
}

TEST_CASE("several threads create, edit and read at once, and lose no update", "[threads]") {
  const Scratch folder;
  constexpr std::uint64_t n_threads = 4;
  const Stimulus step = SquarePulse{.start_time = 0.1, .duration = 0.5, .amplitude = 0.01};
  create_file({.sweeps = std::vector(n_threads, voltage_sweep(step))}, folder / "shared.nwb");
  strip(folder / "shared.nwb", {});
  TypeCatalog types;
  load_extension(types, NWBSTIM_SOURCE_DIR "/examples/ndx-stp/ndx-stp.namespace.yaml");
  std::vector<int> valid(n_threads);
  std::vector<std::future<void>> threads;
  threads.reserve(n_threads);
  for (std::uint64_t k = 0; k < n_threads; ++k) {
    threads.push_back(std::async(std::launch::async, [&, k] {
      const auto own = folder / (std::to_string(k) + ".nwb");
      create_file(read_protocol(NWBSTIM_SOURCE_DIR "/examples/ndx-stp/stp.yaml", types), own);
      annotate_inferred(folder / "shared.nwb", {.selection = {.sweep = k + 1}});
      valid[k] = validate(own).findings.empty() ? 1 : 0;
    }));
  }
  for (auto& thread : threads) {
    thread.get();
  }
  CHECK(valid == std::vector(n_threads, 1));
  for (const Series& series : NwbFile(folder / "shared.nwb").series()) {
    CHECK(same_waveform(series.stimulus.value_or(Stimulus()), step));
  }
}
