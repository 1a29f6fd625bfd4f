#include "smartphox/scoring/tone_labels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "smartphox/core/text.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/tables/number.h"

namespace smartphox {
namespace {

// Its runs of letters and of digits, without the words that only name a scale.
std::vector<std::string> ToneWords(const std::string& label) {
  std::string spaced = Join(LabelWords(ReplaceAll(ReplaceAll(label, ".", " "), ",", " ")), " ");
  for (const char* word :
       {"fitzpatrick", "fitz", "monk", "mst", "fst", "phototype", "type", "skin", "tone", "scale"})
    spaced = ReplaceAll(spaced, word, " ");
  std::vector<std::string> words = Split(spaced, ' ');
  std::erase(words, "");
  return words;
}

int RomanValue(const std::string& word) {
  constexpr std::array kRomans = {"i", "ii", "iii", "iv", "v", "vi"};
  const auto* roman = std::find(kRomans.begin(), kRomans.end(), word);
  return roman == kRomans.end() ? 0 : static_cast<int>(roman - kRomans.begin()) + 1;
}

// Monk's tones are also called A to J. The letter comes first, and before no other number.
int MonkLetter(const std::vector<std::string>& words) {
  const auto is_number = [](const std::string& word) {
    return IsDigit(word[0]) || RomanValue(word) > 0;
  };
  if (words.empty() || words[0].size() != 1 || words[0] < "a" || words[0] > "j" ||
      std::any_of(words.begin() + 1, words.end(), is_number))
    return 0;
  return words[0][0] - 'a' + 1;
}

std::string ScaleNamedIn(const std::string& text) {
  const std::string plain = Lower(text);
  if (ContainsAny(plain, {"monk", "mst"})) return "monk";
  return ContainsAny(plain, {"fitz", "fst"}) ? "fitzpatrick" : "";
}

Tone ParseTone(const std::string& label, std::string scale, bool has_letters) {
  const std::vector<std::string> words = ToneWords(label);
  if (const int letter = MonkLetter(words);
      letter > 0 && scale != "fitzpatrick" && (has_letters || scale == "monk"))
    return {letter, letter, "monk"};
  // A colour's code, a shared study's code or an angle of ITA has numbers too.
  if (label.starts_with('#') || label.starts_with('-') ||
      (!words.empty() && IsOneOf(words[0], {"ita", "code"})))
    return {};
  std::vector<double> numbers;
  for (const std::string& word : words) {
    if (RomanValue(word) > 0) scale = "fitzpatrick";
    if (RomanValue(word) > 0 || IsDigit(word[0]))
      numbers.push_back(ParseNumber(word).value_or(RomanValue(word)));
  }
  if (const auto number = ParseNumber(label)) numbers = {std::round(*number)};
  if (numbers.size() == 2 && numbers[1] == 10 && ContainsAny(label, {"/", " of "})) {
    scale = "monk";
    numbers.pop_back();
  }
  if (numbers.empty() || numbers.size() > 2 || numbers[0] < 1 || numbers[0] > numbers.back() ||
      numbers.back() > 10)
    return {};
  if (numbers.back() > 6 && scale.empty()) scale = "monk";
  return {static_cast<int>(numbers[0]), static_cast<int>(numbers.back()), scale};
}

}  // namespace

std::map<std::string, Tone> ParseTones(const std::string& header,
                                       const std::set<std::string>& labels,
                                       const std::string& scale) {
  const bool has_letters =
      scale == "monk" || std::ranges::any_of(labels, [](const std::string& label) {
        const int letter = MonkLetter(ToneWords(label));
        return letter > 0 && letter != 9;
      });
  std::map<std::string, Tone> tones;
  for (const std::string& label : labels)
    tones[label] = ParseTone(label, ScaleNamedIn(header + label), has_letters);
  // Fitzpatrick's are called types.
  const bool is_open = scale == "auto" && std::ranges::all_of(tones, [](const auto& tone) {
                         return tone.second.scale.empty();
                       });
  for (auto& [label, tone] : tones) {
    if (is_open && Contains(Lower(header + label), "type")) tone.scale = "fitzpatrick";
  }
  return tones;
}

}  // namespace smartphox
