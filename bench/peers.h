// The libraries that Stemma is measured against. They get texts in memory.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stemma {

// Two texts with one byte for each character.
struct PeerPair {
  std::string from;
  std::string to;
  int64_t distance = 0;  // What every library must find.
};

// Nothing if the texts have more distinct characters than the peers can take.
std::optional<PeerPair> ForPeers(std::string_view from, std::string_view to,
                                 int64_t distance);

int64_t Edlib(const PeerPair& pair, bool with_path = false);

// Total seconds for the pairs.
double TimeEdlib(const std::vector<PeerPair>& pairs, bool with_path = false);

// The same for WFA2 with its heuristic off, or nothing if it is stopped after
// `limit` seconds.
std::optional<double> TimeWfa(const std::vector<PeerPair>& pairs, double limit);

// The same under the costs of a substitution and of a gap, with no limit.
double TimeGapLinearWfa(const std::vector<PeerPair>& pairs, int substitution,
                        int gap);

struct PeerTimes {
  double edlib = 0;
  std::optional<double> wfa;  // Nothing if it was slower than edlib.

  double best() const { return wfa && *wfa < edlib ? *wfa : edlib; }
};

PeerTimes TimePeers(const std::vector<PeerPair>& pairs);

// The best of those, without waiting for the slower one.
double TimeFasterPeer(const PeerPair& pair);

}  // namespace stemma
