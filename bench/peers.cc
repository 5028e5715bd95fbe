#include "bench/peers.h"

#include <edlib.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include <bindings/cpp/WFAligner.hpp>

#include "bench/measure.h"
#include "core/model/letters.h"

namespace stemma {
namespace {

// Negative for a wrong distance.
double TimeWfaOn(wfa::WFAligner& aligner, const PeerPair& pair) {
  aligner.setHeuristicNone();
  const double seconds = Time([&] {
    aligner.alignEnd2End(pair.from.data(), static_cast<int>(pair.from.size()),
                         pair.to.data(), static_cast<int>(pair.to.size()));
  });
  return std::abs(aligner.getAlignmentScore()) == pair.distance ? seconds : -1;
}

// The peers cannot be interrupted, so they run in a process of their own.
std::optional<double> TimeInChild(
    const std::vector<PeerPair>& pairs, double limit,
    absl::FunctionRef<double(const PeerPair&)> time) {
  std::array<int, 2> ends{};
  Require(pipe(ends.data()) == 0, "no pipe");
  const pid_t child = fork();
  Require(child >= 0, "no process");
  if (child == 0) {
    for (const PeerPair& pair : pairs) {
      const double seconds = time(pair);
      if (write(ends[1], &seconds, sizeof seconds) < 0) break;
    }
    _exit(0);
  }
  close(ends[1]);
  std::optional<double> total = 0;
  for (size_t i = 0; i < pairs.size() && total; ++i) {
    // The second of grace covers the repeats of a quick pair.
    pollfd ready{ends[0], POLLIN, 0};
    double seconds = 0;
    if (*total > limit ||
        poll(&ready, 1, static_cast<int>((limit - *total + 1) * 1000)) <= 0) {
      total.reset();
    } else {
      Require(read(ends[0], &seconds, sizeof seconds) > 0 && seconds >= 0,
              "a peer disagrees");
      *total += seconds;
    }
  }
  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
  close(ends[0]);
  return total > limit ? std::nullopt : total;
}

}  // namespace

std::optional<PeerPair> ForPeers(std::string_view from, std::string_view to,
                                 int64_t distance) {
  const Letters letters = ToLetters(from, to, Unit::kChar);
  if (letters.alphabet > 254) return std::nullopt;
  // WFA2 pads its texts with these two, and can match them past the end.
  const auto narrow = [](const std::vector<uint32_t>& text) {
    std::string bytes(text.begin(), text.end());
    std::replace(bytes.begin(), bytes.end(), '!', '\xFE');
    std::replace(bytes.begin(), bytes.end(), '?', '\xFF');
    return bytes;
  };
  return PeerPair{narrow(letters.from), narrow(letters.to), distance};
}

int64_t Edlib(const PeerPair& pair, bool with_path) {
  const EdlibAlignResult result = edlibAlign(
      pair.from.data(), static_cast<int>(pair.from.size()), pair.to.data(),
      static_cast<int>(pair.to.size()),
      edlibNewAlignConfig(-1, EDLIB_MODE_NW,
                          with_path ? EDLIB_TASK_PATH : EDLIB_TASK_DISTANCE,
                          nullptr, 0));
  edlibFreeAlignResult(result);
  return result.editDistance;
}

double TimeEdlib(const std::vector<PeerPair>& pairs, bool with_path) {
  double total = 0;
  for (const PeerPair& pair : pairs) {
    total += Time([&] {
      Require(Edlib(pair, with_path) == pair.distance, "edlib disagrees");
    });
  }
  return total;
}

std::optional<double> TimeWfa(const std::vector<PeerPair>& pairs,
                              double limit) {
  std::optional<wfa::WFAlignerEdit> aligner;
  return TimeInChild(pairs, limit, [&](const PeerPair& pair) {
    if (!aligner) {
      aligner.emplace(wfa::WFAligner::Score, wfa::WFAligner::MemoryHigh);
    }
    return TimeWfaOn(*aligner, pair);
  });
}

double TimeGapLinearWfa(const std::vector<PeerPair>& pairs, int substitution,
                        int gap) {
  wfa::WFAlignerGapLinear aligner(substitution, gap, wfa::WFAligner::Score,
                                  wfa::WFAligner::MemoryHigh);
  double total = 0;
  for (const PeerPair& pair : pairs) {
    const double seconds = TimeWfaOn(aligner, pair);
    Require(seconds >= 0, "WFA2 disagrees");
    total += seconds;
  }
  return total;
}

double TimeFasterPeer(const PeerPair& pair) {
  // Either may take a thousand times as long as the other.
  for (double limit = 1;; limit *= 4) {
    const std::optional<double> wfa = TimeWfa({pair}, limit);
    const std::optional<double> edlib =
        TimeInChild({pair}, wfa.value_or(limit),
                    [](const PeerPair& one) { return TimeEdlib({one}); });
    if (edlib || wfa) return edlib ? *edlib : *wfa;
  }
}

PeerTimes TimePeers(const std::vector<PeerPair>& pairs) {
  const double edlib = TimeEdlib(pairs);
  return {edlib, TimeWfa(pairs, edlib)};
}

}  // namespace stemma
