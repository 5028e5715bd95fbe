// The public interface, in terms of the rest of this layer.
#include <mutex>

#include "core/base/guard.h"
#include "stemma/stemma.h"
#include "versioning/compare/finder.h"
#include "versioning/compare/tracking.h"
#include "versioning/history/commit.h"
#include "versioning/history/edit.h"
#include "versioning/text/input.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

VersionId IdOf(const Revision& revision) {
  return {revision.document.name, revision.version.number};
}

Stamp StampOf(const WriteOptions& options) {
  return {NowMillis(), options.author, options.message};
}

absl::Status CheckExpectation(Store& store, const Revision& tip,
                              const WriteOptions& options) {
  return options.expect ? CheckHead(store, tip.document.name,
                                    std::to_string(*options.expect), tip.branch)
                        : absl::OkStatus();
}

absl::StatusOr<Operation> OperationOf(const EditStep& step) {
  if (std::min({step.from, step.to, step.at}) < 0) {
    return kOutOfRange("a position is negative");
  }
  const bool copies = step.kind == EditStep::Kind::kCopy;
  if (!copies && (step.source || step.length)) {
    return kInvalid("only a copy has a source or a length");
  }
  Operation::Kind kind =
      copies ? Operation::Kind::kCopy : Operation::Kind::kMove;
  if (step.kind == EditStep::Kind::kReplace) kind = Operation::Kind::kReplace;
  return Operation{kind,        {step.from, step.to}, step.at,      step.text,
                   step.source, step.length,          step.in_bytes};
}

EditStep StepOf(const Operation& operation) {
  const Range range = operation.kind == Operation::Kind::kInsert
                          ? Range{operation.at, operation.at}
                          : operation.range;
  EditStep step = EditStep::Replace(range.begin, *range.end, operation.text);
  step.in_bytes = operation.in_bytes;
  return step;
}

absl::StatusOr<Comparator> ComparatorOf(Store& store,
                                        const CompareOptions& options) {
  if (options.threads < 1 || options.threads > kMaxThreads) {
    return kInvalid("threads: %d is not from 1 to %d", options.threads,
                    kMaxThreads);
  }
  MetricSpec spec{
      .costs = options.costs, .unit = options.unit, .ignore = options.ignore};
  if (!options.cost_table.empty()) {
    spec.costs = "cost_table";
    ASSIGN_OR_RETURN(spec.table, DecodeText(options.cost_table));
  } else if (Metric::NamesTable(spec.costs)) {
    return kInvalid("costs: \"%s\" is not I,D,S or indel", spec.costs);
  }
  ASSIGN_OR_RETURN(Metric metric, Metric::Parse(std::move(spec)));
  DistanceOptions resources{.threads = options.threads};
  if (options.timeout) {
    resources.deadline =
        std::chrono::steady_clock::now() +
        std::min<std::chrono::milliseconds>(*options.timeout, kLongestWait);
  }
  return Comparator(&store, std::move(resources), {}, std::move(metric));
}

absl::StatusOr<Text> TextAt(Store& store, std::string_view revision) {
  ASSIGN_OR_RETURN(const Revision found, Resolve(store, revision));
  return found.AsText();
}

}  // namespace

// Keeps the stores that reads have opened, for later reads.
class Repository::State {
 public:
  State(StoreOptions options, Access writing)
      : options_(std::move(options)), writing_(writing) {}

  template <typename T>
  absl::StatusOr<T> Reading(absl::FunctionRef<absl::StatusOr<T>(Store&)> read) {
    return Guarded([&]() -> absl::StatusOr<T> {
      ASSIGN_OR_RETURN(std::unique_ptr<Store> store, Borrow());
      ASSIGN_OR_RETURN(T result, read(*store));
      const std::scoped_lock lock(mutex_);
      idle_.push_back(std::move(store));
      return result;
    });
  }

  template <typename T>
  absl::StatusOr<T> Writing(
      absl::FunctionRef<absl::StatusOr<T>(Store&)> write) const {
    return Guarded([&]() -> absl::StatusOr<T> {
      T result{};
      RETURN_IF_ERROR(
          Store::Update(options_, writing_, [&](Store& store) -> absl::Status {
            ASSIGN_OR_RETURN(result, write(store));
            RefreshTracked(store, {}, nullptr);
            return absl::OkStatus();
          }));
      return result;
    });
  }

 private:
  absl::StatusOr<std::unique_ptr<Store>> Borrow() {
    std::unique_ptr<Store> store;
    if (const std::scoped_lock lock(mutex_); !idle_.empty()) {
      store = std::move(idle_.back());
      idle_.pop_back();
    }
    if (store != nullptr && store->Recycle()) return store;
    return Store::Read(options_);
  }

  const StoreOptions options_;
  const Access writing_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Store>> idle_;
};

absl::StatusOr<Repository> Repository::Open(const std::filesystem::path& folder,
                                            const OpenOptions& options) {
  return Guarded([&]() -> absl::StatusOr<Repository> {
    if (folder.empty()) return kInvalid("the store's folder has no name");
    // The program may change its working directory later.
    const auto state = std::make_shared<State>(
        StoreOptions{.folder = std::filesystem::absolute(folder),
                     .wait = options.wait},
        options.create ? Access::kCreate : Access::kWrite);
    const absl::Status opened =
        state->Reading<bool>([](Store&) { return true; }).status();
    if (!options.create || !absl::IsNotFound(opened)) RETURN_IF_ERROR(opened);
    return Repository(state);
  });
}

absl::StatusOr<VersionId> Repository::Commit(
    std::string_view document, std::string bytes,
    const WriteOptions& options) const {
  return state_->Writing<VersionId>(
      [&](Store& store) -> absl::StatusOr<VersionId> {
        RETURN_IF_ERROR(CheckInputSize(document, std::ssize(bytes)));
        ASSIGN_OR_RETURN(
            Lineage lineage,
            Lineage::Of(store, std::string(document), {}, options.branch));
        RETURN_IF_ERROR(CheckExpectation(store, lineage.tip(), options));
        // Only the write that creates a store can run twice.
        const bool again =
            store.transaction().counters().documents == 1 && !lineage.started();
        ASSIGN_OR_RETURN(
            const bool changed,
            Committer(&store, &lineage)
                .Commit(again ? bytes : std::move(bytes), StampOf(options)));
        if (!changed) lineage.MarkBranch();
        return IdOf(lineage.tip());
      });
}

absl::StatusOr<VersionId> Repository::Edit(std::string_view revision,
                                           const std::vector<EditStep>& steps,
                                           const WriteOptions& options) const {
  return state_->Writing<VersionId>(
      [&](Store& store) -> absl::StatusOr<VersionId> {
        std::vector<Operation> operations;
        for (const EditStep& step : steps) {
          ASSIGN_OR_RETURN(operations.emplace_back(), OperationOf(step));
        }
        ASSIGN_OR_RETURN(Revision parent, Resolve(store, revision));
        ASSIGN_OR_RETURN(
            Lineage lineage,
            Lineage::From(store, std::move(parent), options.branch));
        RETURN_IF_ERROR(CheckExpectation(store, lineage.tip(), options));
        RETURN_IF_ERROR(stemma::Edit(store, lineage, operations,
                                     StampOf(options), /*each=*/false,
                                     [] { return absl::OkStatus(); }));
        return IdOf(lineage.tip());
      });
}

absl::StatusOr<VersionId> Repository::Find(std::string_view revision) const {
  return state_->Reading<VersionId>(
      [&](Store& store) -> absl::StatusOr<VersionId> {
        ASSIGN_OR_RETURN(const Revision found, Resolve(store, revision));
        return IdOf(found);
      });
}

absl::StatusOr<std::string> Repository::Read(std::string_view revision) const {
  return state_->Reading<std::string>(
      [&](Store& store) -> absl::StatusOr<std::string> {
        ASSIGN_OR_RETURN(const Text text, TextAt(store, revision));
        ASSIGN_OR_RETURN(const Symbol root,
                         Select(store.grammar(), text, text.content.unit()));
        RETURN_IF_ERROR(CheckInputSize(text.name, root.size.bytes));
        std::string bytes;
        bytes.reserve(root.size.bytes);
        RETURN_IF_ERROR(
            StreamOriginal(store.grammar(), text, [&](std::string_view piece) {
              bytes += piece;
              return absl::OkStatus();
            }));
        return bytes;
      });
}

absl::StatusOr<Cost> Repository::Distance(std::string_view from,
                                          std::string_view to,
                                          const CompareOptions& options) const {
  return state_->Reading<Cost>([&](Store& store) -> absl::StatusOr<Cost> {
    ASSIGN_OR_RETURN(Comparator comparator, ComparatorOf(store, options));
    ASSIGN_OR_RETURN(const Text old_text, TextAt(store, from));
    ASSIGN_OR_RETURN(const Text new_text, TextAt(store, to));
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     comparator.Distance(old_text, new_text));
    return Cost{*distance, comparator.metric().places()};
  });
}

absl::StatusOr<std::vector<EditStep>> Repository::Diff(
    std::string_view from, std::string_view to,
    const CompareOptions& options) const {
  using Steps = std::vector<EditStep>;
  return state_->Reading<Steps>([&](Store& store) -> absl::StatusOr<Steps> {
    ASSIGN_OR_RETURN(Comparator comparator, ComparatorOf(store, options));
    ASSIGN_OR_RETURN(const Text old_text, TextAt(store, from));
    ASSIGN_OR_RETURN(const Text new_text, TextAt(store, to));
    Steps steps;
    const auto add = [&](const Operation& operation) {
      steps.push_back(StepOf(operation));
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(
        comparator.Script(old_text, new_text, kNoLimit, add).status());
    return steps;
  });
}

absl::StatusOr<std::vector<Occurrence>> Repository::Search(
    std::string_view pattern, std::string_view revision, Cost max,
    const CompareOptions& options) const {
  using Found = std::vector<Occurrence>;
  return state_->Reading<Found>([&](Store& store) -> absl::StatusOr<Found> {
    if (max.digits < 0 || max.places < 0 || max.places > Decimal::kMaxPlaces) {
      return kInvalid("the maximum must be 0 or more, with at most %d places",
                      Decimal::kMaxPlaces);
    }
    ASSIGN_OR_RETURN(Comparator comparator, ComparatorOf(store, options));
    ASSIGN_OR_RETURN(const Text text, TextAt(store, revision));
    ASSIGN_OR_RETURN(const Decoded decoded, Decode(std::string(pattern)));
    const Metric& metric = comparator.metric();
    Finder finder(&comparator,
                  SpellText(store.grammar(), "the pattern", decoded),
                  metric.ValueOf({max.digits, max.places}), Pairs::kOne);
    ASSIGN_OR_RETURN(const std::vector<Hit> hits, finder.Hits(text));
    Found found;
    for (const Hit& hit : hits) {
      found.push_back({hit.start, hit.end, {hit.distance, metric.places()}});
    }
    return found;
  });
}

absl::StatusOr<Cost> Repository::Track(std::string_view document,
                                       std::string_view against,
                                       const CompareOptions& options) const {
  return state_->Writing<Cost>([&](Store& store) -> absl::StatusOr<Cost> {
    ASSIGN_OR_RETURN(Comparator comparator, ComparatorOf(store, options));
    ASSIGN_OR_RETURN(const Document found, FindDocument(store, document));
    ASSIGN_OR_RETURN(const TrackedPair pair,
                     stemma::Track(comparator, found, std::string(against)));
    return Cost{pair.distance, comparator.metric().places()};
  });
}

absl::Status Repository::Untrack(std::string_view document) const {
  const auto untrack = [&](Store& store) -> absl::StatusOr<int64_t> {
    ASSIGN_OR_RETURN(const Document found, FindDocument(store, document));
    return stemma::Untrack(store, found, std::nullopt);
  };
  return state_->Writing<int64_t>(untrack).status();
}

}  // namespace stemma
