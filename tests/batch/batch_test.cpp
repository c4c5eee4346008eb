#include <csignal>
#include <fstream>
#include <nwbstim/batch.hpp>
#include <nwbstim/error.hpp>
#include <nwbstim/program.hpp>
#include <thread>

#include "hdf5/hdf5.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"
#include "support/strings.hpp"

namespace {

namespace fs = std::filesystem;
using namespace nwbstim;
using namespace std::chrono_literals;

struct Tree {
  Scratch scratch;
  fs::path root = scratch / "tree";

  explicit Tree(const std::vector<std::string>& files) {
    fs::create_directories(root);
    for (const std::string& file : files) {
      fs::create_directories((root / file).parent_path());
      std::ofstream(root / file) << "x";
    }
  }
};

/// A test calls this once, since on Windows each worker runs that test again up to here.
std::vector<BatchResult> results_of(const std::vector<fs::path>& files, const BatchOptions& options,
                                    const BatchTask& task) {
  std::string test = Catch::getResultCapture().getCurrentTestName();
  replace_all(test, ",", "\\,");
  program::start_workers_with({test});
  std::vector<BatchResult> results;
  run_batch(files, options, task, [&](const BatchResult& result) { results.push_back(result); });
  return results;
}

std::string failure_of_slow_task(const BatchOptions& options) {
  const auto task = [](const fs::path& /*path*/) {
    std::this_thread::sleep_for(500ms);
    return "";
  };
  return results_of({"a.nwb"}, options, task).at(0).failure;
}

}  // namespace

TEST_CASE("Folders are searched in natural order, and each file is found once") {
  const Tree tree({"c10.nwb", "c2.NWB", "day/a.nwb", "notes.txt", "._c2.nwb", ".git/x.nwb"});
  const fs::path& root = tree.root;
  std::vector expected{root / "notes.txt", root / "c2.NWB", root / "c10.nwb", root / "day/a.nwb"};
  fs::create_hard_link(root / "c10.nwb", root / "day/hard.nwb");
#ifndef _WIN32  // where only an administrator may make symbolic links
  fs::create_directory_symlink(root, root / "day/loop");
  fs::create_symlink(root / "c10.nwb", root / "same.nwb");
  fs::create_symlink(root / "nowhere", root / "unfetched.nwb");
  expected.push_back(root / "unfetched.nwb");
#endif
  CHECK(find_nwb_files({root / "notes.txt", root, root / "c10.nwb"}) == expected);
}

TEST_CASE("A folder without NWB files is an error") {
  const Tree tree({"notes.txt"});
  CHECK_FAILS(InputError, "no .nwb file in", find_nwb_files({tree.root}));
}

TEST_CASE("Results come in the order of the files, however large or late") {
  const auto results =
      results_of({"slow", "large", "quick"}, {.jobs = 3}, [](const fs::path& path) {
        std::this_thread::sleep_for(path == "slow" ? 50ms : 0ms);
        return path == "large" ? std::string(1'000'000, '\0') : path.string();
      });
  REQUIRE(results.size() == 3);
  CHECK(results[0].output == "slow");
  CHECK(results[1].output.size() == 1'000'000);
  CHECK(results[2].output == "quick");
}

TEST_CASE("A crash, a hang or an exception costs one file") {
  const auto task = [](const fs::path& path) -> std::string {
    if (path == "crash") {
      std::raise(SIGSEGV);
    }
    if (path == "abort") {
      std::abort();
    }
    while (path == "hang") {
      std::this_thread::sleep_for(1s);
    }
    if (path == "throw") {
      throw InputError("is wrong");
    }
    return "fine";
  };
  const auto results =
      results_of({"crash", "hang", "throw", "good", "abort"}, {.patience = 300ms}, task);
  REQUIRE(results.size() == 5);
  CHECK(results[0].failure.starts_with("crash: reading it crashed"));
  CHECK(results[1].failure.starts_with("hang: reading it made no progress"));
  CHECK(results[2].failure == "throw: is wrong");
  CHECK(results[3].failure.empty());
  CHECK(results[3].output == "fine");
  CHECK(results[4].failure.starts_with("abort: reading it crashed"));
}

TEST_CASE("A task that keeps reading has not hung") {
  const Tree tree({});
  const auto task = [](const fs::path& path) {
    const h5::File file(path, h5::File::Mode::create);
    for (const auto end = std::chrono::steady_clock::now() + 700ms;
         std::chrono::steady_clock::now() < end; std::this_thread::sleep_for(5ms)) {
      (void)file.root().links();
    }
    return std::string("done");
  };
  CHECK(results_of({tree.root / "a.h5"}, {.patience = 500ms}, task).at(0).output == "done");
}

TEST_CASE("A task that computes has not hung") {
  CHECK(failure_of_slow_task({.patience = 50ms, .computes = true}).empty());
}

TEST_CASE("A task that should be reading has hung if it only computes") {
  CHECK(failure_of_slow_task({.patience = 50ms}).find("no progress") != std::string::npos);
}
