#include "storage/catalog.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/packed_hex.h"
#include "storage/record.h"
#include "storage/symbol_record.h"

namespace stemma {
namespace {

Document AsDocument(std::string_view name, schema::Document::Reader in) {
  return {std::string(name),   in.getId(),      in.getVersions(),
          in.getHead(),        in.getRemoved(), in.getMerging(),
          in.getMergingInto(), in.getDropped(), in.getFromFile(),
          in.getFileLeft()};
}

void WriteDocument(const Document& document, schema::Document::Builder out) {
  out.setId(document.id);
  out.setVersions(document.versions);
  out.setHead(document.head);
  out.setRemoved(document.removed);
  out.setMerging(document.merging);
  out.setMergingInto(document.merging_into);
  out.setDropped(document.dropped);
  out.setFromFile(document.from_file);
  out.setFileLeft(document.file_left);
}

absl::StatusOr<Document> ReadDocument(std::string_view key,
                                      const std::string& record) {
  const std::string_view name = key.substr(keys::Document("").size());
  Document document;
  RETURN_IF_ERROR(ReadRecord(key, record, [&](capnp::MessageReader& message) {
    document = AsDocument(name, message.getRoot<schema::Document>());
  }));
  if (document.head < 1 || document.head > document.versions ||
      document.versions > kMaxBytes) {
    return DamagedRecord(key, "has an impossible head");
  }
  if (document.dropped < 0 || document.dropped >= document.versions) {
    return DamagedRecord(key, "has an impossible count of dropped versions");
  }
  for (const int64_t number : {document.merging, document.merging_into}) {
    if (number < 0 || number > document.versions) {
      return DamagedRecord(key, "has an impossible merge");
    }
  }
  return document;
}

absl::StatusOr<Label> ReadLabel(const Document& document, std::string_view name,
                                const std::string& record) {
  Label label;
  RETURN_IF_ERROR(
      ReadRecord(keys::Label(document.id, name), record,
                 [&](capnp::MessageReader& message) {
                   const auto in = message.getRoot<schema::Label>();
                   label = {std::string(name), in.getVersion(), in.getBranch()};
                 }));
  if (label.version < 1 || label.version > document.versions) {
    return DamagedRecord(keys::Label(document.id, name), "names no version");
  }
  return label;
}

std::string OriginOf(schema::Version::Reader in) {
  if (!in.hasPackedOrigin()) return AsString(in.getOrigin());
  const auto origin = UnpackHex(AsView(in.getPackedOrigin()));
  RequireWellFormed(origin.has_value());
  return origin.value_or("");
}

void ReadLinks(schema::Version::Reader in, Version& version) {
  for (const int64_t parent : in.getMerged()) {
    RequireWellFormed(version.parent > 0 && parent > 0 &&
                      parent < version.number);
    version.merged.push_back(parent);
  }
  const auto sources = in.getSources();
  for (unsigned i = 0; i + 1 < sources.size(); i += 2) {
    version.sources.push_back(
        {sources[i], static_cast<int64_t>(sources[i + 1])});
  }
}

void WriteLinks(const Version& version, schema::Version::Builder out) {
  if (!version.merged.empty()) {
    out.setMerged(kj::arrayPtr(version.merged.data(), version.merged.size()));
  }
  if (version.sources.empty()) return;
  auto sources =
      out.initSources(static_cast<unsigned>(2 * version.sources.size()));
  unsigned place = 0;
  for (const VersionKey& source : version.sources) {
    sources.set(place++, source.document);
    sources.set(place++, source.number);
  }
}

bool Plausible(const Version& version) {
  const Extent& size = version.content.root.size;
  const auto within = [&](int64_t count) {
    return count >= 0 && count <= size.bytes;
  };
  return size.bytes <= kMaxBytes && within(size.chars) &&
         within(size.newlines) && within(size.leaves) &&
         (size.leaves == 0) == (size.bytes == 0) &&
         version.content.root.id >> 63 == 0 && version.parent >= 0 &&
         version.parent < version.number && version.diff_stat.added >= 0 &&
         version.diff_stat.added <= size.bytes &&
         version.diff_stat.removed >= 0 &&
         version.diff_stat.removed <= kMaxBytes;
}

// In the order of schema::TrackedPair::Level.
constexpr std::array kLevels = {Engine::kAuto, Engine::kPieces,
                                Engine::kFrontier, Engine::kHierarchy};

std::string KeyOf(const Tracked& tracked) {
  constexpr std::string_view kKinds = "pxs";
  return keys::Tracked(
      absl::StrFormat("%s\n%s\n%c%016x%016x", tracked.document, tracked.against,
                      kKinds[tracked.kind.index()], tracked.metric_id[0],
                      tracked.metric_id[1]));
}

decltype(Tracked::kind) KindOf(schema::TrackedPair::Reader in) {
  if (in.getSampled()) {
    return TrackedSample{in.getSeed(),
                         in.getDistance(),
                         {in.getLikelyLower(), in.getLikelyUpper()}};
  }
  if (in.getIndexMax().size() != 0) {
    return TrackedIndex{AsString(in.getIndexMax()), in.getIndexEffort()};
  }
  const auto level = static_cast<size_t>(in.getLevel());
  return TrackedPair{kLevels[level < kLevels.size() ? level : 0],
                     in.getDistance()};
}

}  // namespace

absl::StatusOr<std::optional<Document>> Catalog::FindDocument(
    std::string_view name) {
  ASSIGN_OR_RETURN(const auto record, transaction_->Get(keys::Document(name)));
  if (!record) return std::nullopt;
  return ReadDocument(keys::Document(name), *record);
}

absl::StatusOr<std::optional<Document>> Catalog::FindDocumentById(uint64_t id) {
  const std::string key = keys::DocumentName(id);
  ASSIGN_OR_RETURN(const auto record, transaction_->Get(key));
  std::string name;
  if (record) {
    RETURN_IF_ERROR(
        ReadRecord(key, *record, [&](capnp::MessageReader& message) {
          name = AsString(message.getRoot<schema::DocumentName>().getName());
        }));
  } else {
    if (!listed_names_) {
      ASSIGN_OR_RETURN(const std::vector<Document> all, ListDocuments());
      listed_names_.emplace();
      for (const Document& one : all) listed_names_->emplace(one.id, one.name);
    }
    const auto listed = listed_names_->find(id);
    if (listed == listed_names_->end()) return std::nullopt;
    name = listed->second;
  }
  ASSIGN_OR_RETURN(std::optional<Document> document, FindDocument(name));
  if (document && document->id != id) document.reset();
  return document;
}

absl::StatusOr<std::vector<Document>> Catalog::ListDocuments(
    std::string_view prefix) {
  std::vector<Document> documents;
  const auto add = [&](std::string_view key,
                       const std::string& record) -> absl::Status {
    ASSIGN_OR_RETURN(documents.emplace_back(), ReadDocument(key, record));
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(transaction_->ForEach(keys::Document(prefix), add));
  return documents;
}

Document Catalog::NewDocument(std::string name) {
  const uint64_t id = ++transaction_->counters().documents;
  unindexed_.insert(id);
  return {std::move(name), id};
}

void Catalog::PutName(const Document& document) {
  if (listed_names_) (*listed_names_)[document.id] = document.name;
  if (transaction_->format() == 1) return;
  capnp::MallocMessageBuilder message(kSmallRecordWords);
  message.initRoot<schema::DocumentName>().setName(AsText(document.name));
  const std::string key = keys::DocumentName(document.id);
  transaction_->Put(key, SealRecord(key, message));
}

void Catalog::PutDocument(const Document& document) {
  if (document.removed || document.merging != 0) transaction_->Upgrade();
  if (unindexed_.erase(document.id) != 0 || transaction_->is_replacement()) {
    PutName(document);
  }
  capnp::MallocMessageBuilder message(kSmallRecordWords);
  WriteDocument(document, message.initRoot<schema::Document>());
  const std::string key = keys::Document(document.name);
  transaction_->Put(key, SealRecord(key, message));
}

void Catalog::DeleteDocument(std::string_view name) {
  transaction_->Delete(keys::Document(name));
}

absl::Status Catalog::MoveDocument(Document& document,
                                   const std::string& name) {
  const std::string old = std::exchange(document.name, name);
  ASSIGN_OR_RETURN(std::vector<Tracked> pairs, ListTracked());
  for (Tracked& pair : pairs) {
    const size_t at = pair.against.rfind('@');
    const bool against = std::string_view(pair.against).substr(0, at) == old;
    if (pair.document != old && !against) continue;
    DeleteTracked(pair);
    if (pair.document == old) pair.document = name;
    if (against) pair.against.replace(0, at, name);
    PutTracked(pair);
  }
  // An unfinished import into either name starts again.
  DeleteStaged(old);
  DeleteStaged(name);
  DeleteDocument(old);
  PutDocument(document);
  PutName(document);
  return absl::OkStatus();
}

absl::Status Catalog::RenameDocument(Document& document,
                                     const std::string& name) {
  if (name == document.name) return absl::OkStatus();
  transaction_->Upgrade();
  ASSIGN_OR_RETURN(std::optional<Document> holder, FindDocument(name));
  for (int64_t attempt = 1; holder; ++attempt) {
    std::string aside = name + "~removed";
    if (attempt > 1) aside += std::to_string(attempt);
    ASSIGN_OR_RETURN(const auto taken, FindDocument(aside));
    if (taken) continue;
    holder->SetRemoved(true);
    RETURN_IF_ERROR(MoveDocument(*holder, aside));
    holder.reset();
  }
  return MoveDocument(document, name);
}

absl::StatusOr<std::optional<StagedImport>> Catalog::FindStaged(
    const std::string& document) {
  const std::string key = keys::StagedImport(document);
  ASSIGN_OR_RETURN(const auto record, transaction_->Get(key));
  if (!record) return std::nullopt;
  StagedImport import;
  RETURN_IF_ERROR(ReadRecord(key, *record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::StagedImport>();
    import = {in.getSource(), in.getDone(), AsDocument(document, in.getBase()),
              AsDocument(document, in.getStaged())};
  }));
  return import;
}

void Catalog::PutStaged(const StagedImport& import) {
  capnp::MallocMessageBuilder message(kSmallRecordWords);
  auto out = message.initRoot<schema::StagedImport>();
  out.setSource(import.source);
  out.setDone(import.done);
  WriteDocument(import.base, out.initBase());
  WriteDocument(import.staged, out.initStaged());
  const std::string key = keys::StagedImport(import.base.name);
  transaction_->Put(key, SealRecord(key, message));
}

void Catalog::DeleteStaged(std::string_view document) {
  transaction_->Delete(keys::StagedImport(document));
}

absl::StatusOr<Version> Catalog::GetVersion(const Document& document,
                                            int64_t number) {
  const std::string key = keys::Version(document.id, number);
  ASSIGN_OR_RETURN(const std::string record, transaction_->Require(key));
  Version version;
  RETURN_IF_ERROR(ReadRecord(key, record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::Version>();
    const Symbol root = ReadSymbol(in.getRoot());
    version = {number,
               in.getParent(),
               {root,
                in.getBinary(),
                {AsString(in.getEncoding()), in.getByteOrderMark()}},
               {in.getTime(), AsString(in.getAuthor()),
                AsString(in.getMessage()), OriginOf(in), in.getZoneMinutes()},
               {in.getAdded(), in.getRemoved()},
               in.getWholeFile()};
    version.dropped = in.getDropped();
    ReadLinks(in, version);
  }));
  if (!Plausible(version)) return DamagedRecord(key, "has impossible sizes");
  return version;
}

void Catalog::PutVersion(const Document& document, const Version& version) {
  capnp::MallocMessageBuilder message(kSmallRecordWords);
  auto out = message.initRoot<schema::Version>();
  const auto& [root, binary, encoding] = version.content;
  const Stamp& stamp = version.stamp;
  WriteSymbol(root, out.initRoot());
  out.setParent(version.parent);
  out.setTime(stamp.unix_millis);
  out.setBinary(binary);
  out.setAdded(version.diff_stat.added);
  out.setRemoved(version.diff_stat.removed);
  out.setWholeFile(version.whole_file);
  out.setZoneMinutes(static_cast<int16_t>(stamp.zone_minutes));
  out.setDropped(version.dropped);
  WriteLinks(version, out);
  // A program of format 1 can do without the zone and the sources.
  if (version.dropped || !version.merged.empty()) transaction_->Upgrade();
  out.setByteOrderMark(encoding.byte_order_mark);
  // An unset text reads as empty, and takes no room.
  if (!encoding.name.empty()) out.setEncoding(AsText(encoding.name));
  if (!stamp.author.empty()) out.setAuthor(AsText(stamp.author));
  if (!stamp.message.empty()) out.setMessage(AsText(stamp.message));
  if (const auto packed = transaction_->is_replacement() ? PackHex(stamp.origin)
                                                         : std::nullopt) {
    out.setPackedOrigin(AsData(*packed));
  } else if (!stamp.origin.empty()) {
    out.setOrigin(AsText(stamp.origin));
  }
  const std::string key = keys::Version(document.id, version.number);
  transaction_->Put(key, SealRecord(key, message));
}

absl::StatusOr<std::optional<Label>> Catalog::FindLabel(
    const Document& document, std::string_view name) {
  ASSIGN_OR_RETURN(const auto record,
                   transaction_->Get(keys::Label(document.id, name)));
  if (!record) return std::nullopt;
  return ReadLabel(document, name, *record);
}

absl::StatusOr<std::vector<Label>> Catalog::ListLabels(
    const Document& document) {
  const std::string prefix = keys::Label(document.id, "");
  ASSIGN_OR_RETURN(const auto records, transaction_->List(prefix));
  std::vector<Label> labels;
  for (const auto& [key, record] : records) {
    ASSIGN_OR_RETURN(labels.emplace_back(),
                     ReadLabel(document, key.substr(prefix.size()), record));
  }
  return labels;
}

void Catalog::PutLabel(const Document& document, const Label& label) {
  capnp::MallocMessageBuilder message(kSmallRecordWords);
  auto out = message.initRoot<schema::Label>();
  out.setVersion(label.version);
  out.setBranch(label.branch);
  const std::string key = keys::Label(document.id, label.name);
  transaction_->Put(key, SealRecord(key, message));
}

void Catalog::DeleteLabel(const Document& document, std::string_view name) {
  transaction_->Delete(keys::Label(document.id, name));
}

absl::StatusOr<std::vector<Tracked>> Catalog::ListTracked() {
  std::vector<Tracked> pairs;
  if (!transaction_->counters().ever_tracked) return pairs;
  ASSIGN_OR_RETURN(const auto records, transaction_->List(keys::Tracked("")));
  for (const auto& [key, record] : records) {
    RETURN_IF_ERROR(ReadRecord(key, record, [&](capnp::MessageReader& message) {
      const auto in = message.getRoot<schema::TrackedPair>();
      const auto metric = in.getMetric();
      pairs.push_back(
          {AsString(in.getDocument()),
           AsString(in.getAgainst()),
           {AsString(metric.getCosts()), AsString(metric.getScores()),
            AsString(metric.getGap()), AsString(metric.getTable()),
            AsString(metric.getUnit()), AsString(metric.getIgnore())},
           {metric.getIdHigh(), metric.getIdLow()},
           KindOf(in),
           ReadSymbol(in.getAgainstRoot()),
           ReadSymbol(in.getHeadRoot())});
    }));
  }
  return pairs;
}

void Catalog::PutTracked(const Tracked& tracked) {
  capnp::MallocMessageBuilder message(kSmallRecordWords);
  auto out = message.initRoot<schema::TrackedPair>();
  out.setDocument(AsText(tracked.document));
  out.setAgainst(AsText(tracked.against));
  auto metric = out.initMetric();
  metric.setCosts(AsText(tracked.metric.costs));
  metric.setScores(AsText(tracked.metric.scores));
  metric.setGap(AsText(tracked.metric.gap));
  metric.setTable(AsText(tracked.metric.table));
  metric.setUnit(AsText(tracked.metric.unit));
  metric.setIgnore(AsText(tracked.metric.ignore));
  metric.setIdHigh(tracked.metric_id[0]);
  metric.setIdLow(tracked.metric_id[1]);
  if (const TrackedPair* pair = tracked.pair()) {
    const size_t level =
        std::find(kLevels.begin(), kLevels.end(), pair->engine) -
        kLevels.begin();
    out.setLevel(
        static_cast<schema::TrackedPair::Level>(level % kLevels.size()));
    out.setDistance(pair->distance);
  } else if (const TrackedIndex* index = tracked.index()) {
    out.setIndexMax(AsText(index->max));
    out.setIndexEffort(index->effort);
  } else if (const TrackedSample* sample = tracked.sample()) {
    out.setSampled(true);
    out.setSeed(sample->seed);
    out.setDistance(sample->tree_distance);
    out.setLikelyLower(sample->likely.lower);
    out.setLikelyUpper(sample->likely.upper);
  }
  WriteSymbol(tracked.against_root, out.initAgainstRoot());
  WriteSymbol(tracked.head_root, out.initHeadRoot());
  transaction_->counters().ever_tracked = true;
  transaction_->Put(KeyOf(tracked), SealRecord(KeyOf(tracked), message));
}

void Catalog::DeleteTracked(const Tracked& tracked) {
  transaction_->Delete(KeyOf(tracked));
}

}  // namespace stemma
