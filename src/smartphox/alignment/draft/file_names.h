#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/io/files/input.h"

namespace smartphox {

// What the names of a folder's recordings and logs say. Both are given by their positions.
class FileNames {
 public:
  // A word or a number in a path.
  struct Token {
    std::string key;      // Without case, accents or leading zeros.
    std::string written;  // A number with its label, as in "S01".
    std::string label;    // The word just before a number, folded.
    bool is_number = false;
    bool is_phone = false;  // It may pair files, but names no person.
  };

  FileNames(std::vector<Path> recordings, std::vector<Path> logs);

  // The one log that the recording's name points to.
  std::optional<size_t> LogOf(size_t recording) const;
  // Empty if the names leave it open.
  std::string Subject(size_t recording, std::optional<size_t> log) const;
  // "left", "right" or empty.
  std::string Hand(size_t recording) const;

 private:
  std::optional<size_t> LogBeside(size_t recording) const;
  std::optional<Token> SubjectToken(size_t recording, std::optional<size_t> log) const;

  std::vector<Path> recordings_, logs_;
  // Without the tokens that tell no two files apart.
  std::vector<std::vector<Token>> recording_tokens_, log_tokens_;
};

}  // namespace smartphox
