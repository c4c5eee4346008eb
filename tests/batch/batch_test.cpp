#include <unistd.h>

#include <csignal>
#include <fstream>
#include <nwbstim/batch.hpp>
#include <nwbstim/error.hpp>
#include <thread>

#include "hdf5/hdf5.hpp"
#include "support/catch.hpp"

namespace {

namespace fs = std::filesystem;
using namespace nwbstim;
using namespace std::chrono_literals;

struct Tree {
  fs::path root = fs::temp_directory_path() / ("nwbstim-batch-" + std::to_string(getpid()));

  explicit Tree(const std::vector<std::string>& files) {
    fs::create_directories(root);
    for (const std::string& file : files) {
      fs::create_directories((root / file).parent_path());
      std::ofstream(root / file) << "x";
    }
  }
  ~Tree() { fs::remove_all(root); }
};

std::vector<BatchResult> results_of(const std::vector<fs::path>& files, const BatchOptions& options,
                                    const BatchTask& task) {
  std::vector<BatchResult> results;
  run_batch(files, options, task, [&](const BatchResult& result) { results.push_back(result); });
  return results;
}

}  // namespace

TEST_CASE("Folders are searched in natural order, and each file is found once") {
  const Tree tree({"c10.nwb", "c2.NWB", "day/a.nwb", "notes.txt", "._c2.nwb", ".git/x.nwb"});
  const fs::path& root = tree.root;
  fs::create_directory_symlink(root, root / "day/loop");
  fs::create_symlink(root / "c10.nwb", root / "same.nwb");
  fs::create_symlink(root / "nowhere", root / "unfetched.nwb");
  CHECK(find_nwb_files({root / "notes.txt", root, root / "c10.nwb"}) ==
        std::vector{root / "notes.txt", root / "c2.NWB", root / "c10.nwb", root / "day/a.nwb",
                    root / "unfetched.nwb"});
}

TEST_CASE("A folder without NWB files is an error") {
  const Tree tree({"notes.txt"});
  CHECK_FAILS(InputError, "no .nwb file in", find_nwb_files({tree.root}));
}

TEST_CASE("Results come in the order of the files, however large or late") {
  const auto results =
      results_of({"slow", "large", "quick"}, {.jobs = 3}, [](const fs::path& path) {
        usleep(path == "slow" ? 50'000 : 0);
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
    while (path == "hang") {
      pause();
    }
    if (path == "throw") {
      throw InputError("is wrong");
    }
    return "fine";
  };
  const auto results = results_of({"crash", "hang", "throw", "good"}, {.patience = 300ms}, task);
  REQUIRE(results.size() == 4);
  CHECK(results[0].failure.starts_with("crash: reading it crashed"));
  CHECK(results[1].failure.starts_with("hang: reading it made no progress"));
  CHECK(results[2].failure == "throw: is wrong");
  CHECK(results[3].failure.empty());
  CHECK(results[3].output == "fine");
}

TEST_CASE("A task that keeps reading has not hung") {
  const Tree tree({});
  const auto task = [](const fs::path& path) {
    const h5::File file(path, h5::File::Mode::create);
    for (const auto end = std::chrono::steady_clock::now() + 700ms;
         std::chrono::steady_clock::now() < end; usleep(5000)) {
      (void)file.root().links();
    }
    return std::string("done");
  };
  CHECK(results_of({tree.root / "a.h5"}, {.patience = 500ms}, task).at(0).output == "done");
}

TEST_CASE("A task that computes has not hung") {
  const auto failure = [](bool computes) {
    std::string found;
    nwbstim::run_batch(
        {"a.nwb"}, {.patience = std::chrono::milliseconds(50), .computes = computes},
        [](const auto&) {
          std::this_thread::sleep_for(std::chrono::milliseconds(500));
          return "";
        },
        [&](const nwbstim::BatchResult& result) { found = result.failure; });
    return found;
  };
  CHECK(failure(true).empty());
  CHECK(failure(false).find("no progress") != std::string::npos);
}
