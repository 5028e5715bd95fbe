#include "storage/path_record.h"

#include "core/tracking/floor_sweep.h"
#include "storage/band_record.h"
#include "storage/record.h"
#include "storage/symbol_record.h"

namespace stemma {
namespace {

void PutVarints(std::initializer_list<int64_t> numbers, std::string& out) {
  for (const int64_t number : numbers) {
    auto rest = static_cast<uint64_t>(number);
    for (; rest >= 0x80; rest >>= 7) {
      out.push_back(static_cast<char>(rest | 0x80));
    }
    out.push_back(static_cast<char>(rest));
  }
}

// Every number is from 0 to below 2^60, so that a few can be added.
int64_t TakeVarint(std::string_view& in) {
  uint64_t number = 0;
  for (int shift = 0;; shift += 7) {
    RequireWellFormed(!in.empty() && shift < 63);
    const auto byte = static_cast<uint8_t>(in.front());
    in.remove_prefix(1);
    number |= uint64_t{byte & 0x7FU} << shift;
    RequireWellFormed(number < uint64_t{1} << 60);
    if (byte < 0x80) return static_cast<int64_t>(number);
  }
}

void PackBlock(const PathNode& block, std::string& out) {
  PutVarints({block.wear, std::ssize(block.floors)}, out);
  for (const int64_t floor : block.floors) PutVarints({floor}, out);
  PutVarints({std::ssize(block.changes)}, out);
  int64_t row = 0;
  for (const auto& [box, cost, pending] : block.changes) {
    PutVarints({box.begin.from - row, box.rows(), box.columns(),
                2 * cost + (pending ? 1 : 0)},
               out);
    row = box.end.from;
  }
}

void UnpackBlock(std::string_view& in, PathNode& block) {
  block.wear = TakeVarint(in);
  for (int64_t left = TakeVarint(in); left > 0; --left) {
    block.floors.push_back(TakeVarint(in));
  }
  Cell cell;
  for (int64_t left = TakeVarint(in); left > 0; --left) {
    const int64_t matches = TakeVarint(in);
    const Cell begin = cell + Cell{matches, matches};
    cell = begin + Cell{TakeVarint(in), TakeVarint(in)};
    RequireWellFormed(cell.from <= block.size.from && cell.to <= block.size.to);
    const int64_t cost = TakeVarint(in);
    block.changes.push_back({{begin, cell}, cost / 2, cost % 2 == 1});
  }
  RequireWellFormed(Box{cell, block.size}.shift() == 0);
}

std::vector<Checkpoint> ReadCheckpoints(
    capnp::List<schema::Checkpoint>::Reader in) {
  std::vector<Checkpoint> checkpoints;
  for (const auto checkpoint : in) {
    checkpoints.push_back({checkpoint.getRowsDone(), checkpoint.getRow()});
  }
  return checkpoints;
}

void WriteCheckpoints(const std::vector<Checkpoint>& checkpoints,
                      capnp::List<schema::Checkpoint>::Builder out) {
  for (unsigned i = 0; i < out.size(); ++i) {
    out[i].setRowsDone(checkpoints[i].rows_done);
    out[i].setRow(checkpoints[i].id);
  }
}

void WriteWindow(const OpenWindow& window, schema::Window::Builder out) {
  const auto& [box, core] = std::pair(window.box, window.core);
  out.setBox({box.begin.from, box.begin.to, box.end.from, box.end.to,
              core.begin.from, core.begin.to, core.end.from, core.end.to});
  out.setDistance(window.distance);
  out.setSolveNanoseconds(window.solve_ns);
  if (!window.frontier) return;
  const auto& [forward, backward] = window.frontier->checkpoints;
  auto frontier = out.initFrontier();
  frontier.setEditsFrom(window.frontier->edits_from);
  frontier.setBandLow(window.frontier->band.low);
  frontier.setBandHigh(window.frontier->band.high);
  WriteCheckpoints(forward,
                   frontier.initForward(static_cast<unsigned>(forward.size())));
  WriteCheckpoints(
      backward, frontier.initBackward(static_cast<unsigned>(backward.size())));
}

OpenWindow ReadWindow(schema::Window::Reader in) {
  const auto box = in.getBox();
  RequireWellFormed(box.size() == 8);
  OpenWindow window{{{box[0], box[1]}, {box[2], box[3]}},
                    {{box[4], box[5]}, {box[6], box[7]}},
                    in.getDistance(),
                    in.getSolveNanoseconds()};
  if (!in.hasFrontier()) return window;
  const auto frontier = in.getFrontier();
  window.frontier = {frontier.getEditsFrom(),
                     {frontier.getBandLow(), frontier.getBandHigh()},
                     {ReadCheckpoints(frontier.getForward()),
                      ReadCheckpoints(frontier.getBackward())}};
  return window;
}

void WritePath(const PathState& path, schema::Path::Builder out) {
  out.setRoot(AsData(PackNodes({path.root})));
  WriteSymbol(path.texts.left, out.initFrom());
  WriteSymbol(path.texts.right, out.initTo());
  out.setFlipped(path.flipped);
  out.setBlockRows(path.block_rows);
  out.setSlope(static_cast<int8_t>(path.slope));
  out.setRowEdits(path.row_edits);
  std::string debts;
  int64_t column = 0;
  for (const Debt& debt : path.debts) {
    PutVarints({debt.begin - column, debt.end - debt.begin, debt.letters,
                debt.removed},
               debts);
    column = debt.end;
  }
  out.setDebts(AsData(debts));
}

PathState ReadPath(schema::Path::Reader in) {
  std::vector<PathNode> root = UnpackNodes(AsView(in.getRoot()));
  RequireWellFormed(root.size() == 1 && root[0].height > 0 &&
                    in.getBlockRows() > 0 &&
                    std::abs(in.getSlope()) < kSlopeParts);
  PathState path{std::make_shared<const PathNode>(std::move(root[0])),
                 {ReadSymbol(in.getFrom()), ReadSymbol(in.getTo())},
                 in.getFlipped(),
                 in.getBlockRows(),
                 in.getSlope(),
                 {},
                 in.getRowEdits()};
  int64_t column = 0;
  for (std::string_view debts = AsView(in.getDebts()); !debts.empty();) {
    const int64_t begin = column + TakeVarint(debts);
    column = begin + TakeVarint(debts);
    RequireWellFormed(column <= path.root->size.to);
    path.debts.push_back({begin, column, TakeVarint(debts), TakeVarint(debts)});
  }
  return path;
}

}  // namespace

std::string PackNodes(const PathNodes& nodes) {
  std::string out;
  for (const auto& node : nodes) {
    PutVarints(
        {node->height, node->size.from, node->size.to, node->edited ? 1 : 0},
        out);
    if (node->height == 0) {
      PackBlock(*node, out);
      continue;
    }
    PutVarints({static_cast<int64_t>(node->id), node->cost, node->excess,
                std::ssize(node->levels)},
               out);
    for (const FloorSums& sums : node->levels) {
      PutVarints(
          {sums.floor, sums.hope, sums.saving_to_end, sums.saving_from_start},
          out);
    }
  }
  return out;
}

std::vector<PathNode> UnpackNodes(std::string_view packed) {
  std::vector<PathNode> nodes;
  while (!packed.empty()) {
    PathNode& node = nodes.emplace_back();
    node.height = static_cast<int>(TakeVarint(packed));
    node.size = {TakeVarint(packed), TakeVarint(packed)};
    node.edited = TakeVarint(packed) != 0;
    if (node.height == 0) {
      UnpackBlock(packed, node);
      continue;
    }
    node.id = TakeVarint(packed);
    node.cost = TakeVarint(packed);
    node.excess = TakeVarint(packed);
    for (int64_t left = TakeVarint(packed); left > 0; --left) {
      node.levels.push_back({TakeVarint(packed), TakeVarint(packed),
                             TakeVarint(packed), TakeVarint(packed)});
    }
    RequireWellFormed(!node.levels.empty());
  }
  return nodes;
}

void WriteTracker(const TrackerState& state, schema::Tracker::Builder out) {
  out.setRows(state.size.from);
  out.setColumns(state.size.to);
  out.setDistance(state.distance);
  if (state.path) WritePath(*state.path, out.initPath());
  auto windows = out.initWindows(static_cast<unsigned>(state.windows.size()));
  for (unsigned i = 0; i < windows.size(); ++i) {
    WriteWindow(state.windows[i], windows[i]);
  }
  out.setSpare(state.spare);
  const Ledger& ledger = state.ledger;
  out.setFreshNanoseconds(ledger.fresh_ns);
  out.setFreshDistance(ledger.fresh_distance);
  out.setSavingsNanoseconds(ledger.savings_ns);
  out.setWantedNanoseconds(ledger.wanted_ns);
  out.setFrontierSavingsNanoseconds(ledger.frontier_savings_ns);
  out.setFromCursor(ledger.cursors[0]);
  out.setToCursor(ledger.cursors[1]);
  out.setPrepared(ledger.prepared);
  out.setBandSavingsNanoseconds(ledger.band_savings_ns);
  out.setRecentLetters(ledger.recent_letters);
  out.setBandComplete(ledger.band_complete);
  if (state.band.node) WriteBandContents({{state.band}}, out.initBand());
}

TrackerState ReadTracker(const PairKey& key, schema::Tracker::Reader in) {
  TrackerState state{key, {in.getRows(), in.getColumns()}, in.getDistance()};
  if (in.hasPath()) state.path = ReadPath(in.getPath());
  for (const auto window : in.getWindows()) {
    state.windows.push_back(ReadWindow(window));
  }
  state.spare = in.getSpare();
  state.ledger = {in.getFreshNanoseconds(),
                  in.getFreshDistance(),
                  in.getSavingsNanoseconds(),
                  in.getWantedNanoseconds(),
                  in.getFrontierSavingsNanoseconds(),
                  {in.getFromCursor(), in.getToCursor()},
                  in.getPrepared(),
                  in.getBandSavingsNanoseconds(),
                  in.getRecentLetters(),
                  in.getBandComplete()};
  if (in.hasBand()) {
    state.band = ReadBandContents(in.getBand(), 1).children[0];
    RequireWellFormed(state.band.node->rows == state.size.to);
  }
  return state;
}

}  // namespace stemma
