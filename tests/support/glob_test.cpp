#include <nwbstim/text.hpp>
#include <random>

#include "support/catch.hpp"

TEST_CASE("A wildcard stands for a character, however many bytes that has") {
  CHECK(nwbstim::matches_glob("5 ?A", "5 µA"));
  CHECK(nwbstim::matches_glob("*[α-γ]", "wave β"));
  CHECK(!nwbstim::matches_glob("*[α-γ]", "wave δ"));
}

#ifdef __GLIBC__
#include <fnmatch.h>

TEST_CASE("Patterns match what they match for the C library") {
  std::mt19937 random(1);
  const auto draw = [&](const std::vector<std::string>& parts) {
    std::string text;
    for (auto n = random() % 5; n > 0; --n) {
      text += parts[random() % parts.size()];
    }
    return text;
  };
  const std::vector<std::string> parts{"a",    "1",    "]",     "*",    "*",
                                       "?",    "\\*",  "[a1]",  "[!a]", "[^1-9]",
                                       "[]a]", "[a-]", "[\\]]", "[[]",  "[[:digit:]-]"};
  const std::vector<std::string> characters{"a", "b", "1", "-", "]", "[", "*", "/"};
  for (int i = 0; i < 20'000; ++i) {
    const std::string pattern = draw(parts) + (i % 10 == 0 ? "[a" : "");
    const std::string text = draw(characters);
    if (nwbstim::matches_glob(pattern, text) !=
        (pattern == text || fnmatch(pattern.c_str(), text.c_str(), 0) == 0)) {
      FAIL(pattern << " against " << text);
    }
  }
  CHECK(nwbstim::matches_glob("*[a", "b[a"));
}
#endif
