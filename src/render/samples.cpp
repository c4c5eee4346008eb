// Evaluates a stimulus on a grid of samples.
#include <array>

#include "render/kernels.hpp"
#include "render/node.hpp"
#include "support/double_double.hpp"

namespace nwbstim {
namespace {

/// Samples that an operator holds on the stack at a time, at each level of nesting.
constexpr std::int64_t scratch_size = 1024;
using Scratch = std::array<double, scratch_size>;

std::int64_t to_sample(double number) {
  return number > -0x1p62 ? static_cast<std::int64_t>(std::min(number, 0x1p62))
                          : -(std::int64_t{1} << 62);
}

/// The seconds from `start` to a sample. Late in a long sweep, a double would round them.
DoubleDouble time_since(double start, std::int64_t sample, double rate) {
  return DoubleDouble(static_cast<double>(sample)) / rate - start;
}

/// The samples [first, last) as a sum grows in them. Those from `filled_` on count as zero but are
/// not written yet, so components that do not overlap cost one pass over the memory in all.
class Canvas {
 public:
  Canvas(double* out, std::int64_t from, std::int64_t to, double sample_rate)
      : first(from), last(to), rate(sample_rate), out_(out), filled_(from) {}

  /// Has `kernel(run)` add to the samples [begin, end).
  template <class Kernel>
  void paint(std::int64_t begin, std::int64_t end, const Kernel& kernel) {
    begin = std::max(begin, first);
    end = std::min(end, last);
    if (begin >= end) {
      return;
    }
    clear_to(begin);
    if (begin < filled_) {
      kernel(run(begin, std::min(end, filled_), true));
    }
    if (end > filled_) {
      kernel(run(filled_, end, false));
      filled_ = end;
    }
  }

  void clear_to(std::int64_t end) {
    if (end > filled_) {
      kernels::constant(run(filled_, end, false), 0);
      filled_ = end;
    }
  }

  [[nodiscard]] std::int64_t edge(double time) const { return edge_sample(time, rate); }
  /// The times whose edges may fall on these samples, with a sample to spare for rounding.
  [[nodiscard]] double from_time() const { return static_cast<double>(first - 1) / rate; }
  [[nodiscard]] double to_time() const { return static_cast<double>(last + 1) / rate; }

  const std::int64_t first;
  const std::int64_t last;
  const double rate;

 private:
  [[nodiscard]] kernels::Run run(std::int64_t begin, std::int64_t end, bool add) const {
    return {out_ + (begin - first), begin, end - begin, add};
  }

  double* out_;
  std::int64_t filled_;
};

/// Has `fill(values, first, n)` compute the run piece by piece, and puts it there times `gain`.
template <class Fill>
void through_scratch(const kernels::Run& run, double gain, const Fill& fill) {
  Scratch values;
  for (std::int64_t i = run.first, end = run.first + run.n; i < end;) {
    const std::int64_t n = std::min(scratch_size - (i & (scratch_size - 1)), end - i);
    fill(values.data(), i, n);
    kernels::scaled({run.out + (i - run.first), i, n, run.add}, values.data(), gain);
    i += n;
  }
}

void paint_node(const Node& node, double origin, Canvas& canvas);

/// Adds a formula that starts at `start` to the canvas.
struct Painter {
  const Node& node;
  double start;
  Canvas& canvas;

  void operator()(const formula::Unknown& /*never prepared*/) const {}

  void operator()(const formula::Segments& segments) const {
    const std::int64_t cut = canvas.edge(start + segments.duration);
    for_each_segment(segments, canvas.from_time() - start, canvas.to_time() - start,
                     [&](const formula::Segment& segment, double shift, std::size_t position) {
                       const auto [begin, end] = samples_of(segment, start + shift, position);
                       canvas.paint(
                           begin, std::min(end, cut), [&, anchor = begin](const kernels::Run& run) {
                             if (segment.slope == 0) {
                               kernels::constant(run, segment.level);
                             } else {
                               const DoubleDouble lead =
                                   time_since(start, anchor, canvas.rate) - shift - segment.begin;
                               kernels::line(run, anchor, segment.level + segment.slope * lead.high,
                                             segment.slope / canvas.rate);
                             }
                           });
                     });
  }

  /// An edge goes to the nearest sample. At a corner, each sample takes the line that it lies on.
  [[nodiscard]] std::pair<std::int64_t, std::int64_t> samples_of(const formula::Segment& segment,
                                                                 double origin,
                                                                 std::size_t position) const {
    if (node.chains.empty()) {
      return {canvas.edge(origin + segment.begin), canvas.edge(origin + segment.end)};
    }
    const auto [before, after] = node.chains[position];
    const std::int64_t lowest = canvas.edge(std::max(origin + before, start));
    const std::int64_t highest = std::max(lowest, canvas.edge(origin + after));
    const auto corner = [&](double time) {
      return std::clamp(to_sample(std::ceil((origin + time) * canvas.rate - 1e-6)), lowest,
                        highest);
    };
    const bool opens = !segment.joined || (position == 0 && origin == start);
    return {opens ? lowest : corner(segment.begin),
            segment.end == after ? highest : corner(segment.end)};
  }

  void operator()(const formula::Oscillation& wave) const {
    paint_for(wave.duration, [&](const kernels::Run& run) {
      kernels::oscillation(run, wave, start, canvas.rate);
    });
  }

  void operator()(const formula::Curve& curve) const {
    // Times count from the first sample, so that they are as exact late in a sweep as early.
    const std::int64_t onset = canvas.edge(start);
    const double lead = time_since(start, onset, canvas.rate).high;
    paint_for(curve.duration, [&](const kernels::Run& run) {
      through_scratch(run, 1, [&](double* values, std::int64_t first, std::int64_t n) {
        for (std::int64_t j = 0; j < n; ++j) {
          values[j] = curve.value(static_cast<double>(first + j - onset) / canvas.rate + lead);
        }
      });
    });
  }

  void operator()(const formula::Held& held) const {
    const std::int64_t onset = canvas.edge(start);
    const bool own_rate = held.sample_rate != 0 && held.sample_rate != canvas.rate;
    paint_for(held.duration, [&](kernels::Run run) {
      run.first -= onset;
      if (!own_rate && !held.values && std::holds_alternative<std::monostate>(held.colour)) {
        kernels::noise(run, held.seed, held.scale);
        return;
      }
      through_scratch(run, held.scale, [&](double* values, std::int64_t first, std::int64_t n) {
        if (own_rate) {
          hold(held, values, first, n);
        } else {
          node.values->read(first, {values, static_cast<std::size_t>(n)});
        }
      });
    });
  }

  /// The component's samples from its `first` on, each with the value that is held at that time.
  void hold(const formula::Held& held, double* values, std::int64_t first, std::int64_t n) const {
    const auto value_number = [&](std::int64_t i) {
      return to_sample(std::floor(static_cast<double>(i) * held.sample_rate / canvas.rate + 1e-6));
    };
    Scratch drawn;
    std::int64_t from = 0;
    std::int64_t to = 0;
    const std::int64_t most = held.sample_rate > 32 * canvas.rate ? 1 : scratch_size;
    for (std::int64_t j = 0; j < n; ++j) {
      const std::int64_t k = value_number(first + j);
      if (k >= to) {
        from = k;
        to = std::min(k + most, value_number(first + n - 1) + 1);
        node.values->read(from, std::span(drawn).first(static_cast<std::size_t>(to - from)));
      }
      values[j] = drawn[static_cast<std::size_t>(k - from)];
    }
  }

  void operator()(const formula::Combination& combination) const {
    // Repetitions of one pulse may lie far apart, so each is painted by itself.
    const double margin = 1 / canvas.rate;
    for_each_repetition(node, start, canvas.from_time(), canvas.to_time(), [&](double origin) {
      if (combination.operation == Operation::sum && combination.gain == 1 &&
          node.children.size() == 1) {
        paint_node(node.children.front(), origin, canvas);
        return;
      }
      const auto extent = combination.operation == Operation::product
                              ? std::pair{node.component->begin_time() - node.start_time,
                                          node.component->end_time() - node.start_time}
                              : node.motif;
      canvas.paint(
          canvas.edge(origin + extent.first - margin), canvas.edge(origin + extent.second + margin),
          [&](const kernels::Run& run) {
            if (combination.operation == Operation::sum && combination.gain == 1 && !run.add) {
              sum(origin, run.out, run.first, run.n);
            } else {
              through_scratch(run, combination.gain,
                              [&](double* values, std::int64_t from, std::int64_t n) {
                                combine(combination.operation, origin, values, from, n);
                              });
            }
          });
    });
  }

  void sum(double origin, double* values, std::int64_t first, std::int64_t n) const {
    Canvas inner(values, first, first + n, canvas.rate);
    node.index.for_each(inner.from_time() - origin, inner.to_time() - origin,
                        [&](std::size_t i) { paint_node(node.children[i], origin, inner); });
    inner.clear_to(inner.last);
  }

  void combine(Operation operation, double origin, double* values, std::int64_t first,
               std::int64_t n) const {
    if (operation == Operation::product) {
      multiply(origin, values, first, n);
      return;
    }
    sum(origin, values, first, n);
    if (operation == Operation::absolute) {
      std::transform(values, values + n, values, [](double value) { return std::abs(value); });
    }
  }

  void multiply(double origin, double* values, std::int64_t first, std::int64_t n) const {
    std::fill_n(values, n, 1.0);
    Scratch factor;
    for (const Node& child : node.children) {
      Canvas inner(factor.data(), first, first + n, canvas.rate);
      paint_node(child, origin, inner);
      inner.clear_to(inner.last);
      std::transform(values, values + n, factor.begin(), values, std::multiplies<>());
    }
  }

  template <class Kernel>
  void paint_for(double duration, const Kernel& kernel) const {
    canvas.paint(canvas.edge(start), canvas.edge(start + duration), kernel);
  }
};

void paint_node(const Node& node, double origin, Canvas& canvas) {
  std::visit(Painter{node, origin + node.start_time, canvas}, *node.formula);
}

}  // namespace

std::int64_t edge_sample(double time, double rate) {
  return to_sample(std::floor(time * rate + 0.5 + 1e-6));
}

void render_samples(const Node& root, double rate, std::int64_t first, std::span<double> out) {
  const auto n = static_cast<std::int64_t>(out.size());
  Canvas canvas(out.data(), first, first + n, rate);
  Painter{root, 0, canvas}.sum(0, out.data(), first, n);
}

}  // namespace nwbstim
