#include "smartphox/io/columns/names.h"

#include <algorithm>

#include "smartphox/io/tables/table_layout.h"
#include "smartphox/io/tables/units.h"
#include "smartphox/io/tables/words.h"

namespace smartphox {
namespace {

using enum Role;
using enum Wording;

struct Names {
  Names(Role of, Wording worth, const char* wholes, const char* parts = "", const char* words = "")
      : role(of), wording(worth), whole(wholes), part(parts), word(words) {}

  Role role;
  Wording wording;
  Words whole;  // Of the header's key, but for a number or a word such as "mean".
  Words part;   // Anywhere in the key.
  Words word;   // One of the header's words. That makes only a vague name.
};

// Of two roles that one header mentions, the earlier is meant: "SpO2 PR" is a pulse rate, and
// "Pulse oxygen" and "Pleth SpO2" are saturations.
const std::vector<Names>& Vocabulary() {
  static const std::vector<Names> kVocabulary = {
      {kInterval, kUsual,
       "rr rrms rrs rri rrims ibi ibims ibis nn nni ppi interval intervalms intervals intervalsms",
       "rrint nnint ppint beatinterval interbeat", "rr ibi"},
      {kWave, kSure, "", "wave welle kurve courbe 波形 脉搏波 脈波 파형"},
      {kPerfusion, kUsual, "pi", "perfusion"},
      {kBreathingRate, kSure, "rr rrp rra",
       "resprate respirationrate respiratoryrate breathrate breathingrate breaths atemfrequenz"},
      {kBreathingRate, kUsual, "resp", "breath respira ademhaling 呼吸 호흡"},
      {kPulse, kSure, "", "pulserate pulsrate heartrate beatsmin beatspermin herzfrequenz"},
      {kPulse, kUsual, "pr hr bpm prbpm hrbpm fc tep hr1s pr1s", "", "pr hr bpm"},
      {kSaturation, kSure, "",
       "spo2 sp02 sao2 o2sat sato2 oxygen saturation sauerstoff sättigung saettigung oxígeno "
       "oxigen "
       "ossigeno saturación saturazione saturação saturatie saturacja saturace zuurstof syresätt "
       "syremätt syrenivå mætning metning mättnad iltniveau happisaturaatio happitaso "
       "happipitoisuus poziomtlenu kyslík oksijen oksygen кислород сатурац кисн οξυγόν 血氧 氧饱和 "
       "氧飽和 酸素 산소 포화도"},
      {kPulse, kUsual, "",
       "puls herzschlag pouls cardiaque cardíac battit polso batimento hartslag polsslag "
       "hjärtfrekvens hjertefrekvens syke tętno tętna pulz sirdies パルス tepová nabız пульс чсс "
       "σφυγμ παλμ 脉率 脉搏 脈率 脈搏 心率 脈拍 心拍 맥박 심박"},
      {kSaturation, kVague,
       "o2 so2 sat sats osat o2level bloodo2 bloodox ox oxi oxy oxreading oxsat oximeter oximetry "
       "oximetrie oxymetrie oximetria tlen syre happi"},
      {kPulse, kVague, "heart heartbeat dhr"},
      {kRedLight, kUsual, "r red rot rouge rojo rosso vermelho rood 红 赤", "", "red redled"},
      {kGreenLight, kUsual, "g green grün vert verde groen 绿 緑", "", "green greenled"},
      {kBlueLight, kUsual, "b blue blau bleu azul blu blauw 蓝 青", "", "blue"},
      {kInfrared, kUsual, "ir nir irled", "infrared", "ir"},
      {kWave, kUsual, "ppg pleth ppgsignal bvp", "plethysm", "ppg pleth bvp"},
      {kReference, kUsual, "ref truth gt true actual target gold criterion so2 sa02 abg ytrue",
       "reference groundtruth goldstandard sao2 arterial bloodgas coox",
       "ref truth gt true actual abg ecg"},
      {kEstimate, kUsual, "est pred ypred device dut test phone smartphone app camera measured",
       "estimat predict",
       "est pred device dut test phone smartphone iphone app camera measured ppg"},
      {kWave, kVague, "signal value intensity brightness luma mean raw"},
  };
  return kVocabulary;
}

// "SpO2 alarm" is about a reading, and is none.
bool IsAboutReading(std::string_view key) {
  static const Words kWords(
      "alarm remind limit status quality invalid drop flag event error search beep conf unit "
      "erinnerung rappel recordatorio promemoria lembrete herinnering memento przypomnienie alert "
      "allarm qualit calidad напоминание 提醒 报警 警報 状态 通知 アラーム リマインダ 알림 경보");
  return kWords.AnyIn(key) || key.ends_with("stat");
}

// Whether a word makes the name that of another quantity, as in "Pulse pressure".
bool IsRuledOut(Role role, std::string_view key) {
  static const Words kOfPulse("bar variab strength amplitude transit interval pressure width wave");
  static const Words kOfSpo2(
      "flow inspired expired tidal tissue venous cerebral muscle pressure uptake desat wave");
  if (role == kPulse) return kOfPulse.AnyIn(key);
  if (role == kSaturation) return kOfSpo2.AnyIn(key);
  return Contains(key, "variab") || (role == kBreathingRate && Contains(key, "wave"));
}

std::vector<Mention> MentionsByKey(const std::string& key, const std::vector<std::string>& words,
                                   const Roles& roles) {
  static const Words kAffixes("mean average avg channel value ppg");
  static const Words kSummaries("min max std sd var baseline target change delta diff valid");
  const std::string_view unnumbered =
      std::string_view(key).substr(0, key.find_last_not_of("0123456789") + 1);
  const bool is_summary =
      kSummaries.HasAny(words) && !Contains(key, "smin") && !Contains(key, "permin");
  std::vector<Mention> mentions;
  for (const Names& names : Vocabulary()) {
    if (!IsAmong(roles, names.role) || std::ranges::count(mentions, names.role, &Mention::role) > 0)
      continue;
    const bool is_bare = names.whole.Has(key) || names.part.AnyIn(key);
    const bool is_named = is_bare || names.whole.Has(kAffixes.TakenOff(key)) ||
                          (unnumbered.size() > 1 && names.whole.Has(unnumbered));
    if ((!is_named && (is_summary || !names.word.HasAny(words))) || IsRuledOut(names.role, key))
      continue;
    mentions.push_back({names.role, is_named ? names.wording : kVague, is_bare && !is_summary});
  }
  for (Mention& mention : mentions) mention.is_bare = mention.is_bare && mentions.size() == 1;
  return mentions;
}

}  // namespace

std::vector<Mention> MentionsIn(std::string_view header, const Roles& roles) {
  if (header.size() > 200) return {};
  // A pulse oximeter is no pulse.
  const std::string key =
      ReplaceAll(ReplaceAll(HeaderKey(header), "pulseox", "ox"), "pulsox", "ox");
  if (IsAboutReading(key)) return {};
  const size_t bracket = std::min(header.find_first_of("(["), header.size());
  std::vector<Mention> mentions = MentionsByKey(key, WordsOf(header.substr(0, bracket)), roles);
  const auto is_vague = [](const Mention& mention) { return mention.wording == kVague; };
  if (bracket == header.size() || !std::ranges::all_of(mentions, is_vague)) return mentions;
  // "Channel 1 (red)", or "Rate (bpm)".
  const std::string_view aside = header.substr(bracket);
  for (const Mention& mention : MentionsByKey(HeaderKey(aside), WordsOf(aside), roles))
    mentions.push_back({mention.role, kVague, false});
  return mentions;
}

bool NamesSomethingElse(std::string_view key) {
  static const Words kWords(
      "batt akku temp score percent motion acc gyro ecg ekg eeg emg eog resp fio2 sto2 svo2 rso2 "
      "smo2 "
      "co2 sbp dbp nibp systol diastol weight height humid glucose 电量 電池");
  return kWords.AnyIn(key) || IsRuledOut(kSaturation, key) || IsAboutReading(key);
}

}  // namespace smartphox
