#include "io/http_client.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <chrono>
#include <deque>
#include <list>

#include "io/file_version.hpp"
#include "io/http_failure.hpp"
#include "io/process.hpp"

namespace nwbstim::io {
namespace {

using HttpClock = std::chrono::steady_clock;
using std::chrono::milliseconds;

/// Attempts at one request, with a pause between them that doubles each time.
constexpr int most_attempts = 4;
constexpr milliseconds first_pause{250};
/// The longest pause that a server's `Retry-After` can ask for.
constexpr milliseconds longest_pause{30'000};
/// One more request may be under way each time that the server has been silent for this long. So a
/// near server gets few connections, and none gets a burst that overflows its queue of new ones.
constexpr int ramp_up_milliseconds = 1;
/// A server of HTTP/1.0 needs a new connection for each request. It is a simple one such as
/// Python's, which queues only five, and makes any more wait for a second.
constexpr std::size_t most_new_connections = 5;
/// How long to wait for the network at a time when there is nothing more to start.
constexpr int poll_milliseconds = 50;

std::atomic<unsigned> polls_so_far = 0;

struct HttpJob {
  ByteRange range;
  int attempts = 0;
  bool went_direct = false;  ///< whether its last attempt skipped the redirects
  bool needs_redirect = false;
};

struct RunningJob {
  RunningJob(CURLM* multi, const std::string& url, const HttpJob& wanted)
      : job(wanted), request(multi, url, wanted.range) {}
  HttpJob job;
  HttpRequest request;
};

milliseconds pause_after(const HttpReply& reply, int attempts) {
  const std::string asked = reply.header("retry-after");
  unsigned seconds = 0;  // stays 0 for a date
  std::from_chars(asked.data(), asked.data() + asked.size(), seconds);
  return std::clamp<milliseconds>(std::chrono::seconds(seconds),
                                  first_pause * (1 << (attempts - 1)), longest_pause);
}

}  // namespace

struct HttpClient::State {
  using Receiver = std::function<void(const HttpJob&, HttpReply&)>;

  std::string url;
  /// Where the redirects led last. Going there directly saves a round trip for each request.
  std::string direct_url{};
  std::optional<FileVersion> version{};
  CURLM* multi = nullptr;
  std::int64_t owner = 0;
  std::size_t at_once = 1;
  /// The limit of `at_once`. A temporary failure halves it, and it rises by one again each time
  /// that as many requests have succeeded.
  std::size_t ceiling = most_at_once;
  std::size_t successes = 0;
  HttpClock::time_point paused_until{};

  /// A forked process leaves the connections that it has inherited to its parent.
  void connect() {
    if (owner != process_id()) {
      multi = curl().multi_init();
      if (multi == nullptr) {
        throw std::bad_alloc();
      }
      owner = process_id();
      curl().multi_setopt(multi, CURLMOPT_MAXCONNECTS, long{most_at_once});
    }
  }

  /// Puts a request that failed back in the queue, or throws.
  void try_again(HttpJob job, const HttpReply& reply, std::deque<HttpJob>& waiting) {
    if (job.went_direct && !is_temporary(reply)) {
      // A signed link expires, as DANDI's do. The first address gives a new one.
      job.needs_redirect = true;
    } else if (++job.attempts < most_attempts && is_temporary(reply)) {
      // The server gets a rest, and then fewer requests at once.
      if (HttpClock::now() >= paused_until) {
        ceiling = at_once = std::max<std::size_t>(1, at_once / 2);
      }
      paused_until = std::max(paused_until, HttpClock::now() + pause_after(reply, job.attempts));
    } else {
      throw failure_of(url, reply, job.attempts);
    }
    waiting.push_front(job);
  }

  void adapt_to_success(const HttpReply& reply) {
    if (++successes >= ceiling) {
      successes = 0;
      ++ceiling;
    }
    ceiling = std::min(ceiling, reply.is_http_1_0 ? most_new_connections : most_at_once);
    at_once = std::min(at_once, ceiling);
  }

  /// Runs the requests, and passes each reply that has succeeded to `receive`.
  void run(std::deque<HttpJob> waiting, const Receiver& receive) {
    // Under older releases of libcurl, a write to a TLS connection that the server has closed
    // raises SIGPIPE, which would end the program.
    const auto guard = without_pipe_signal();
    connect();
    std::list<RunningJob> running;
    const auto may_start = [&] { return !waiting.empty() && HttpClock::now() >= paused_until; };
    while (!waiting.empty() || !running.empty()) {
      for (; may_start() && running.size() < at_once; waiting.pop_front()) {
        HttpJob& job = waiting.front();
        job.went_direct = !direct_url.empty() && direct_url != url && !job.needs_redirect;
        running.emplace_back(multi, job.went_direct ? direct_url : url, job);
      }
      int count = 0;
      if (curl().multi_perform(multi, &count) != CURLM_OK) {
        throw transfer_error(url, "cannot be read: libcurl has failed");
      }
      const std::size_t before = running.size();
      while (const CURLMsg* message = curl().multi_info_read(multi, &count)) {
        const auto done = std::ranges::find(running, message->easy_handle,
                                            [](const auto& one) { return one.request.handle(); });
        HttpReply reply = done->request.finish(message->data.result);
        const HttpJob job = done->job;
        running.erase(done);
        if (!succeeded(reply) && !is_past_the_end(reply)) {
          try_again(job, reply, waiting);
          continue;
        }
        if (!job.went_direct) {
          direct_url = reply.final_url;
        }
        adapt_to_success(reply);
        refuse_web_page(url, reply);
        receive(job, reply);
      }
      if (running.size() == before) {
        wait(may_start() && at_once < ceiling);
      }
    }
  }

  void wait(bool may_ramp_up) {
    int events = 0;
    curl().multi_poll(multi, nullptr, 0, may_ramp_up ? ramp_up_milliseconds : poll_milliseconds,
                      &events);
    at_once += may_ramp_up && events == 0 ? 1 : 0;
    ++polls_so_far;
  }
};

HttpClient::HttpClient(std::string url) : state_(std::make_unique<State>()) {
  state_->url = std::move(url);
}

HttpClient::~HttpClient() {
  if (state_->owner == process_id()) {
    const auto guard = without_pipe_signal();
    curl().multi_cleanup(state_->multi);
  }
}

void HttpClient::fetch(std::span<const ByteRange> ranges,
                       const std::function<void(const ByteRange&, std::string_view)>& receive) {
  std::deque<HttpJob> jobs;
  for (const ByteRange& range : ranges) {
    jobs.push_back({range});
  }
  state_->run(std::move(jobs), [&](const HttpJob& job, HttpReply& reply) {
    const FileVersion version = check_range(state_->url, job.range, reply, state_->version);
    state_->version = state_->version.value_or(version);
    receive(job.range, std::string_view(reply.body).substr(0, version.size));
  });
}

std::uint64_t HttpClient::size() const { return state_->version.value_or(FileVersion{}).size; }

std::string HttpClient::download(std::uint64_t most_bytes) {
  std::string bytes;
  state_->run({HttpJob{{0, most_bytes}}}, [&](const HttpJob& job, HttpReply& reply) {
    if (reply.status == 206) {
      check_range(state_->url, job.range, reply, std::nullopt);
    }
    bytes = is_past_the_end(reply) ? "" : std::move(reply.body);
  });
  return bytes;
}

unsigned transfer_activity() { return polls_so_far.load(std::memory_order_relaxed); }

}  // namespace nwbstim::io
