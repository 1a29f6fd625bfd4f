#include "smartphox/io/columns/chooser.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

// The order in which candidates choose, from the last.
enum CandidateRank : int { kDoubted, kHinted, kQualified, kBare };

CandidateRank RankOf(const std::vector<Mention>& mentions, size_t index, const Evidence& evidence) {
  const Mention& mention = mentions[index];
  if (evidence.is_empty || !evidence.doubt.empty()) return kDoubted;
  if (mention.role >= Role::kSubject) return kBare;
  if (index > 0 || (mention.wording == Wording::kVague && mentions.size() == 1)) return kHinted;
  return mention.is_bare ? kBare : kQualified;
}

}  // namespace

ColumnChooser::ColumnChooser(const Table& table, const Roles& roles, double rate_hz)
    : ColumnChooser(table, roles, [&table, rate_hz](size_t column) {
        return SampleColumn(table, column, rate_hz);
      }) {}

ColumnChooser::ColumnChooser(const Table& table, const Roles& roles, Sampler sampler)
    : table_(table), roles_(roles), sampler_(std::move(sampler)), is_free_(table.columns(), true) {
  for (size_t column = 0; column < table.columns(); ++column)
    mentions_.push_back(MentionsIn(table.Name(column), roles));
}

void ColumnChooser::Give(Role role, const std::string& name_or_number) {
  if (name_or_number.empty()) return;
  const size_t column = table_.Select(name_or_number);
  for (const Role other : roles_) {
    if (ChoiceOf(other).column == column)
      Fail("{} cannot be both {} and {}", table_.Describe(column), FactsOf(other).name,
           FactsOf(role).name);
  }
  ColumnSample sample = sampler_(column);
  sample.unit.clear();  // The user has overruled it.
  Evidence evidence = Weigh(sample, role, Wording::kSure);
  if (evidence.is_hopeless && role != Role::kBreathingRate)
    Fail("{} {}; choose the column with {}", table_.Describe(column), evidence.objection,
         FactsOf(role).option);
  if (!evidence.objection.empty()) evidence.doubt = evidence.objection;
  Take(role, column, evidence);
}

std::vector<ColumnChooser::Candidate> ColumnChooser::Candidates() {
  std::vector<Candidate> candidates;
  std::string false_unit;  // That of a column which is surely not in it.
  for (const Role role : roles_) {
    ColumnChoice& choice = ChoiceOf(role);
    for (size_t column = 0; column < table_.columns() && !choice.column; ++column) {
      const std::vector<Mention>& mentions = mentions_[column];
      const auto mention = std::ranges::find(mentions, role, &Mention::role);
      if (mention == mentions.end() || !is_free_[column]) continue;
      ColumnSample sample = sampler_(column);
      if (sample.unit == false_unit && mention->wording != Wording::kVague) sample.unit.clear();
      Evidence evidence = Weigh(sample, role, mention->wording);
      if (!evidence.objection.empty()) {
        if (mention != mentions.begin()) continue;
        choice.objections.push_back(table_.Describe(column) + " " + evidence.objection);
        choice.is_contradicted =
            choice.is_contradicted || (mention->wording == Wording::kSure && mention->is_bare);
        continue;
      }
      if (role == Role::kSaturation && UnitIn(sample.unit) == Unit::kOther && !evidence.is_empty)
        false_unit = sample.unit;
      const int rank = RankOf(mentions, mention - mentions.begin(), evidence);
      candidates.push_back({column, role, rank, mention->place, std::move(evidence)});
    }
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::place);
  return candidates;
}

void ColumnChooser::ChooseByName() {
  const std::vector<Candidate> candidates = Candidates();
  for (int rank = kBare; rank >= kDoubted; --rank) {
    for (const Role role : roles_) {
      ColumnChoice& choice = ChoiceOf(role);
      if (choice.column || !choice.rivals.empty()) continue;
      std::vector<const Candidate*> best;
      for (const Candidate& candidate : candidates) {
        if (candidate.role == role && candidate.rank == rank && is_free_[candidate.column] &&
            (best.empty() || best[0]->place == candidate.place))
          best.push_back(&candidate);
      }
      for (const Candidate* candidate : best) {
        choice.rivals.push_back(candidate->column);
        Reserve(candidate->column);
      }
      if (best.size() == 1) Take(role, best[0]->column, best[0]->evidence);
    }
  }
}

std::vector<size_t> ColumnChooser::CouldHave(Role role) const {
  std::vector<size_t> columns;
  for (size_t column = 0; column < table_.columns(); ++column) {
    if (!is_free_[column] || IsAbout(Topic::kUnrelated, table_.Key(column))) continue;
    const ColumnSample sample = sampler_(column);
    const Evidence evidence = Weigh(sample, role, std::nullopt);
    if (evidence.objection.empty() && evidence.scale == 1 && sample.values.size() >= 3 &&
        !sample.Counts())
      columns.push_back(column);
  }
  return columns;
}

void ColumnChooser::Take(Role role, size_t column) {
  Take(role, column, Weigh(sampler_(column), role, WordingOf(column, role)));
}

void ColumnChooser::Take(Role role, size_t column, const Evidence& evidence) {
  ColumnChoice& choice = ChoiceOf(role);
  choice.column = column;
  choice.scale = evidence.scale;
  choice.rivals.clear();
  if (!evidence.doubt.empty()) {
    choice.doubt = fmt::format("{} was taken for {}, but {}; check that, or choose with {}",
                               table_.Describe(column), FactsOf(role).name, evidence.doubt,
                               FactsOf(role).option);
  }
  Reserve(column);
}

std::optional<Wording> ColumnChooser::WordingOf(size_t column, Role role) const {
  const auto mention = std::ranges::find(mentions_[column], role, &Mention::role);
  return mention == mentions_[column].end() ? std::nullopt : std::optional(mention->wording);
}

void ColumnChooser::RequireNoRivals(Role role, std::string_view more_advice) const {
  const std::vector<size_t>& rivals = (*this)[role].rivals;
  if (rivals.empty()) return;
  Fail("several columns could be {}: {}; choose one with {}{}", FactsOf(role).name,
       table_.Describe(rivals), FactsOf(role).option, more_advice);
}

std::string ColumnChooser::Describe(const Roles& roles) const {
  std::vector<std::string> parts;
  for (const Role role : roles) {
    const ColumnChoice& choice = (*this)[role];
    if (!choice.column) continue;
    parts.push_back(fmt::format("{} {}{}", FactsOf(role).name, table_.Describe(*choice.column),
                                choice.scale == 1 ? "" : fmt::format(" times {:g}", choice.scale)));
  }
  return Join(parts, ", ");
}

}  // namespace smartphox
