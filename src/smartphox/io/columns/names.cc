#include "smartphox/io/columns/names.h"

#include <algorithm>
#include <map>

#include "smartphox/core/text.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/tables/table_layout.h"
#include "smartphox/io/tables/words.h"

namespace smartphox {
namespace {

struct Names {
  Names(const char* wholes, const char* parts = "", const char* words = "")
      : whole(wholes), part(parts), word(words) {}

  Words whole;  // Of the header's key. A reading's may add a number or a word such as "mean".
  Words part;   // Anywhere in the key.
  Words word;   // One of the header's words. That makes only a vague name.
};

struct RoleNames : Names {
  RoleNames(Role of, Wording worth, const char* wholes, const char* parts = "",
            const char* words = "")
      : Names(wholes, parts, words), role(of), wording(worth) {}

  Role role;
  Wording wording;
};

using enum Wording;

// Of two roles that one header mentions, the earlier is meant: "SpO2 PR" is a pulse rate, and
// "Pulse oxygen" and "Pleth SpO2" are saturations.
const std::vector<RoleNames>& Vocabulary() {
  using enum Role;
  static const std::vector<RoleNames> kVocabulary = {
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
       "oxigen ossigeno saturación saturazione saturação saturatie saturacja saturace zuurstof "
       "syresätt syremätt syrenivå mætning metning mättnad iltniveau happisaturaatio happitaso "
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
      {kGreenLight, kUsual, "g gr gb g1 g2 green grün vert verde groen 绿 緑", "",
       "green greenled"},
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

// A usual name counts only where the table bears it out, and a vague one only brings a warning.
const std::vector<RoleNames>& SettingNames() {
  using enum Role;
  static const std::vector<RoleNames> kSettings = {
      {kSubject, kSure,
       "subject subjectid subjectno subjectnumber subj participant participantid participantno "
       "participantnumber participantcode patient patientid volunteer volunteerid person proband "
       "pid patientno patientnumber subjectcode personid subjid usubjid ptid id"},
      {kRecording, kSure,
       "recording recordingfile recordingpath video videofile videofilename videopath videoname "
       "clip clipfile movie trace file filename"},
      {kLog, kSure,
       "reference referencefile referencelog referencepath log logfile logfilename logpath "
       "oximeterlog oximeterfile oximetercsv spo2log spo2file groundtruth ref"},
      {kLog, kUsual, "oximeter pulseoximeter spo2 pulse heartrate hr"},
      {kOneSpo2, kSure, "referencespo2 refspo2 spo2reference spo2ref oximeterspo2"},
      {kOneSpo2, kUsual, "spo2"},
      {kOnePulse, kSure,
       "referencepulse refpulse pulsereference referencehr refhr referenceheartrate oximeterpulse"},
      {kOnePulse, kUsual, "pulse pulserate heartrate hr"},
      {kOffset, kSure, "offsets offset offsetsec offsetsecs offsetseconds offsetms offsetmin"},
      {kOffset, kVague, "", "offset delay shift latency timediff", "lag sync skew"},
      {kStart, kSure, "starts startsec startseconds startms startmin"},
      {kStart, kUsual, "start"},
      {kStart, kVague, "", "start begin", "from trim skip"},
      {kEnd, kSure, "ends endsec endseconds endms endmin"},
      {kEnd, kUsual, "end"},
      {kEnd, kVague, "", "until", "end stop"},
      {kExclude, kSure, "exclude excluded exclusion excludereason exclusionreason"},
      {kExclude, kVague, "", "exclude include usable ignore discard reject valid",
       "use omit drop keep"},
      {kFps, kSure, "fps framerate framespersecond"},
      {kFps, kVague, "", "samplerate samplingrate", "fps hz"},
      {kLogRate, kSure, "lograte logratehz loghz logfrequency logsamplerate logsamplingrate"},
      {kSpo2Column, kSure, "spo2column spo2col"},
      {kPulseColumn, kSure, "pulsecolumn pulsecol"},
      {kPulseColumn, kVague, "", "hrcolumn"},
      {kBreathingColumn, kSure, "breathingcolumn breathingcol"},
      {kSheet, kSure, "sheet logsheet referencesheet"},
  };
  return kSettings;
}

const Names& NamesOf(Topic topic) {
  using enum Topic;
  static const std::map<Topic, Names> kTopics = {
      {kTime,
       {"t ts tms tsec s sec secs second seconds ms minutes millis milliseconds micros clock zeit "
        "sekunden temps heure secondes tiempo hora segundos tempo ora orario tijd tid aika czas "
        "godzina čas idő timp zaman saat время час χρόνος ώρα 秒",
        "time elapsed epoch unix uhrzeit zeitstempel horodatage tijdstip 时间 時間 時刻 日時 시간 "
        "시각"}},
      {kDate, {"date datum fecha data dato päivämäärä tarih дата ημερομηνία 日期 日付 날짜 일자"}},
      {kCounter,
       {"frame frames frameno framenr framenum framenumber frameindex frameidx frameid framecount "
        "framecounter index idx n sample counter unnamed0"}},
      {kValue, {"valuenum", "", "value data reading result measurement val qty quantity"}},
      {kUnrelated,
       {"",
        "batt akku temp score percent motion acc gyro ecg ekg eeg emg eog resp fio2 sto2 svo2 rso2 "
        "smo2 co2 sbp dbp nibp systol diastol weight height humid glucose 电量 電池"}},
      {kNote, {"note notes comment comments remark remarks"}},
      {kAge, {"age ageyears ageyrs agey ageinyears alter edad eta"}},
      {kSex, {"sex gender"}},
      {kSide, {"hand side"}},
      {kSkinTone,
       {"skintone skintype skincolour skincolor skin complexion pigmentation skinpigmentation"}},
      {kMonk, {"mst mstscore mstscale", "monk", "monk"}},
      {kFitzpatrick, {"fst phototype skinphototype", "fitz", "fitz fitzpatrick"}},
      {kPhone, {"phone phonemodel smartphone handset device devicemodel"}},
      {kOximeter, {"oximeter oximetermodel pulseoximeter referencedevice referenceoximeter"}},
      {kBodyMeasure, {"", "weight height bmi globin temperature"}},
      {kIdentifier,
       {"",
        "number session site trial visit fold phone handset model code date centre center hospital "
        "clinic ward room operator device oximeter"}},
      {kPersonal,
       {"name fullname firstname lastname surname subjectname patientname participantname "
        "phonenumber telephone",
        "birth serial address email postcode zipcode comment timestamp latitude longitude initials",
        "date datum datetime time dob sn imei mrn gps lat lon path file folder note notes "
        "remarks"}},
  };
  return kTopics.at(topic);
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
  if (role == Role::kPulse) return kOfPulse.AnyIn(key);
  if (role == Role::kSaturation) return kOfSpo2.AnyIn(key);
  return Contains(key, "variab") || (role == Role::kBreathingRate && Contains(key, "wave"));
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
  for (const RoleNames& names : Vocabulary()) {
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

// A setting is named by the whole key.
std::vector<Mention> SettingsIn(std::string_view header, const Roles& roles) {
  std::vector<Mention> mentions;
  const std::string key = HeaderKey(header);
  for (const RoleNames& names : SettingNames()) {
    if (IsAmong(roles, names.role) &&
        std::ranges::count(mentions, names.role, &Mention::role) == 0 &&
        (names.whole.Has(key) || names.part.AnyIn(key) || names.word.HasAny(LabelWords(header))))
      mentions.push_back({names.role, names.wording, true,
                          names.whole.PlaceOf(key) + (names.wording == kSure ? 0 : 100)});
  }
  return mentions;
}

}  // namespace

std::vector<Mention> MentionsIn(std::string_view header, const Roles& roles) {
  if (header.size() > 200) return {};
  if (roles[0] >= Role::kSubject) return SettingsIn(header, roles);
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

bool IsAbout(Topic topic, std::string_view header) {
  const std::string key = HeaderKey(header);
  if (topic == Topic::kTime && ContainsAny(key, {"zone", "exposure", "overtime", "averag"}))
    return false;
  const Names& names = NamesOf(topic);
  return names.whole.Has(key) || names.part.AnyIn(key) ||
         (!names.word.empty() &&
          (names.word.HasAny(WordsOf(header)) || names.word.HasAny(LabelWords(header)))) ||
         (topic == Topic::kTime && IsAbout(Topic::kDate, key)) ||
         (topic == Topic::kIdentifier && (key.ends_with("id") || key.ends_with("no"))) ||
         (topic == Topic::kUnrelated &&
          (IsRuledOut(Role::kSaturation, key) || IsAboutReading(key)));
}

Unit UnitIn(std::string_view text) {
  static const Words kPercent("% %spo2 %o2 percent pct");
  static const Words kPerMinute("bpm /min 1/min min-1 min^-1 beats/min b/min count/min rpm brpm");
  static const Words kTime("s sec secs seconds ms msec min minutes mm:ss hh:mm:ss min:sec years");
  static const Words kOther(
      "v mv uv µv nv volt volts mmhg kpa cmh2o mbar l/min lpm ml/min °c degc adc counts hz fps kg");
  if (text.size() > 16) return Unit::kNone;
  std::string unit = Folded(text);
  std::erase_if(unit, [](char c) { return Contains("()[] .", {&c, 1}); });
  if (kPercent.Has(unit)) return Unit::kPercent;
  if (kPerMinute.Has(unit)) return Unit::kPerMinute;
  if (kTime.Has(unit)) return Unit::kTime;
  return kOther.Has(unit) ? Unit::kOther : Unit::kNone;
}

std::string UnitOfHeader(std::string_view header) {
  const size_t bracket = header.find_last_of("([");
  const size_t start = bracket < header.size() ? bracket : header.find_last_of(" _");
  if (start >= header.size()) return "";
  const std::string_view unit =
      header.substr(start + 1, header.find_first_of(")]", start) - start - 1);
  // Without brackets, the "min" of "SpO2 min" is no unit.
  const Unit kind = UnitIn(unit);
  return std::string(kind == Unit::kNone || (start != bracket && kind == Unit::kTime) ? "" : unit);
}

std::optional<double> StatedUnit(const std::string& name) {
  if (ContainsAny(name, {"毫秒", "ミリ秒", "밀리초", "(мс)"})) return 1e-3;
  if (ContainsAny(name, {"秒", "(초)", "(с)"})) return 1;
  for (const std::string& word :
       LabelWords(ReplaceAll(ReplaceAll(name, "Ms", " ms"), "\u00B5", "u"))) {
    if (IsOneOf(word, {"ms", "msec", "timems"}) || Contains(word, "milli")) return 1e-3;
    if (IsOneOf(word, {"us", "usec"}) || Contains(word, "micro")) return 1e-6;
    if (word == "ns" || Contains(word, "nano")) return 1e-9;
    if (IsOneOf(word, {"s", "sec", "secs", "sek", "sekunden", "seg", "segundos"}) ||
        Contains(word, "second"))
      return 1;
    if (IsOneOf(word, {"min", "mins", "minutes"})) return 60;
    if (IsOneOf(word, {"h", "hours"})) return 3600;
  }
  return std::nullopt;
}

int SecondsInClockPart(std::string_view key) {
  if (IsOneOf(key, {"hour", "hours", "hh", "h"})) return 3600;
  if (IsOneOf(key, {"minute", "minutes", "min", "mm", "m"})) return 60;
  return IsOneOf(key, {"second", "seconds", "sec", "ss", "s"}) ? 1 : 0;
}

std::optional<double> StatedClockUnit(std::string_view header) {
  static const Words kHours("h hh hr hrs hour hours hhmm day uhrzeit");
  static const Words kMinutes("m mm min mins minutes stopwatch");
  static const Words kSeconds("s ss sec secs seconds mmss");
  const std::vector<std::string> words = WordsOf(header);
  if (kHours.HasAny(words)) return kSeconds.HasAny(words) ? std::nullopt : std::optional(60);
  if (kMinutes.HasAny(words) || kSeconds.HasAny(words)) return 1;
  return std::nullopt;
}

std::vector<std::string> WordsOf(std::string_view header) {
  const auto is_upper = [&](size_t i) { return header[i] >= 'A' && header[i] <= 'Z'; };
  const auto is_lower = [&](size_t i) {
    return i < header.size() && IsLetter(header[i]) && !is_upper(i);
  };
  std::string spaced;
  for (size_t i = 0; i < header.size(); ++i) {
    const char c = header[i];
    if (i > 0 && is_upper(i) && (!is_upper(i - 1) || is_lower(i + 1))) spaced += ' ';
    spaced += IsLetter(c) || IsDigit(c) || (c & 0x80) != 0 ? c : ' ';
  }
  std::vector<std::string> words = Split(Folded(spaced), ' ');
  std::erase(words, "");
  return words;
}

}  // namespace smartphox
