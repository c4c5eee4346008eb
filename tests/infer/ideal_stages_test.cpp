// Each stage of inference on an ideal waveform by itself. The samples come from formulas.
#include <numbers>
#include <set>

#include "infer/ideal/onsets.hpp"
#include "infer/ideal/revisions.hpp"
#include "infer/ideal/targets.hpp"
#include "infer/terms/descriptions.hpp"
#include "infer/terms/events.hpp"
#include "infer/terms/period_fit.hpp"
#include "infer/waves/extraction.hpp"
#include "infer/waves/rows.hpp"
#include "support/catch.hpp"
#include "support/traces.hpp"

namespace nwbstim::inference {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// 2,000 samples of a function of the sample's number, in counts of this size if it is not 0.
template <class Shape>
Recording recording_of(const Shape& shape, double count = 0) {
  std::vector<double> values(2000);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = shape(static_cast<double>(i));
  }
  return Recording(
      traces::trace(count > 0 ? traces::in_counts(values, count) : values, {.step = count}));
}

double during(double i, double begin, double end) { return i >= begin && i < end ? 1 : 0; }

std::vector<Piece> pieces_in(const Recording& recording) {
  return cut_into_pieces(recording.values, recording.clock, recording.tolerance);
}

Terms shortest_for(const Recording& recording) {
  return candidate_descriptions(pieces_in(recording), {}, recording.clock, 1).front();
}

}  // namespace

TEST_CASE("the roundest number in a range has the fewest digits") {
  CHECK(roundest(24.999998, 1e-5).value == 25);
  CHECK(roundest(342, 290, 360).value == 300);
  CHECK(roundest(342, 310, 360).value == 350);
  CHECK(roundest(342, 335, 345).value == 340);
  CHECK(roundest(0.3, -0.1, 0.4).value == 0);
}

TEST_CASE("an edge gets a round time that falls on its sample") {
  std::vector<double> values(3000);
  const Clock clock(make_trace(values, 3333.0, "amperes"), values);
  // 0.1 s is 333.3 samples.
  CHECK(clock.choose(clock.edge(333)).value == 0.1);
  CHECK(std::round(clock.choose(clock.edge(334)).value * 3333) == 334);
}

TEST_CASE("a corridor holds the lines that pass through all gates") {
  Corridor corridor;
  for (const double x : {0, 1, 2, 3, 4}) {
    REQUIRE(corridor.add(x, 2 * x - 1, 2 * x + 1));
  }
  CHECK(corridor.least_slope() == (7 - 1) / 4.0);
  CHECK(corridor.greatest_slope() == (9 + 1) / 4.0);
  // At x = 5 the steepest line has reached 11.5.
  CHECK(!corridor.add(5, 11.6, 13));
  CHECK(corridor.add(5, 11.4, 13));
}

TEST_CASE("a waveform is cut into its flat, straight and curved pieces") {
  const auto pieces = pieces_in(recording_of([](double i) {
    return 5 * during(i, 100, 300) + (2 + 0.01 * (i - 500)) * during(i, 500, 900) +
           (3 + std::sin(i / 20)) * during(i, 1200, 1700);
  }));
  const std::vector<std::size_t> begins{0, 100, 300, 500, 900, 1200, 1700};
  REQUIRE(pieces.size() == begins.size());
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    CHECK(pieces[k].begin == begins[k]);
    CHECK(pieces[k].curved == (k == 5));
  }
  CHECK(pieces[1].level == 5);
  CHECK(pieces[3].level == Approx(2));
  CHECK(pieces[3].slope == Approx(0.01 * traces::rate));
}

TEST_CASE("pulses that overlap are paired off by the size of their jumps") {
  const Recording recording =
      recording_of([](double i) { return 5 * during(i, 100, 700) + 2 * during(i, 400, 900); });
  Events events = events_of(pieces_in(recording), recording.clock, {});
  CHECK(events_with(events, &Event::jump).size() == 4);
  Terms pulses;
  take_pulses(events, pulses);
  REQUIRE(pulses.size() == 2);
  CHECK(pulses[0].amplitude.value == 5);
  CHECK(pulses[0].duration() == Approx(600 * traces::interval));
  CHECK(pulses[1].amplitude.value == 2);
  CHECK(pulses[1].duration() == Approx(500 * traces::interval));
}

TEST_CASE("a period need not be a whole number of samples") {
  const Recording recording = recording_of([](double) { return 0.0; });
  const auto edge = [&](double k, double late) {
    return recording.clock.edge(static_cast<std::size_t>(std::round(k * traces::rate / 70) + late));
  };
  PeriodFit fit(1);
  for (std::size_t k = 0; k < 12; ++k) {
    REQUIRE(fit.add(0, k, edge(static_cast<double>(k), 0)));
  }
  CHECK(fit.period(recording.clock) == 1.0 / 70);
  CHECK(!fit.add(0, 12, edge(12, 2)));
}

TEST_CASE("the shortest candidate for a train on a holding level has those two terms") {
  const Terms terms = shortest_for(recording_of(
      [](double i) { return -7 + 3 * during(i, 200, 1400) * during(std::fmod(i, 200), 0, 30); }));
  REQUIRE(terms.size() == 2);
  CHECK(terms[0].form == Form::holding);
  CHECK(terms[0].amplitude.value == -7);
  REQUIRE(terms[1].is_train());
  CHECK(terms[1].count == 6);
  CHECK(terms[1].period == 0.02);
}

TEST_CASE("a description is as long as its components are many, and copying costs more") {
  const Term pulse;
  CHECK(description_length({pulse, pulse, pulse}) == 3);
  CHECK(description_length({repeated({pulse}, 100, 0.1)}) == 1);
  CHECK(description_length({{.form = Form::holding}}) < description_length({pulse}));

  const std::vector<Piece> pieces{{{0, 750}}, Piece::curve({750, 1000})};
  const Costs costs{.copied_stretch = 3, .copied_sweep = 20, .odd_start = 0.5};
  CHECK(description_length({pulse}, pieces, costs) == 1 + 3 + 20 * 0.25);
  CHECK(description_length({{.form = Form::sine, .phase = full_turn / 4}}, {}, costs) == 1);
  CHECK(description_length({{.form = Form::sine, .phase = 1}}, {}, costs) == 1.5);
}

TEST_CASE("a fit gives the roundest numbers that meet its targets, or says that there are none") {
  const Recording recording = recording_of([](double i) { return 5 * during(i, 100, 700); });
  const auto amplitude_for = [&](const std::vector<Target>& targets, Goal goal) {
    Terms terms = shortest_for(recording);
    return fit_and_round(terms, targets, recording.clock, goal)
               ? std::optional(terms.front().amplitude.value)
               : std::nullopt;
  };
  CHECK(amplitude_for({{200, 24.98, 0.05, 0.05}}, Goal::round) == 25);
  CHECK(amplitude_for({{200, 24.98, 0.001, 0.001}}, Goal::round) == 24.98);
  CHECK(!amplitude_for({{200, 24, 0.1, 0.1}, {300, 26, 0.1, 0.1}}, Goal::round));
  // Standard errors of 1 and 2 give weights of 4 to 1.
  CHECK(amplitude_for({{200, 10, 1}, {300, 20, 2}}, Goal::fitted).value() == Approx(12));
}

TEST_CASE("uneven samples cover a stretch, and keep step with no period") {
  const std::vector<std::size_t> chosen = uneven_samples({1000, 3000}, 100);
  REQUIRE(chosen.size() == 100);
  std::set<std::size_t> phases;
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    CHECK((chosen[k] - 1000) / 20 == k);
    phases.insert(chosen[k] % 20);
  }
  CHECK(phases.size() > 15);  // at random, 100 samples miss 0.1 of the 20 phases
  CHECK(uneven_samples({5, 8}, 100) == std::vector<std::size_t>{5, 6, 7});
}

TEST_CASE("a wave is fitted from a rough guess, over a pulse that is not known") {
  const Recording recording = recording_of([](double i) {
    return 4 * std::sin(full_turn * 37 * i / traces::rate + 0.5) + 9 * during(i, 800, 2000);
  });
  const WaveFitter fitter(recording.values, recording.clock, 1e-6, 0);
  const StraightSegments segments{{{0, 800}}, {{800, 2000}}};
  Waves waves{fitter.strongest({}, segments)};
  CHECK(waves[0].angular_frequency / full_turn == Approx(37).margin(2.5));  // half a bin
  CHECK(fitter.fit_finally(waves, segments).is_small());
  CHECK(waves[0].form == Form::sine);
  CHECK(waves[0].angular_frequency / full_turn == Approx(37));
  CHECK(waves[0].amplitude == Approx(4));
  CHECK(waves[0].at(0) == Approx(4 * std::sin(0.5)));
}

TEST_CASE("a chirp is extracted with its ends, and a second search does not report it again") {
  const Recording recording = recording_of([](double i) {
    const double time = (i - 300) / traces::rate;
    return 4 * std::cos(full_turn * (40 + 900 * time / 2) * time) * during(i, 300, 1700);
  });
  WaveExtractor extractor(recording.values, pieces_in(recording), recording.clock,
                          recording.tolerance, 0);
  const auto found = extractor.extract(Effort::quick);
  REQUIRE(found);
  CHECK(found->curved_samples() == 0);
  REQUIRE(found->waves.size() == 1);
  CHECK(found->waves[0].support == Stretch{300, 1700});
  const Term chirp = found->wave_terms(recording.clock, recording.tolerance).front();
  CHECK(chirp.form == Form::chirp);
  CHECK(chirp.frequency == Approx(40));
  CHECK(chirp.chirp == Approx(900));
  CHECK(!extractor.extract(Effort::thorough));
}

TEST_CASE("a flat piece is one target and a long line two, until a description misses more") {
  const Recording recording =
      recording_of([](double i) { return (2 + 0.01 * (i - 500)) * during(i, 500, 900); });
  const Decomposition plain{pieces_in(recording)};
  Targets targets(recording, recording.tolerance, plain, false);
  CHECK(targets.all().size() == 1 + 2 + 1);
  CHECK(!targets.add_missed(recording.compare_with(shortest_for(recording), plain.pieces).value(),
                            plain.pieces));
  CHECK(targets.add_missed(recording.compare_with({}, plain.pieces).value(), plain.pieces));
  CHECK(Stretch{500, 900}.contains(targets.all().at(4).sample));
}

TEST_CASE("a revision fixes a train, and finds that two ramps under it are one") {
  const Recording recording = recording_of([](double i) {
    return 40 * during(i, 240, 1440) * during(std::fmod(i, 120), 0, 50) +
           0.4 * (i - 478) * during(i, 478, 1478);
  });
  const auto plain = std::make_shared<const Decomposition>(Decomposition{pieces_in(recording)});
  Draft first{shortest_for(recording), plain, plain->pieces};
  REQUIRE(first.terms.size() == 2);
  Term& early = first.terms.back();
  REQUIRE(early.form == Form::ramp);
  Term late = early;
  early.end = late.start = recording.clock.edge(900);
  late.amplitude = early.final_amplitude();
  first.terms.push_back(late);
  Reviser reviser(recording.values, recording.clock, recording.tolerance);
  CHECK(reviser.any_revision(first, [](const Draft& revised) { return revised.length() == 2; }));
}

TEST_CASE("a ramp in counts starts where its line leaves zero, not at its first count") {
  // It takes 14 samples to rise by half a count.
  const Recording recording =
      recording_of([](double i) { return 0.0371 * (i - 487) * during(i, 487, 1800); }, 1);
  const Clock& clock = recording.clock;
  Terms terms{{.form = Form::ramp,
               .start = clock.edge(501),
               .end = clock.edge(1800),
               .amplitude = {0.5, 1},
               .slope = {371, 1}}};
  REQUIRE(
      place_onsets(terms, {pieces_in(recording)}, recording.values, clock, recording.tolerance));
  CHECK(terms[0].start.best * traces::rate == Approx(487).margin(1));
  CHECK(terms[0].amplitude.value == 0);
}

}  // namespace nwbstim::inference
