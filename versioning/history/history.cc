#include "versioning/history/history.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/status.h"
#include "versioning/history/folder_history.h"

namespace stemma {
namespace {

// The document's own label of that name, or else the folder's branch.
absl::StatusOr<std::optional<Label>> FindTipLabel(Store& store,
                                                  const Document& document,
                                                  const std::string& branch) {
  if (branch.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(auto label, store.catalog().FindLabel(document, branch));
  if (label) return label;
  ASSIGN_OR_RETURN(label, FindFolderLabel(store, document, branch));
  return label && label->branch ? label : std::nullopt;
}

}  // namespace

absl::StatusOr<std::vector<Version>> AllVersions(Store& store,
                                                 const Document& document) {
  std::vector<Version> versions;
  for (int64_t number = 1; number <= document.versions; ++number) {
    ASSIGN_OR_RETURN(versions.emplace_back(),
                     store.catalog().GetVersion(document, number));
    if (versions.back().dropped) versions.pop_back();
  }
  return versions;
}

absl::StatusOr<History> ListHistory(Store& store, std::string_view operand,
                                    const HistoryFilter& filter) {
  ASSIGN_OR_RETURN(const Revision start, Resolve(store, operand));
  RETURN_IF_ERROR(CheckWhole(start));
  History history{start.document};
  const bool all = operand.find('@') == std::string_view::npos ||
                   start.document.name.ends_with(operand);
  std::set<int64_t> waiting = {all ? start.document.versions
                                   : start.version.number};
  while (!waiting.empty() && std::ssize(history.versions) != filter.limit) {
    const int64_t number = waiting.extract(*waiting.rbegin()).value();
    ASSIGN_OR_RETURN(Version version,
                     store.catalog().GetVersion(start.document, number));
    if (all && number > 1) waiting.insert(number - 1);
    for (const int64_t parent : version.Parents()) waiting.insert(parent);
    const int64_t time = version.stamp.unix_millis;
    if (!version.dropped && time >= filter.since && time <= filter.until) {
      history.versions.push_back(std::move(version));
    }
  }
  return history;
}

absl::StatusOr<Lineage> Lineage::From(Store& store, Revision parent,
                                      const std::string& branch) {
  RETURN_IF_ERROR(CheckWhole(parent));
  if (!branch.empty()) {
    RETURN_IF_ERROR(CheckLabelName(branch));
    ASSIGN_OR_RETURN(const auto label,
                     store.catalog().FindLabel(parent.document, branch));
    if (label && !label->branch) {
      return kRefused("\"%s\" is a tag, not a branch", branch);
    }
    if (label && label->version != parent.version.number) {
      return WithHint(
          kRefused("branch \"%s\" is at version %d, not at %s", branch,
                   label->version, parent.Name()),
          absl::StrFormat("start from %s@%s, or choose another name",
                          parent.document.name, branch));
    }
    parent.branch = branch;
  }
  return Lineage(&store, std::move(parent));
}

absl::StatusOr<Lineage> Lineage::Of(Store& store, const std::string& document,
                                    const std::optional<std::string>& parent,
                                    const std::string& branch) {
  RETURN_IF_ERROR(CheckDocumentName(document));
  Catalog& catalog = store.catalog();
  ASSIGN_OR_RETURN(const std::optional<Document> known,
                   catalog.FindDocument(document));
  Revision tip{known ? *known : catalog.NewDocument(document)};
  if (parent) {
    ASSIGN_OR_RETURN(Revision named, ResolveNear(store, tip.document, *parent));
    if (named.document.name == document) {
      return From(store, std::move(named), branch);
    }
    RETURN_IF_ERROR(CheckWhole(named));
    tip.version.content = named.version.content;
    tip.version.stamp.origin = named.Name();
    ASSIGN_OR_RETURN(Lineage lineage, From(store, std::move(tip), branch));
    lineage.AddSource({named.document.id, named.version.number});
    return lineage;
  }
  if (known) {
    ASSIGN_OR_RETURN(const auto label, FindTipLabel(store, *known, branch));
    ASSIGN_OR_RETURN(
        tip.version,
        catalog.GetVersion(*known, label ? label->version : known->head));
  }
  return From(store, std::move(tip), branch);
}

absl::Status Lineage::Append(Content content, Stamp stamp, MadeBy made_by) {
  Document& document = tip_.document;
  const int64_t parent = tip_.version.number;
  if (!started() && stamp.origin.empty()) {
    stamp.origin = tip_.version.stamp.origin;
  }
  content.root = store_->grammar().Persist(content.root);
  const Symbol& before = tip_.version.content.root;
  const Unit unit =
      content.binary || tip_.version.content.binary ? Unit::kByte : Unit::kChar;
  DiffStat diff_stat =
      DiffStat::OfGrowth(content.root.size.In(unit) - before.size.In(unit));
  if (made_by != MadeBy::kOneWayEdits) {
    ASSIGN_OR_RETURN(
        diff_stat, CountChanges(store_->grammar(), before, content.root, unit));
  }
  tip_.version = {++document.versions, parent,
                  std::move(content),  std::move(stamp),
                  diff_stat,           made_by == MadeBy::kWholeFile};
  tip_.version.merged = std::exchange(merged_, {});
  tip_.version.sources = std::exchange(sources_, {});
  store_->symbols().SetWriter(document.id, tip_.version.number);
  if (document.head == 0 || (parent == document.head && tip_.branch.empty())) {
    document.head = tip_.version.number;
  }
  store_->catalog().PutVersion(document, tip_.version);
  store_->catalog().PutDocument(document);
  MarkBranch();
  return absl::OkStatus();
}

void Lineage::AddParent(int64_t number) {
  if (number != tip_.version.number &&
      std::ranges::find(merged_, number) == merged_.end()) {
    merged_.push_back(number);
  }
}

void Lineage::MoveTo(Version version) {
  tip_.version = std::move(version);
  if (tip_.branch.empty()) tip_.document.head = tip_.version.number;
  store_->catalog().PutDocument(tip_.document);
  MarkBranch();
}

void Lineage::MarkBranch() {
  if (tip_.branch.empty()) return;
  store_->catalog().PutLabel(tip_.document,
                             {tip_.branch, tip_.version.number, true});
}

absl::Status CheckHead(Store& store, const std::string& document,
                       const std::optional<std::string>& expect,
                       const std::string& branch) {
  if (!expect) return absl::OkStatus();
  const std::string& expected = *expect;
  ASSIGN_OR_RETURN(const auto known, store.catalog().FindDocument(document));
  if (!known) {
    if (expected == "0") return absl::OkStatus();
    return kRefused("\"%s\" has no versions, but %s was expected", document,
                    expected);
  }
  ASSIGN_OR_RETURN(const auto label, FindTipLabel(store, *known, branch));
  const std::string now = NameOf(*known, label ? label->version : known->head);
  std::string wanted = "no document";
  if (expected != "0") {
    ASSIGN_OR_RETURN(const Revision revision,
                     ResolveNear(store, *known, expected));
    RETURN_IF_ERROR(CheckWhole(revision));
    wanted = revision.Name();
  }
  if (now == wanted) return absl::OkStatus();
  return WithHint(
      kRefused("the %s has moved: it is %s, but %s was expected",
               label ? "branch" : "head", now, wanted),
      absl::StrFormat("`stemma log %s` shows what is new", document));
}

absl::Status Tag(Store& store, const Revision& revision,
                 const std::string& name, bool force) {
  RETURN_IF_ERROR(CheckWhole(revision));
  RETURN_IF_ERROR(CheckLabelName(name));
  ASSIGN_OR_RETURN(const auto label,
                   store.catalog().FindLabel(revision.document, name));
  if (label && label->version == revision.version.number) {
    return absl::OkStatus();
  }
  if (label && !force) {
    return WithHint(kRefused("\"%s\" already names %s@%d", name,
                             revision.document.name, label->version),
                    "--force moves it");
  }
  store.catalog().PutLabel(revision.document, {name, revision.version.number,
                                               label && label->branch});
  return absl::OkStatus();
}

}  // namespace stemma
