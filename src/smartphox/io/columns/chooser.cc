#include "smartphox/io/columns/chooser.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

// Any scale and unit will do, but a column that is not plainly named has to show a pulse.
Evidence WeighSignal(const ColumnSample& sample, std::optional<Wording> wording) {
  Evidence evidence{.is_empty = sample.IsConstant()};
  if (sample.IsBinary()) {
    evidence.objection = "holds only 0 and 1";
  } else if (wording <= Wording::kVague &&
             (IsMissing(sample.rate_hz) ? sample.IsConstant() || sample.Counts()
                                        : !sample.Pulses())) {
    evidence.objection = "shows no pulse";
  }
  return evidence;
}

// Pairs come in any order and may be of any quantity, so their reader judges their range. But a
// "device" of 1, 2 and 3 only numbers the devices.
Evidence WeighSide(const ColumnSample& sample) {
  if (Max(sample.values) <= 4 &&
      std::ranges::all_of(sample.values, [](double value) { return value == std::floor(value); }))
    return {.objection = "holds only small whole numbers"};
  return {.is_empty = sample.values.empty()};
}

// A "video" may be "4K", an "oximeter" a model, and a "patient" yes or no.
Evidence WeighSetting(const ColumnSample& sample, Role role, std::optional<Wording> wording) {
  const bool lacks_files = (role == Role::kRecording || role == Role::kLog) && !sample.names_files;
  if (wording == Wording::kVague || (wording == Wording::kUsual && lacks_files))
    return {.objection = "is not plainly that setting"};
  if (lacks_files) return {.doubt = "names no files"};
  if (role == Role::kSubject && sample.says_yes_or_no) return {.doubt = "holds only yes and no"};
  return {};
}

void WeighRange(const Series& readings, const RoleFacts& facts, bool is_named, Evidence& evidence) {
  const auto is_outside = [&](double value) {
    return value < facts.lowest || value > facts.highest;
  };
  const double usual = Median(readings);
  if (is_outside(usual) && !is_outside(usual * facts.other_scale) &&
      Quantile(readings, 0.9) * facts.other_scale <= facts.highest * kHighestBloodGas / 100)
    evidence.scale = facts.other_scale;
  std::multiset<double> outside;
  for (const double value : readings) {
    if (is_outside(value * evidence.scale)) outside.insert(value);
  }
  const double share = static_cast<double>(outside.size()) / readings.size();
  // A device's own marks for no reading are few, however often they come.
  if (is_named && share < 1 && std::set(outside.begin(), outside.end()).size() <= 3) return;
  if (share > 0.5) {
    evidence.objection = fmt::format("is mostly near {:g}, which is no {}{}", usual, facts.name,
                                     facts.unit == Unit::kPercent ? " in percent" : "");
    evidence.is_hopeless = share > 0.9;
  } else if (share > 0.2) {
    evidence.doubt = fmt::format("has {:.0f} % of its values outside {:g} to {:g}", 100 * share,
                                 facts.lowest, facts.highest);
  }
}

// The usual change from a reading to the one `apart` rows later.
double UsualChange(const Series& readings, size_t apart) {
  Series changes;
  for (size_t i = apart; i < readings.size(); ++i)
    changes.push_back(std::abs(readings[i] - readings[i - apart]));
  return Median(changes);
}

// Several quantities that take turns in one column are nearer to their own last reading than to the
// row before.
bool Jumps(const Series& readings, double usual_step) {
  const double step = UsualChange(readings, 1);
  for (size_t apart = 2; apart <= 4 && step > usual_step / 3 && readings.size() > 10; ++apart) {
    if (UsualChange(readings, apart) < step / 3) return true;
  }
  return step > usual_step;
}

// What a sure name is forgiven: programs that write EDF often give every signal the same unit.
std::string Oddity(const ColumnSample& sample, const Series& readings, Role role,
                   std::optional<Wording> wording) {
  const RoleFacts& facts = FactsOf(role);
  const Unit unit = UnitIn(sample.unit);
  if (unit != Unit::kNone && facts.unit != Unit::kNone && unit != facts.unit)
    return "is in " + sample.unit;
  if (role == Role::kBreathingRate && wording != Wording::kSure && unit == Unit::kNone &&
      sample.rate_hz > 4)
    return "is sampled as a waveform is";
  if (role == Role::kSaturation && Min(readings) == 1 && Max(readings) == 1) return "is always 1";
  // Without times, a wave shows by swinging further than a heart's rate does, over and over.
  if (role == Role::kPulse && IsMissing(sample.rate_hz) &&
      Quantile(readings, 0.95) > 1.5 * Quantile(readings, 0.05) &&
      ColumnSample{.values = readings}.PulsesAtSomeRate())
    return "swings as a waveform does";
  if (wording <= Wording::kVague && Jumps(readings, facts.usual_step))
    return fmt::format("jumps from row to row, as no {} does", facts.name);
  return "";
}

Evidence WeighReading(const ColumnSample& sample, Role role, std::optional<Wording> wording) {
  const Series readings = WithoutMarks(sample.values);
  Evidence evidence{.is_empty = readings.empty()};
  if (readings.empty()) {
    if (wording <= Wording::kVague) evidence.objection = "holds no reading";
    return evidence;
  }
  WeighRange(readings, FactsOf(role), wording > Wording::kVague, evidence);
  if (sample.IsBinary()) evidence.objection = "holds only 0 and 1";
  if (const std::string oddity = Oddity(sample, readings, role, wording); !oddity.empty())
    (wording == Wording::kSure ? evidence.doubt : evidence.objection) = oddity;
  if (sample.Pulses()) {
    const bool is_narrow = role == Role::kSaturation && Min(readings) >= 70 && Max(readings) <= 100;
    (is_narrow && wording == Wording::kSure ? evidence.doubt : evidence.objection) =
        fmt::format("is a waveform at {:.3g} Hz", sample.rate_hz);
  }
  // A pulse can stay between 40 and 100 too, but is seldom near the top.
  if (role == Role::kSaturation && wording == Wording::kVague &&
      evidence.scale * Quantile(readings, 0.9) < 85)
    evidence.doubt = fmt::format("is mostly near {:g}, which is low for SpO2", Median(readings));
  return evidence;
}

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

const RoleFacts& FactsOf(Role role) {
  static const std::vector<RoleFacts> kFacts = {
      {"SpO2", "--spo2-column", Unit::kPercent, 40, 100, 6, 100},
      {"pulse", "--pulse-column", Unit::kPerMinute, 25, 254, 20},
      {"breathing", "--breathing-column", Unit::kPerMinute, 1, 120},
      {"perfusion index", "", Unit::kNone, 0, 100},
      {"beat interval", "", Unit::kTime, 260, 2500, kMissing, 1000},
      {"waveform", "--signal-columns"},
      {"red", "--signal-columns"},
      {"green", "--signal-columns"},
      {"blue", "--signal-columns"},
      {"infrared", "--signal-columns"},
      {"reference", "--reference-column"},
      {"estimate", "--estimate-column"},
      {"setting"},
  };
  return kFacts.at(static_cast<size_t>(std::min(role, Role::kSubject)));
}

Evidence Weigh(const ColumnSample& sample, Role role, std::optional<Wording> wording) {
  if (role >= Role::kSubject) return WeighSetting(sample, role, wording);
  if (!sample.text.empty())
    return {.objection = "holds text such as " + Quoted(sample.text), .is_hopeless = true};
  if (role == Role::kReference || role == Role::kEstimate) return WeighSide(sample);
  return IsMissing(FactsOf(role).lowest) ? WeighSignal(sample, wording)
                                         : WeighReading(sample, role, wording);
}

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
