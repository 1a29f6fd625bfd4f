#pragma once

#include <set>
#include <string>
#include <vector>

#include "smartphox/sharing/share.h"

// The parts of a shared study, none of which says who, when or where.

namespace smartphox {

// From the copy's names and codes to the owner's. It only ever grows, so one key opens every copy.
class ShareKey {
 public:
  ShareKey() = default;
  // Starts from the key at `path`, if there is one. Throws for any other file.
  explicit ShareKey(const Path& path);

  // A name for each of `originals` that is not empty: the one that it had, or else a new one of the
  // prefix, a number and the ending.
  std::vector<std::string> Name(const std::string& column,
                                const std::vector<std::string>& originals,
                                const std::string& prefix, const std::string& ending = "");
  // The same, but equal originals share a name.
  std::vector<std::string> Code(const std::string& column, std::vector<std::string> originals,
                                const std::string& prefix);
  bool empty() const { return entries_.empty(); }
  std::string Csv() const;

 private:
  struct Entry {
    std::string column, shared, original;
  };
  std::vector<Entry> entries_;
};

struct SharedGroup {
  enum class Fate {
    kKept,
    kCoded,  // Some or all of its values are codes, which group the rows as before.
    kDropped,
  };
  std::string name;
  Fate fate = Fate::kDropped;
  std::vector<std::string> cells;  // For each row that is used.
  std::vector<std::string> bands;  // The same, where the cells no longer tell them.
  std::set<std::string> kept;
};

// A value stays only if it is known to be harmless under its header. Throws for a choice that
// names no column.
std::vector<SharedGroup> ShareGroups(const Study& study, const GroupChoices& choices,
                                     ShareKey& key);

// How far the readings go on beyond the used part of a recording, so that --lag works on the copy.
inline constexpr int kSharedMarginS = 30;

// A number with all its digits.
std::string AsCell(double value);

struct SharedLog {
  std::string csv;
  double offset_s = kMissing;
};

// The readings beside the used part of a recording. Throws if they would not be paired as before.
SharedLog ShareLog(const Session& session);

// `trace` is the used part. A stored trace starts at 0 s, so one that was trimmed gets a copy of
// its first frame there, which keeps the others at their times.
Trace ShareTrace(Trace trace);

}  // namespace smartphox
