#include "storage/snapshots.h"

#include <algorithm>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/record.h"
#include "storage/schema.capnp.h"

namespace stemma {

// See schema::Snapshot.
struct Snapshots::Header {
  Snapshot snapshot;
  std::vector<PathChange> changes;  // Unless they are in parts.
  int64_t change_parts = 0;
  bool has_summary = false;
  int64_t summary_parts = 0;
  int64_t base = 0;
  int64_t depth = 0;
  int64_t weight = 0;
  int64_t paths = 0;

  // The list that leads furthest back, and the snapshot that it starts from.
  Kind longest() const { return has_summary ? Kind::kSummary : Kind::kChanges; }
  int64_t start() const { return has_summary ? base : snapshot.parent(); }

  int64_t parts(Kind kind) const {
    return kind == Kind::kChanges ? change_parts : summary_parts;
  }
  bool holds(Kind kind) const {
    return kind == Kind::kChanges && change_parts == 0;
  }
};

namespace {

// The labels of snapshots are those of a document with the id 0.
Document FolderAsDocument(int64_t snapshots) { return {".", 0, snapshots}; }

std::vector<PathChange> ReadPaths(capnp::Data::Reader bytes) {
  auto list = DecodePaths(AsView(bytes));
  RequireWellFormed(list.has_value());
  return std::move(list).value_or(std::vector<PathChange>());
}

std::optional<PathChange> FindPath(const std::vector<PathChange>& list,
                                   std::string_view path) {
  const auto found =
      std::ranges::lower_bound(list, path, {}, &PathChange::path);
  if (found == list.end() || found->path != path) return std::nullopt;
  return *found;
}

bool IsStorable(const PathChange& change) {
  if (!change.entry) return !change.path.empty();
  const FolderEntry& entry = *change.entry;
  const bool file =
      entry.mode == FileMode::kFile || entry.mode == FileMode::kExecutable;
  const bool other =
      entry.mode == FileMode::kLink || entry.mode == FileMode::kSubmodule;
  return !change.path.empty() &&
         (entry.is_file() ? file && entry.version > 0 : other);
}

void SortAndKeepLast(std::vector<PathChange>& changes) {
  std::ranges::reverse(changes);
  std::ranges::stable_sort(changes, {}, &PathChange::path);
  changes.erase(std::unique(changes.begin(), changes.end(),
                            [](const auto& a, const auto& b) {
                              return a.path == b.path;
                            }),
                changes.end());
}

}  // namespace

absl::StatusOr<FolderState> Snapshots::State() {
  const std::string key = keys::Folder();
  ASSIGN_OR_RETURN(const auto record, transaction_->Get(key));
  FolderState state;
  if (!record) return state;
  RETURN_IF_ERROR(ReadRecord(key, *record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::Folder>();
    state = {in.getSnapshots(), in.getHead()};
    RequireWellFormed(state.head >= 0 && state.head <= state.snapshots &&
                      state.snapshots <= kMaxBytes);
  }));
  return state;
}

void Snapshots::PutState(const FolderState& state) {
  transaction_->Upgrade();
  capnp::MallocMessageBuilder message(kSmallRecordWords);
  auto out = message.initRoot<schema::Folder>();
  out.setSnapshots(state.snapshots);
  out.setHead(state.head);
  transaction_->Put(keys::Folder(), SealRecord(keys::Folder(), message));
}

absl::Status Snapshots::SetHead(int64_t number) {
  ASSIGN_OR_RETURN(const FolderState state, State());
  if (number != state.head) PutState({state.snapshots, number});
  return absl::OkStatus();
}

void Snapshots::TrimCache(size_t added) {
  constexpr size_t kMostCachedPaths = 1 << 17;
  if (cached_paths_ > kMostCachedPaths) {
    headers_.clear();
    parts_.clear();
    cached_paths_ = 0;
  }
  cached_paths_ += added + 1;
}

absl::StatusOr<Snapshots::HeaderPtr> Snapshots::ReadHeader(int64_t number) {
  if (const auto known = headers_.find(number); known != headers_.end()) {
    return known->second;
  }
  const std::string key = keys::Snapshot(number);
  ASSIGN_OR_RETURN(const std::string record, transaction_->Require(key));
  Header header;
  RETURN_IF_ERROR(ReadRecord(key, record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::Snapshot>();
    header = {
        {number,
         {},
         {in.getTime(), AsString(in.getAuthor()), AsString(in.getMessage()),
          AsString(in.getOrigin()), in.getZoneMinutes()},
         AsString(in.getCommitter())},
        ReadPaths(in.getChanges()),
        in.getChangeParts(),
        in.getHasSummary(),
        in.getSummaryParts(),
        in.getBase(),
        in.getDepth(),
        in.getWeight(),
        in.getPaths()};
    for (const int64_t back : in.getParentsBack()) {
      RequireWellFormed(back > 0 && back < number);
      header.snapshot.parents.push_back(number - back);
    }
    RequireWellFormed(header.base >= 0 && header.base < number);
    for (const int64_t count : {header.depth, header.weight, header.paths}) {
      RequireWellFormed(count >= 0 && count <= kMaxBytes);
    }
  }));
  TrimCache(header.changes.size());
  return headers_[number] = std::make_shared<Header>(std::move(header));
}

void Snapshots::PutHeader(const Header& header) {
  const auto& [number, parents, stamp, committer] = header.snapshot;
  // One segment, as a rule, since each further one takes room.
  capnp::MallocMessageBuilder message;
  auto out = message.initRoot<schema::Snapshot>();
  auto back = out.initParentsBack(static_cast<unsigned>(parents.size()));
  for (unsigned i = 0; i < parents.size(); ++i) {
    back.set(i, number - parents[i]);
  }
  out.setTime(stamp.unix_millis);
  out.setZoneMinutes(static_cast<int16_t>(stamp.zone_minutes));
  if (!stamp.author.empty()) out.setAuthor(AsText(stamp.author));
  if (!stamp.message.empty()) out.setMessage(AsText(stamp.message));
  if (!stamp.origin.empty()) out.setOrigin(AsText(stamp.origin));
  if (!committer.empty()) out.setCommitter(AsText(committer));
  out.setChanges(AsData(EncodePaths(header.changes)));
  out.setChangeParts(static_cast<uint32_t>(header.change_parts));
  out.setHasSummary(header.has_summary);
  out.setSummaryParts(static_cast<uint32_t>(header.summary_parts));
  out.setBase(header.base);
  out.setDepth(header.depth);
  out.setWeight(header.weight);
  out.setPaths(header.paths);
  const std::string key = keys::Snapshot(number);
  transaction_->Put(key, SealRecord(key, message));
}

absl::StatusOr<Snapshots::PartPtr> Snapshots::ReadPart(const Header& header,
                                                       Kind kind,
                                                       int64_t part) {
  const std::tuple name(header.snapshot.number, kind, part);
  if (const auto known = parts_.find(name); known != parts_.end()) {
    return known->second;
  }
  std::vector<PathChange> list;
  RETURN_IF_ERROR(AppendPart(header, kind, part, list));
  TrimCache(list.size());
  return parts_[name] =
             std::make_shared<std::vector<PathChange>>(std::move(list));
}

absl::Status Snapshots::AppendPart(const Header& header, Kind kind,
                                   int64_t part,
                                   std::vector<PathChange>& list) {
  const std::string key =
      keys::SnapshotPart(header.snapshot.number, static_cast<char>(kind), part);
  ASSIGN_OR_RETURN(const std::string record, transaction_->Require(key));
  return ReadRecord(key, record, [&](capnp::MessageReader& message) {
    auto more = ReadPaths(message.getRoot<schema::PathList>().getBytes());
    RequireWellFormed(!more.empty() &&
                      (list.empty() || list.back().path < more.front().path));
    std::ranges::move(more, std::back_inserter(list));
  });
}

int64_t Snapshots::PutParts(int64_t number, Kind kind,
                            std::span<const PathChange> list) {
  int64_t parts = 0;
  for (; !list.empty(); ++parts) {
    const size_t count = std::min(list.size(), options_.part_paths);
    capnp::MallocMessageBuilder message;
    message.initRoot<schema::PathList>().setBytes(
        AsData(EncodePaths(list.first(count))));
    const std::string key =
        keys::SnapshotPart(number, static_cast<char>(kind), parts);
    transaction_->Put(key, SealRecord(key, message));
    list = list.subspan(count);
  }
  return parts;
}

absl::StatusOr<std::vector<PathChange>> Snapshots::ReadList(
    const Header& header, Kind kind) {
  if (header.holds(kind)) return header.changes;
  // The count is not trusted with more memory than this.
  constexpr int64_t kMostReservedParts = 1024;
  std::vector<PathChange> list;
  list.reserve(std::min(header.parts(kind), kMostReservedParts) *
               options_.part_paths);
  for (int64_t part = 0; part < header.parts(kind); ++part) {
    RETURN_IF_ERROR(AppendPart(header, kind, part, list));
  }
  return list;
}

absl::StatusOr<std::optional<PathChange>> Snapshots::FindInList(
    const Header& header, Kind kind, std::string_view path) {
  if (header.holds(kind)) return FindPath(header.changes, path);
  for (int64_t low = 0, high = header.parts(kind); low < high;) {
    const int64_t middle = low + (high - low) / 2;
    ASSIGN_OR_RETURN(const PartPtr part, ReadPart(header, kind, middle));
    if (path < part->front().path) {
      high = middle;
    } else if (path > part->back().path) {
      low = middle + 1;
    } else {
      return FindPath(*part, path);
    }
  }
  return std::nullopt;
}

absl::StatusOr<std::optional<FolderEntry>> Snapshots::Find(
    int64_t number, std::string_view path) {
  while (number != 0) {
    ASSIGN_OR_RETURN(const HeaderPtr header, ReadHeader(number));
    ASSIGN_OR_RETURN(auto change, FindInList(*header, header->longest(), path));
    if (change) return std::move(change->entry);
    number = header->start();
  }
  return std::nullopt;
}

absl::StatusOr<std::vector<PathChange>> Snapshots::Summarize(
    Header& header, const std::vector<PathChange>& changes) {
  const bool whole =
      header.weight > 2 * (header.paths + options_.fanout * options_.fanout);
  int64_t reach = 1;
  while (header.depth % (reach * options_.fanout) == 0) {
    reach *= options_.fanout;
  }
  std::vector<PathChange> summary;
  if (!whole && reach == 1) return summary;
  summary = changes;
  header.has_summary = true;
  header.weight = 0;
  for (header.base = header.snapshot.parent(); header.base != 0;) {
    ASSIGN_OR_RETURN(const HeaderPtr step, ReadHeader(header.base));
    if (!whole && step->depth <= header.depth - reach) {
      header.weight = step->weight;
      break;
    }
    ASSIGN_OR_RETURN(auto earlier, ReadList(*step, step->longest()));
    summary = ComposeChanges(std::move(earlier), std::move(summary));
    header.base = step->start();
  }
  if (header.base == 0) {
    std::erase_if(summary, [](const PathChange& one) { return !one.entry; });
  }
  if (whole) header.depth = 0;
  header.weight += std::ssize(summary);
  return summary;
}

absl::StatusOr<int64_t> Snapshots::Add(Snapshot snapshot,
                                       std::vector<PathChange> changes) {
  ASSIGN_OR_RETURN(FolderState state, State());
  for (const int64_t parent : snapshot.parents) {
    if (parent < 1 || parent > state.snapshots) {
      return kInvalid("there is no snapshot %d", parent);
    }
  }
  const int64_t number = snapshot.number = ++state.snapshots;
  const int64_t parent = snapshot.parent();
  Header header{std::move(snapshot)};
  if (parent != 0) {
    ASSIGN_OR_RETURN(const HeaderPtr before, ReadHeader(parent));
    header.depth = before->depth + 1;
    header.weight = before->weight;
    header.paths = before->paths;
  }
  SortAndKeepLast(changes);
  std::vector<PathChange> real;
  for (PathChange& change : changes) {
    if (!IsStorable(change)) {
      return kInvalid("a snapshot cannot hold \"%s\"", change.path);
    }
    ASSIGN_OR_RETURN(const auto before, Find(parent, change.path));
    if (before == change.entry) continue;
    header.paths += (change.entry ? 1 : 0) - (before ? 1 : 0);
    real.push_back(std::move(change));
  }
  header.weight += std::ssize(real);
  if (parent != 0) {
    ASSIGN_OR_RETURN(const auto summary, Summarize(header, real));
    header.summary_parts = PutParts(number, Kind::kSummary, summary);
  }
  if (real.size() > options_.part_paths) {
    header.change_parts = PutParts(number, Kind::kChanges, real);
  } else {
    header.changes = std::move(real);
  }
  PutHeader(header);
  PutState(state);
  return number;
}

absl::StatusOr<Snapshot> Snapshots::Get(int64_t number) {
  ASSIGN_OR_RETURN(const HeaderPtr header, ReadHeader(number));
  return header->snapshot;
}

absl::StatusOr<std::vector<PathDifference>> Snapshots::Changes(int64_t number) {
  ASSIGN_OR_RETURN(const HeaderPtr header, ReadHeader(number));
  ASSIGN_OR_RETURN(auto changes, ReadList(*header, Kind::kChanges));
  std::vector<PathDifference> differences;
  differences.reserve(changes.size());
  for (auto& [path, after] : changes) {
    ASSIGN_OR_RETURN(auto before, Find(header->snapshot.parent(), path));
    differences.push_back(
        {std::move(path), std::move(before), std::move(after)});
  }
  return differences;
}

absl::StatusOr<FolderListing> Snapshots::List(int64_t number) {
  std::vector<PathChange> changes;
  while (number != 0) {
    ASSIGN_OR_RETURN(const HeaderPtr header, ReadHeader(number));
    ASSIGN_OR_RETURN(auto earlier, ReadList(*header, header->longest()));
    changes = ComposeChanges(std::move(earlier), std::move(changes));
    number = header->start();
  }
  FolderListing listing;
  listing.reserve(changes.size());
  for (auto& [path, entry] : changes) {
    if (entry) listing.emplace_back(std::move(path), *std::move(entry));
  }
  return listing;
}

absl::StatusOr<std::vector<PathDifference>> Snapshots::Between(int64_t from,
                                                               int64_t to) {
  if (to != 0) {
    ASSIGN_OR_RETURN(const HeaderPtr header, ReadHeader(to));
    if (header->snapshot.parent() == from) return Changes(to);
  }
  ASSIGN_OR_RETURN(const FolderListing before, List(from));
  ASSIGN_OR_RETURN(const FolderListing after, List(to));
  return CompareListings(before, after);
}

absl::StatusOr<std::optional<Label>> Snapshots::FindLabel(
    std::string_view name) {
  ASSIGN_OR_RETURN(const FolderState state, State());
  return Catalog(transaction_)
      .FindLabel(FolderAsDocument(state.snapshots), name);
}

absl::StatusOr<std::vector<Label>> Snapshots::ListLabels() {
  ASSIGN_OR_RETURN(const FolderState state, State());
  return Catalog(transaction_).ListLabels(FolderAsDocument(state.snapshots));
}

void Snapshots::PutLabel(const Label& label) {
  Catalog(transaction_).PutLabel(FolderAsDocument(0), label);
}

void Snapshots::DeleteLabel(std::string_view name) {
  Catalog(transaction_).DeleteLabel(FolderAsDocument(0), name);
}

absl::Status Snapshots::CopyTo(
    Snapshots& to,
    absl::FunctionRef<absl::Status(Snapshot&, std::vector<PathChange>&)>
        revise) {
  ASSIGN_OR_RETURN(const FolderState state, State());
  for (int64_t number = 1; number <= state.snapshots; ++number) {
    ASSIGN_OR_RETURN(const HeaderPtr header, ReadHeader(number));
    ASSIGN_OR_RETURN(auto changes, ReadList(*header, Kind::kChanges));
    Snapshot snapshot = header->snapshot;
    RETURN_IF_ERROR(revise(snapshot, changes));
    RETURN_IF_ERROR(to.Add(std::move(snapshot), std::move(changes)).status());
  }
  ASSIGN_OR_RETURN(const std::vector<Label> labels, ListLabels());
  for (const Label& label : labels) to.PutLabel(label);
  return to.SetHead(state.head);
}

absl::Status Snapshots::Check(
    int64_t number, absl::FunctionRef<bool(const FolderEntry&)> possible) {
  ASSIGN_OR_RETURN(const HeaderPtr header, ReadHeader(number));
  for (const Kind kind : {Kind::kChanges, Kind::kSummary}) {
    ASSIGN_OR_RETURN(const auto list, ReadList(*header, kind));
    for (const auto& [path, entry] : list) {
      if (entry && !possible(*entry)) {
        return DamagedRecord(keys::Snapshot(number),
                             "names a version that does not exist");
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace stemma
