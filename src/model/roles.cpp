// Says what each component does in a family of sweeps. The holding level and the test pulses are
// set aside first. Of the rest, the main component is the one that varies, or else the one that
// dominates. The steps that adjoin it are its prepulse and its tail.
#include <algorithm>
#include <cmath>
#include <map>
#include <nwbstim/family.hpp>

#include "model/counterparts.hpp"

namespace nwbstim {
namespace {

/// A number varies if its range is more than this share of its size. A measured one repeats to
/// within less than that.
constexpr double least_variation = 0.02;
/// A component dominates if its size times its length is this many times that of any other.
constexpr double least_dominance = 2;
/// In seconds, volts and amperes. A test pulse measures resistances, and must not excite the cell.
constexpr double longest_test_pulse = 0.25;
constexpr double largest_test_voltage = 20e-3;
constexpr double largest_test_current = 200e-12;
/// In seconds. Two components adjoin if no more lies between them, which is a sample at 10 kHz.
constexpr double widest_joint = 1e-4;

double largest_magnitude(const Value& value) {
  double largest = std::abs(as_number(value).value_or(0));
  if (const auto* array = std::get_if<std::vector<double>>(&value)) {
    for (const double element : *array) {
      largest = std::max(largest, std::abs(element));
    }
  }
  return largest;
}

/// About the largest value that the component reaches.
double height_of(const Component& component) {
  double height = 0;
  for (const Parameters* list : {&component.parameters(), &component.derived()}) {
    for (const auto& [name, value] : *list) {
      if (component.type().field(name)->unit == units::series) {
        height = std::max(height, largest_magnitude(value));
      }
    }
  }
  for (const Component& child : component.components()) {
    const bool shares_unit = component.unit_of(child, units::series) == units::series;
    height = std::max(height, shares_unit ? height_of(child) : 0);
  }
  return height;
}

bool differ_clearly(const Value& a, const Value& b) {
  const auto* list_a = std::get_if<std::vector<double>>(&a);
  const auto* list_b = std::get_if<std::vector<double>>(&b);
  const double margin = least_variation * std::max(largest_magnitude(a), largest_magnitude(b));
  const auto is_near = [&](double x, double y) { return std::abs(x - y) <= margin; };
  return list_a != nullptr && list_b != nullptr
             ? !std::ranges::equal(*list_a, *list_b, is_near)
             : !is_near(as_number(a).value_or(0), as_number(b).value_or(0));
}

/// One component, over all sweeps.
struct Actor {
  Counterparts sweeps;
  std::string role;
  /// Its amplitude may vary only because the holding level does.
  bool keeps_its_level = false;
  /// The sweeps by which it is judged whether it varies.
  Counterparts judged = sweeps;

  [[nodiscard]] const Component& first() const { return *judged.front(); }
  /// The same component, judged by the sweeps in which it is switched on, if there are any.
  [[nodiscard]] Actor where_on() const {
    Actor on = *this;
    std::erase_if(on.judged, [](const Component* one) { return height_of(*one) == 0; });
    return on.judged.empty() ? *this : on;
  }
  [[nodiscard]] bool is_step() const { return first().type().name == "square_pulse"; }

  [[nodiscard]] bool varies_in(std::string_view parameter) const {
    const std::vector<Value> values = values_of(judged, parameter);
    return std::ranges::any_of(
        values, [&](const Value& value) { return differ_clearly(value, values.front()); });
  }
  [[nodiscard]] bool moves() const { return varies_in("start_time"); }
  [[nodiscard]] bool changes_shape() const {
    return std::ranges::any_of(first().parameters(),
                               [&](const Parameter& one) {
                                 return varies_in(one.name) &&
                                        !(keeps_its_level && one.name == "amplitude");
                               }) ||
           std::ranges::any_of(children_of(judged), [](const Counterparts& children) {
             const Actor child{children, ""};
             return child.moves() || child.changes_shape();
           });
  }
  [[nodiscard]] double weight() const {
    double most = 0;
    for (const Component* one : sweeps) {
      most = std::max(most, height_of(*one) * (one->end_time() - one->begin_time()));
    }
    return most;
  }
  /// Whether `next` begins where this ends, in every sweep.
  [[nodiscard]] bool leads_into(const Actor& next) const {
    return std::ranges::equal(sweeps, next.sweeps, [](const Component* a, const Component* b) {
      return std::abs(b->begin_time() - a->end_time()) <= widest_joint;
    });
  }
};

using Actors = std::vector<Actor*>;

template <class Test>
Actors those_that(Actors actors, const Test& test) {
  std::erase_if(actors, [&](const Actor* actor) { return !std::invoke(test, *actor); });
  return actors;
}

/// Equal test pulses before and after the rest are inferred as a train of two.
bool looks_like_test_pulse(const Actor& actor, std::string_view unit) {
  const Component& first = actor.first();
  const bool is_pair = first.type().name == "pulse_train" && first.number("n_pulses") == 2;
  const double largest = unit == units::volts     ? largest_test_voltage
                         : unit == units::amperes ? largest_test_current
                                                  : 0;
  return actor.role.empty() && (actor.is_step() || is_pair) && height_of(first) <= largest &&
         first.number(is_pair ? "pulse_duration" : "duration") <= longest_test_pulse &&
         !actor.changes_shape();
}

bool stays_clear_of(const Actor& test, const Actors& rest) {
  for (std::size_t k = 0; k < test.sweeps.size(); ++k) {
    double begin = formula::forever;
    double end = -formula::forever;
    for (const Actor* other : rest) {
      begin = std::min(begin, other->sweeps[k]->begin_time() - widest_joint);
      end = std::max(end, other->sweeps[k]->end_time() + widest_joint);
    }
    const Component& pulse = *test.sweeps[k];
    const double length = pulse.number(test.is_step() ? "duration" : "pulse_duration");
    for (const double onset : {pulse.begin_time(), pulse.end_time() - length}) {
      if (onset + length > begin && onset < end) {
        return false;
      }
    }
  }
  return true;
}

/// A small pulse is a test pulse only beside something that varies, or that is clearly more.
void find_test_pulses(const Actors& actors, std::string_view unit) {
  const auto weight_of = [](const Actor* actor) {
    const Component& first = actor->first();
    return first.type().name == "pulse_train" && first.number("n_pulses") == 2
               ? height_of(first) * first.number("pulse_duration")
               : actor->weight();
  };
  const auto length_of = [](const Actor* actor) {
    return actor->first().end_time() - actor->first().begin_time();
  };
  for (Actor* test : actors) {
    if (!looks_like_test_pulse(*test, unit)) {
      continue;
    }
    const Actors outweighing = those_that(actors, [&](const Actor& other) {
      return &other != test &&
             (other.changes_shape() || (other.moves() && !looks_like_test_pulse(other, unit)) ||
              weight_of(&other) >= least_dominance * weight_of(test) ||
              (!other.is_step() && length_of(&other) >= least_dominance * length_of(test)));
    });
    // Other test pulses may lie anywhere, as long as they do not touch this one.
    const Actors rest = those_that(actors, [&](const Actor& other) {
      const bool is_test = other.role == roles::test_pulse || looks_like_test_pulse(other, unit);
      return &other != test && (!is_test || other.leads_into(*test) || test->leads_into(other) ||
                                std::ranges::count(outweighing, &other) > 0);
    });
    if (!outweighing.empty() && stays_clear_of(*test, rest)) {
      test->role = roles::test_pulse;
    }
  }
}

/// Empty if it is unclear.
Actors find_main(Actors open) {
  for (const auto varies : {&Actor::changes_shape, &Actor::moves}) {
    if (Actors varying = those_that(open, varies); !varying.empty()) {
      return varying;
    }
  }
  // Steps set the scene for a ramp, a train or a wave, however long they are.
  if (Actors shaped = those_that(open, std::not_fn(&Actor::is_step)); !shaped.empty()) {
    open = std::move(shaped);
  }
  std::ranges::sort(open, std::greater<>(), &Actor::weight);
  const bool dominates =
      open.size() == 1 ||
      (open.size() > 1 && open[0]->weight() >= least_dominance * open[1]->weight());
  return dominates ? Actors{open.front()} : Actors{};
}

void assign_roles(std::vector<Actor>& all, std::string_view unit) {
  Actors actors;
  for (Actor& actor : all) {
    const Component& first = actor.first();
    if (actor.role.empty() && first.type().name == "offset" && first.start_time() <= 0) {
      actor.role = roles::holding;
    }
    if (actor.role != roles::holding && first.type().field("role") == nullptr) {
      actors.push_back(&actor);
    }
  }
  // With more components than this, the sweep is no epoch table, and only its holding level is
  // clear.
  constexpr std::size_t most_actors = 64;
  if (actors.size() > most_actors) {
    return;
  }
  // Beside a component that takes many values, one that is only left out of some sweeps is
  // constant.
  if (std::ranges::any_of(actors, [](Actor* actor) { return actor->where_on().changes_shape(); })) {
    std::ranges::for_each(actors, [](Actor* actor) { *actor = actor->where_on(); });
  }
  find_test_pulses(actors, unit);
  const auto is_open = [](const Actor& actor) { return actor.role.empty(); };
  Actors mains = those_that(actors, [](const Actor& actor) { return actor.role == roles::main; });
  if (mains.empty()) {
    mains = find_main(those_that(actors, is_open));
    std::ranges::for_each(mains, [](Actor* actor) { actor->role = roles::main; });
  }
  for (Actor* step : those_that(those_that(actors, is_open), &Actor::is_step)) {
    const bool leads =
        std::ranges::any_of(mains, [&](Actor* main) { return step->leads_into(*main); });
    const bool follows =
        std::ranges::any_of(mains, [&](Actor* main) { return main->leads_into(*step); });
    if (leads != follows) {
      step->role = leads ? roles::prepulse : roles::tail;
    }
  }
}

/// A sweep that was inferred alone lacks its step of zero. If all that it has is also in `model`,
/// beside a main component, it takes its roles from there.
bool inherit_roles(std::vector<Actor>& actors, const Stimulus& model) {
  std::vector<std::string> inherited;
  for (const Actor& actor : actors) {
    const Component& own = actor.first();
    const auto twin = std::ranges::find_if(model.components(), [&](const Component& other) {
      return other.role() != roles::main && other.type().name == own.type().name &&
             other.start_time() == own.start_time() && other.parameters() == own.parameters();
    });
    if (twin == model.components().end()) {
      return false;
    }
    inherited.push_back(actor.role.empty() ? twin->role() : actor.role);
  }
  for (std::size_t i = 0; i < actors.size(); ++i) {
    actors[i].role = inherited[i];
  }
  return true;
}

}  // namespace

std::vector<Stimulus> with_roles(std::vector<Stimulus> family) {
  // Sweeps that differ in more than numbers are judged apart, the most usual ones first.
  std::vector<std::vector<Stimulus*>> groups = by_structure(family);
  std::ranges::stable_sort(groups, std::greater<>(), &std::vector<Stimulus*>::size);
  for (const auto& group : groups) {
    std::vector<const std::vector<Component>*> lists;
    std::ranges::transform(group, std::back_inserter(lists),
                           [](const Stimulus* sweep) { return &sweep->components(); });
    std::vector<Actor> actors;
    for (const Counterparts& sweeps : counterparts(lists)) {
      const auto level_in = [&](std::size_t k) {
        return absolute_levels(*sweeps[k], holding_level(*group[k]).value_or(0));
      };
      bool keeps_its_level = !level_in(0).empty();
      for (std::size_t k = 1; k < group.size() && keeps_its_level; ++k) {
        keeps_its_level = level_in(k) == level_in(0);
      }
      actors.push_back({sweeps, sweeps.front()->role(), keeps_its_level});
    }
    if (&group == &groups.front() || !inherit_roles(actors, *groups.front().front())) {
      assign_roles(actors, group.front()->unit());
    }
    for (std::size_t k = 0; k < group.size(); ++k) {
      std::vector<Component> components;
      for (const Actor& actor : actors) {
        const Component& own = *actor.sweeps[k];
        components.push_back(own.role() == actor.role ? own : own.with_role(actor.role));
      }
      *group[k] = Stimulus(std::move(components), group[k]->unit());
    }
  }
  return family;
}

const Component* find_role(const Stimulus& stimulus, std::string_view role) {
  const auto found = std::ranges::find(stimulus.components(), role, &Component::role);
  return found == stimulus.components().end() ? nullptr : &*found;
}

}  // namespace nwbstim
