#pragma once

// The files in assets/, embedded at build time.

namespace smartphox {

extern const char* const kPageHtml;
extern const char* const kPageCss;
extern const char* const kPageJs;
extern const char* const kPapersBib;

}  // namespace smartphox
