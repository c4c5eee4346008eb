#pragma once

#include <nwbstim/infer.hpp>

#include "infer/family/measured_fit.hpp"

namespace nwbstim::inference {

/// The sweeps of a family while they are inferred. Their samples are opened when they are needed,
/// so that only the descriptions take memory.
class Family {
 public:
  using Work = std::function<void(std::size_t sweep)>;
  /// Calls `work` once for each number below `n`, in any order and on any threads.
  using ForEach = std::function<void(std::size_t n, const Work& work)>;

  struct Sweep {
    std::optional<Inference> inference{};
    std::exception_ptr failure{};  ///< why it has no inference
    double duration = 0;
    double interval = 0;  ///< between its samples
  };

  /// `on_inferred` is called once for each sweep, on the thread that did the work.
  Family(std::size_t size, std::function<Trace(std::size_t)> open, ForEach for_each,
         std::function<void()> on_inferred);

  /// Infers all sweeps, and gives their components roles.
  std::vector<Sweep> infer() &&;

 private:
  using Places = std::vector<std::size_t>;
  struct Pilots;

  void for_each_of(const Places& places, const Work& work);
  void store(std::size_t place, Inference inference, const Trace& trace);
  [[nodiscard]] Descriptions descriptions(const Places& places, Verdict verdict) const;
  std::optional<Components> own_description(std::size_t place, LoadedSweep& sweep) const;
  Pilots load_pilots(const Places& places);
  bool describe_measured(std::size_t place, LoadedSweep& sweep, const MeasuredFit* fit);
  Places share_measured(const Places& places, const Pilots& pilots, const Places& fitted_before);
  void infer_ideal_sweeps(const Places& places, const Descriptions& pilots);
  void share_ideal(Descriptions left);
  void share_holding(const Places& places);

  std::function<Trace(std::size_t)> open_;
  ForEach for_each_;
  std::function<void()> on_inferred_;
  std::vector<Sweep> sweeps_;
};

}  // namespace nwbstim::inference
