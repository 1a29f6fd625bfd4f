#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/io/columns/names.h"
#include "smartphox/io/columns/values.h"

namespace smartphox {

struct RoleFacts {
  const char* name;
  const char* option = "";  // That names its column.
  Unit unit = Unit::kNone;  // Any will do if it has none.
  // Where most of a reading's values lie. Other roles have no range.
  double lowest = kMissing, highest = kMissing;
  double usual_step = kMissing;  // From one record to the next, at most.
  double other_scale = 1;        // As from a share to a percentage.
};

const RoleFacts& FactsOf(Role role);

// Both texts continue a sentence about the column: "is in uV".
struct Evidence {
  std::string objection;  // It cannot have the role.
  std::string doubt;      // It can, but the user should look.
  bool is_empty = false;
  bool is_hopeless = false;  // Not even the user's word makes it so.
  double scale = 1;          // That brings its values to the role's unit.
};

// The less a column's name says, the more its values must. `wording` is empty if it says nothing.
Evidence Weigh(const ColumnSample& sample, Role role, std::optional<Wording> wording);

struct ColumnChoice {
  std::optional<size_t> column;
  double scale = 1;            // That brings its values to the role's unit.
  std::string doubt;           // About the column that was taken, as a whole warning.
  std::vector<size_t> rivals;  // If several fit equally well. None of them is taken then.
  // Why columns were not taken whose names fit: "'O2' (column 2) is in uV".
  std::vector<std::string> objections;
  bool is_contradicted = false;  // One of those names can mean nothing else.
};

// Gives the columns of a log, an EDF file, a recording, a study or a table of pairs their roles. A
// header proposes a role (names.h), and the column's unit, rate and values may object (Weigh). The
// plainest names choose first, and no column has two roles.
class ColumnChooser {
 public:
  using Sampler = std::function<ColumnSample(size_t column)>;

  // `table` must outlive this. `rate_hz` is that of its rows, or missing.
  ColumnChooser(const Table& table, const Roles& roles, double rate_hz);
  // For columns whose values are not the table's, which then gives only the headers.
  ColumnChooser(const Table& table, const Roles& roles, Sampler sampler);

  // Keeps a column, such as that of the times, from every role.
  void Reserve(size_t column) { is_free_[column] = false; }
  // The column that a user named by header or number, if any. Throws if it cannot have the role.
  void Give(Role role, const std::string& name_or_number);
  // Chooses for each role that was not given.
  void ChooseByName();
  // The columns that are left whose values could have the role, whatever their headers.
  std::vector<size_t> CouldHave(Role role) const;
  // Takes a rival, or a column that could have the role.
  void Take(Role role, size_t column);

  const ColumnChoice& operator[](Role role) const { return choices_.at(static_cast<size_t>(role)); }
  bool IsFree(size_t column) const { return is_free_[column]; }
  std::optional<Wording> WordingOf(size_t column, Role role) const;
  ColumnSample Sample(size_t column) const { return sampler_(column); }
  // Throws, naming the option that settles it, if a role has rivals.
  void RequireNoRivals(Role role, std::string_view more_advice = "") const;
  // "SpO2 'O2' (column 2), pulse 'HR' (column 4)", for those of these roles that have a column.
  std::string Describe(const Roles& roles) const;

 private:
  struct Candidate {
    size_t column;
    Role role;
    int rank;
    size_t place;
    Evidence evidence;
  };

  ColumnChoice& ChoiceOf(Role role) { return choices_.at(static_cast<size_t>(role)); }
  std::vector<Candidate> Candidates();
  void Take(Role role, size_t column, const Evidence& evidence);

  const Table& table_;
  Roles roles_;
  Sampler sampler_;
  std::vector<std::vector<Mention>> mentions_;  // Of each column.
  std::vector<bool> is_free_;
  std::array<ColumnChoice, kRoleCount> choices_;
};

}  // namespace smartphox
