#pragma once

#include "hdf5/deflated_writer.hpp"
#include "nwb/component_writer.hpp"
#include "nwb/recording_tables.hpp"
#include "nwb/session_writer.hpp"

namespace nwbstim {

/// Fills a new NWB file: its session, its stimuli with their components, and its tables.
class FileCreator {
 public:
  /// Writes the session from the metadata of `protocol`, which must outlive this.
  FileCreator(const h5::Object& root, const Protocol& protocol);

  /// Renders the sweep into a stimulus series.
  void add(const Sweep& sweep, const std::string& name, std::uint64_t number);
  void add(const VisualProtocol& visual);

  /// Gives a patch-clamp series its protocol, its sweep number and its electrode. The result is for
  /// `recordings`.
  RecordingTables::Entry join_electrode(const h5::Object& series, const std::string& protocol_name,
                                        std::uint64_t number, std::int64_t n_samples,
                                        const std::string& electrode);
  RecordingTables& recordings() { return recordings_; }

  /// Writes the tables and the specifications.
  void finish();

 private:
  std::string claim(const std::string& wanted);
  void write_samples(const h5::Object& series, const Stimulus& stimulus, double rate,
                     std::int64_t n_samples);

  h5::Object root_;
  TypeWriter types_;
  SessionWriter session_;
  h5::Object presentation_;
  ComponentWriter components_;
  h5::DeflatedWriter samples_;
  std::set<std::string> names_;
  RecordingTables recordings_;
  double sweep_start_ = 0;
  double sweep_end_ = 0;
};

/// Gives a time series its start in the session, and its rate.
void write_starting_time(const h5::Object& series, double time, double rate);

}  // namespace nwbstim
