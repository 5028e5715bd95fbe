// Stores two drafts in the folder named, compares them, and searches one.
#include <stemma/stemma.h>

#include <iostream>

namespace {

absl::Status Run(const char* folder) {
  const auto store = stemma::Repository::Open(folder, {.create = true});
  if (!store.ok()) return store.status();

  const auto first =
      store->Commit("charter", "A member may borrow two tools.\n");
  if (!first.ok()) return first.status();
  const auto second =
      store->Edit("charter", {stemma::EditStep::Replace(20, 23, "three")},
                  {.message = "Lend more", .expect = first->number});
  if (!second.ok()) return second.status();

  const auto distance = store->Distance(first->Name(), second->Name());
  if (!distance.ok()) return distance.status();
  std::cout << second->Name() << " is " << distance->digits << " edits from "
            << first->Name() << "\n";

  const auto found = store->Search("thrae tool", "charter", /*max=*/{1});
  if (!found.ok()) return found.status();
  for (const stemma::Occurrence& hit : *found) {
    const auto text = store->Read("charter[" + std::to_string(hit.start) + ":" +
                                  std::to_string(hit.end) + "]");
    if (!text.ok()) return text.status();
    std::cout << '"' << *text << "\" at " << hit.start << "\n";
  }
  return absl::OkStatus();
}

}  // namespace

int main(int argc, char** argv) {
  const absl::Status status = Run(argc > 1 ? argv[1] : ".stemma");
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
