#pragma once

#include <string>
#include <variant>
#include <vector>

#include "smartphox/report/drawing/drawing.h"
#include "smartphox/report/drawing/text_table.h"

// A self-contained HTML page. All text is escaped when it is rendered.

namespace smartphox {

struct Figure {
  std::string file;  // Where its SVG is saved, from the page's folder; or empty.
  Drawing drawing;
};
using Figures = std::vector<Figure>;

struct Paragraph {
  std::string text;
};
struct Bullets {
  std::string lead;
  std::vector<std::string> items;
  bool folded = false;  // Only the lead shows until it is opened.
};
struct Code {
  std::string text;
};
// A map of cells with a slider that moves it through time, and a cursor along `course`.
struct Film {
  std::string frames_json;  // What page.js draws.
  Figure course;
};
// Folds the rest of its section under these words.
struct More {
  std::string lead;
};
using Block = std::variant<Paragraph, Bullets, Code, TextTable, Figures, Film, More>;

struct Section {
  std::string heading;  // Also its entry in the list of contents.
  std::vector<Block> blocks;
  std::string method;  // If not empty, it is shown only while this method is chosen.
  bool folded = false;
};

// A headline figure.
struct Tile {
  std::string label;
  std::string value;
  std::string detail;
};

struct Page {
  std::string title;
  bool synthetic = false;
  std::string answer;  // The first sentences.
  std::vector<Tile> tiles;
  std::vector<Section> sections;
  std::string chosen_method;
  std::string status;    // A verdict's, by which page.css colours the answer.
  std::string heading;   // Of the answer, if not the status itself.
  std::string question;  // The reader's own, with its answer. It comes first.
};

std::string RenderPage(const Page& page);

// What every page starts with, by which an earlier one is known.
std::string_view PageStart();

}  // namespace smartphox
