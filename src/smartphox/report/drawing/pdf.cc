#include <cairo-pdf.h>

#include <memory>

#include "smartphox/core/error.h"
#include "smartphox/core/series.h"
#include "smartphox/core/text.h"
#include "smartphox/report/drawing/drawing.h"

namespace smartphox {
namespace {

constexpr double kPointsPerMm = 72 / 25.4;

void SetInk(cairo_t* cairo, Ink ink) {
  cairo_set_source_rgb(cairo, (ink >> 16) / 255.0, (ink >> 8 & 255) / 255.0, (ink & 255) / 255.0);
}

void Follow(cairo_t* cairo, const Spots& spots, Spot origin = {}) {
  cairo_new_sub_path(cairo);
  for (const Spot& spot : spots) cairo_line_to(cairo, origin.x + spot.x, origin.y + spot.y);
}

void Paint(cairo_t* cairo, const DrawnLines& lines) {
  for (const Spots& run : lines.runs) Follow(cairo, run);
  cairo_set_line_width(cairo, lines.width);
  cairo_set_dash(cairo, lines.dashes.data(), static_cast<int>(lines.dashes.size()), 0);
  cairo_stroke(cairo);
}

void Paint(cairo_t* cairo, const DrawnMarkers& markers) {
  const Spots outline = MarkerOutline(markers.marker, markers.radius);
  for (const Spot& centre : markers.centres) Follow(cairo, outline, centre);
  cairo_fill(cairo);
}

void Paint(cairo_t* cairo, const DrawnArea& area) {
  Follow(cairo, area.outline);
  cairo_fill(cairo);
}

void Paint(cairo_t* cairo, const DrawnText& text) {
  cairo_save(cairo);
  cairo_translate(cairo, text.at.x, text.at.y);
  if (text.upwards) cairo_rotate(cairo, -kTwoPi / 4);
  for (size_t i = 0; i < text.lines.size(); ++i) {
    const std::string line = ReplaceAll(Drawable(text.lines[i]), "\n", " ");
    cairo_text_extents_t extents{};
    cairo_text_extents(cairo, line.c_str(), &extents);
    cairo_move_to(cairo, -extents.x_advance * static_cast<int>(text.anchor) / 2, i * kLineHeight);
    cairo_show_text(cairo, line.c_str());
  }
  cairo_new_path(cairo);
  cairo_restore(cairo);
}

cairo_status_t AppendBytes(void* pdf, const unsigned char* bytes, unsigned int count) {
  static_cast<std::string*>(pdf)->append(reinterpret_cast<const char*>(bytes), count);
  return CAIRO_STATUS_SUCCESS;
}

}  // namespace

std::string ToPdf(const Drawing& drawing) {
  // Kept for good, so that the font is looked for and opened only once.
  static cairo_font_face_t* const kFont =
      cairo_toy_font_face_create("Helvetica", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  const double scale = kFigureWidthMm * kPointsPerMm / drawing.width;
  std::string pdf;
  const std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface(
      cairo_pdf_surface_create_for_stream(AppendBytes, &pdf, scale * drawing.width,
                                          scale * drawing.height),
      cairo_surface_destroy);
  cairo_pdf_surface_restrict_to_version(surface.get(), CAIRO_PDF_VERSION_1_4);
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATOR, "SmartPhOx");
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
  const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context(cairo_create(surface.get()),
                                                                   cairo_destroy);
  cairo_t* cairo = context.get();
  cairo_scale(cairo, scale, scale);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_BEVEL);
  cairo_set_font_face(cairo, kFont);
  cairo_set_font_size(cairo, kFontSize);
  for (const auto& shape : drawing.shapes) {
    std::visit(
        [&](const auto& part) {
          SetInk(cairo, part.ink);
          Paint(cairo, part);
        },
        shape);
  }
  cairo_surface_finish(surface.get());
  for (const cairo_status_t status : {cairo_status(cairo), cairo_surface_status(surface.get())}) {
    if (status != CAIRO_STATUS_SUCCESS)
      Fail("cannot draw a PDF: {}; is a font installed?", cairo_status_to_string(status));
  }
  return pdf;
}

}  // namespace smartphox
