#include "smartphox/alignment/draft/file_names.h"

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/io/tables/words.h"

namespace smartphox {
namespace {

using Token = FileNames::Token;
using Tokens = std::vector<Token>;

bool NamesKindOfFile(std::string_view word) {
  static const Words kWords(
      "video videos vid clip clips rec recording recordings movie camera cam phone finger trace "
      "traces rgb ppg means colour color log logs oximeter oximeters oximetry oxi ox pulseox pulse "
      "ref reference references gt truth groundtruth data raw export csv masimo contec nonin rr "
      "polar hand file user dcim opencamera ts");
  return kWords.Has(word);
}

bool NamesPhone(std::string_view word) {
  static const Words kWords(
      "phone phones smartphone android ios iphone apple pixel google nexus samsung galaxy huawei "
      "honor xiaomi redmi poco oneplus oppo realme vivo motorola moto nokia sony xperia fairphone "
      "tecno infinix");
  return kWords.Has(word);
}

// Whether the place `at` of a path is in a folder such as "Pixel 7a" or "Galaxy_S21". One such as
// "pixel_s01" names a person too.
bool IsInPhoneFolder(const std::string& path, size_t at) {
  const size_t begin = path.rfind('/', at) + 1;
  const size_t end = path.find('/', at);
  if (end == std::string::npos) return false;
  const std::string folder = Lower(path.substr(begin, end - begin));
  const std::string word(folder.begin(), std::ranges::find_if_not(folder, IsLetter));
  for (size_t k = word.size(); k + 2 < folder.size() && !IsOneOf(word, {"samsung", "galaxy"});
       ++k) {
    if (!IsLetter(folder[k]) && Contains("sp", folder.substr(k + 1, 1)) && IsDigit(folder[k + 2]))
      return false;
  }
  return NamesPhone(word);
}

bool LabelsCameraCount(std::string_view word) {
  return IsOneOf(word, {"img", "dsc", "dscn", "pxl", "mvi", "mov", "gopr"});
}

bool LabelsSubject(std::string_view word) {
  static const Words kWords(
      "s p sub subj subject participant patient pt pat person volunteer id vp proband");
  return kWords.Has(word);
}

bool LabelsRepeat(std::string_view word) {
  return IsOneOf(word,
                 {"trial", "take", "session", "ses", "run", "rep", "day", "visit", "test", "part"});
}

bool NamesOccasion(std::string_view word) {
  static const Words kWords(
      "left right l r rest baseline exercise hold breath breathhold normal hypoxia pre post before "
      "after morning evening");
  return kWords.Has(word) || LabelsRepeat(word);
}

// Dates, times and the digits in the names of devices tell nothing of who was recorded.
std::string WithoutStamps(std::string name) {
  std::string shape = Lower(name);
  const auto blank = [&](std::string_view pattern) {
    for (size_t at = shape.find(pattern); at != std::string::npos;
         at = shape.find(pattern, at + 1)) {
      name.replace(at, pattern.size(), pattern.size(), ' ');
      shape.replace(at, pattern.size(), pattern.size(), ' ');
    }
  };
  for (const char* device :
       {"spo2", "o2ring", "cms50e", "cms50d", "cms50", "h10", "mp4", "100apple"})
    blank(device);
  for (char& c : shape) c = IsDigit(c) ? '0' : Contains("_. :", {&c, 1}) ? '-' : c;
  // SpO2 Assistant numbers its users and their records: "_anna_1_2_20240309083000".
  for (const char* stamp : {"-0-0-", "-0-00-", "-00-0-", "-00-00-"}) {
    if (name.starts_with('_') || Contains(name, "/_")) blank(stamp + std::string(14, '0'));
  }
  for (const char* stamp :
       {"0000-00-00-00-00-00", "0000-00-00t00-00-00", "0000-00-00-000000", "0000-00-00",
        "00-00-0000", "00000000000000", "0000000000000", "000000000000", "00000000-000000000",
        "00000000-000000", "00000000t000000", "0000000000", "00000000"})
    blank(stamp);
  return name;
}

Tokens TokensOf(const Path& name) {
  const std::string text = WithoutStamps((name.parent_path() / name.stem()).string());
  const auto kind = [](char c) { return IsDigit(c) ? 1 : IsLetter(c) || (c & 0x80) != 0 ? 2 : 0; };
  Tokens tokens;
  std::string word;  // The last one, and where it is.
  size_t word_begin = 0, word_end = 0;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    while (end < text.size() && kind(text[end]) == kind(text[begin])) ++end;
    const std::string run = text.substr(begin, end - begin);
    if (kind(run[0]) == 2) {
      std::tie(word, word_begin, word_end) = std::tuple(Folded(run), begin, end);
      if (!NamesKindOfFile(word) && !LabelsCameraCount(word) && !LabelsSubject(word))
        tokens.push_back({word, run, "", false, NamesPhone(word) || IsInPhoneFolder(text, begin)});
    } else if (kind(run[0]) == 1) {
      const bool labelled = !word.empty() && begin - word_end <= 1 && text[begin - 1] != '/';
      if (labelled && (LabelsCameraCount(word) || (word == "vid" && run.size() >= 4))) continue;
      const bool is_code =
          labelled && (LabelsSubject(word) || (begin == word_end && word.size() <= 3));
      const Token number{run.substr(std::min(run.find_first_not_of('0'), run.size() - 1)),
                         is_code ? text.substr(word_begin, end - word_begin) : run,
                         labelled ? word : "", true, IsInPhoneFolder(text, begin)};
      // A folder's name is often repeated in those of its files.
      const bool repeats = !tokens.empty() && tokens.back().written == number.written &&
                           begin > 0 && text[end - number.written.size() - 1] == '/';
      if (!repeats) tokens.push_back(number);
    }
  }
  return tokens;
}

bool HasToken(const Tokens& tokens, const Token& token) {
  return std::ranges::any_of(tokens, [&](const Token& other) { return other.key == token.key; });
}

// Drops the words that all of `files` have, unless they tell some of `others` from the rest.
void DropCommonWords(std::vector<Tokens>& files, const std::vector<Tokens>& others) {
  if (files.empty()) return;
  const auto count = [](const std::vector<Tokens>& all, const Token& token) -> size_t {
    return std::ranges::count_if(all,
                                 [&](const Tokens& tokens) { return HasToken(tokens, token); });
  };
  Tokens common;
  std::ranges::copy_if(files[0], std::back_inserter(common), [&](const Token& token) {
    const size_t among_others = count(others, token);
    return !token.is_number && files.size() > 1 && count(files, token) == files.size() &&
           (among_others == 0 || among_others == others.size());
  });
  for (Tokens& tokens : files)
    std::erase_if(tokens, [&](const Token& token) { return HasToken(common, token); });
}

// The recording has the log's words, and its numbers begin with the log's.
bool Fits(const Tokens& log, const Tokens& recording) {
  auto next = recording.begin();
  for (const Token& token : log) {
    if (!token.is_number) {
      if (!HasToken(recording, token)) return false;
      continue;
    }
    // "day2/s01" is the recording of "s01", and not of "2".
    next = std::find_if(next, recording.end(), [&](const Token& other) {
      return other.is_number &&
             (!(LabelsRepeat(other.label) || other.is_phone) || other.label == token.label);
    });
    if (next == recording.end() || next++->key != token.key) return false;
  }
  return !log.empty();
}

// The tokens that may name a person.
Tokens Personal(Tokens tokens) {
  std::erase_if(tokens, [](const Token& token) { return token.is_phone; });
  const auto labelled =
      std::ranges::find_if(tokens, [](const Token& token) { return LabelsSubject(token.label); });
  if (labelled != tokens.end()) return {*labelled};
  // The "b" of "01b" is a repeat.
  const auto number = std::ranges::find_if(tokens, &Token::is_number);
  tokens.erase(
      std::remove_if(number, tokens.end(),
                     [](const Token& token) { return !token.is_number && token.key.size() == 1; }),
      tokens.end());
  std::erase_if(tokens, [](const Token& token) {
    return token.is_number ? NamesKindOfFile(token.label) || LabelsRepeat(token.label)
                           : NamesOccasion(token.key);
  });
  if (tokens.size() > 1 && tokens[1].is_number && !IsDigit(tokens[1].written[0]) &&
      tokens[1].label == tokens[0].key) {
    tokens[1].key.insert(0, tokens[0].key);  // A code such as "AB12".
    return {tokens[1]};
  }
  if (!tokens.empty() && tokens[0].is_number) tokens.resize(1);
  return tokens;
}

}  // namespace

FileNames::FileNames(std::vector<Path> recordings, std::vector<Path> logs)
    : recordings_(std::move(recordings)), logs_(std::move(logs)) {
  std::ranges::transform(recordings_, std::back_inserter(recording_tokens_), TokensOf);
  std::ranges::transform(logs_, std::back_inserter(log_tokens_), TokensOf);
  const std::vector<Tokens> of_logs = log_tokens_;
  DropCommonWords(log_tokens_, recording_tokens_);
  DropCommonWords(recording_tokens_, of_logs);
}

// The log with the same stem, or the only one in a folder of one recording.
std::optional<size_t> FileNames::LogBeside(size_t recording) const {
  const Path& name = recordings_[recording];
  std::vector<size_t> beside, namesakes;
  for (size_t log = 0; log < logs_.size(); ++log) {
    if (logs_[log].parent_path() == name.parent_path()) beside.push_back(log);
    if (Folded(logs_[log].stem().string()) == Folded(name.stem().string()))
      namesakes.push_back(log);
  }
  const auto is_namesake = [&](const Path& other) { return other.stem() == name.stem(); };
  if (namesakes.size() == 1 && std::ranges::count_if(recordings_, is_namesake) == 1)
    return namesakes[0];
  const auto is_beside = [&](const Path& other) {
    return other.parent_path() == name.parent_path();
  };
  if (beside.size() == 1 && std::ranges::count_if(recordings_, is_beside) == 1) return beside[0];
  return std::nullopt;
}

std::optional<size_t> FileNames::LogOf(size_t recording) const {
  std::vector<size_t> best;
  for (size_t log = 0; log < logs_.size(); ++log) {
    if (!Fits(log_tokens_[log], recording_tokens_[recording])) continue;
    if (!best.empty() && log_tokens_[log].size() > log_tokens_[best[0]].size()) best.clear();
    if (best.empty() || log_tokens_[log].size() == log_tokens_[best[0]].size()) best.push_back(log);
  }
  if (best.size() == 1) return best[0];
  const std::optional<size_t> beside = LogBeside(recording);
  if (!beside) return beside;
  const Tokens own = Personal(recording_tokens_[recording]);
  const Tokens logs = Personal(log_tokens_[*beside]);
  const bool other_person = own.size() == 1 && logs.size() == 1 && own[0].key != logs[0].key;
  const bool other_number = std::ranges::any_of(log_tokens_[*beside], [&](const Token& token) {
    return std::ranges::any_of(recording_tokens_[recording], [&](const Token& other) {
      return !token.label.empty() && token.label == other.label && token.key != other.key;
    });
  });
  return other_person || other_number ? std::nullopt : beside;
}

std::optional<Token> FileNames::SubjectToken(size_t recording, std::optional<size_t> log) const {
  const Tokens own = Personal(recording_tokens_[recording]);
  const Tokens logs = log ? Personal(log_tokens_[*log]) : Tokens();
  if (own.size() == 1 && LabelsSubject(own[0].label)) return own[0];
  if (logs.size() == 1 && (own.empty() || HasToken(own, logs[0]) || LabelsSubject(logs[0].label)))
    return logs[0];
  if (own.size() == 1 && logs.size() != 1) return own[0];
  // "anna_1" and "anna_2".
  const auto is_number = [](const Token& other) { return other.is_number; };
  const bool starts_both = own.size() > 1 && (!log || (!logs.empty() && logs[0].key == own[0].key));
  if (starts_both && std::all_of(own.begin() + 1, own.end(), is_number) &&
      Contains(recordings_[recording].filename().string(), own[0].written))
    return own[0];
  return std::nullopt;
}

std::string FileNames::Subject(size_t recording, std::optional<size_t> log) const {
  const std::optional<Token> token = SubjectToken(recording, log);
  if (!token) return "";
  // "S01" and "s1" are one person, who must have one name.
  for (const std::vector<Tokens>* files : {&recording_tokens_, &log_tokens_}) {
    for (const Tokens& tokens : *files) {
      const Tokens other = Personal(tokens);
      if (!other.empty() && other[0].key == token->key) return other[0].written;
    }
  }
  return token->written;
}

std::string FileNames::Hand(size_t recording) const {
  const Tokens tokens = TokensOf(recordings_[recording]);
  const bool left = HasToken(tokens, {"left"});
  return left == HasToken(tokens, {"right"}) ? "" : left ? "left" : "right";
}

}  // namespace smartphox
