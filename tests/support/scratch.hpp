#pragma once

#include <filesystem>
#include <random>
#include <string>

/// A new folder that is removed with all that it holds.
class Scratch {
 public:
  Scratch() {
    do {
      folder_ = std::filesystem::temp_directory_path() /
                ("nwbstim-test-" + std::to_string(std::random_device()()));
    } while (!std::filesystem::create_directory(folder_));
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::filesystem::remove_all(folder_); }

  std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }

 private:
  std::filesystem::path folder_;
};
