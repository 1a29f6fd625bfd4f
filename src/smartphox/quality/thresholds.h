#pragma once

namespace smartphox {

// What the assessment of a recording goes by. Each says what it decides, and which data set it.
// "The real clips" are the six videos of docs/results.md, and "Hoffman" the study of Hoffman 2022.
struct Thresholds {
  // A region with this share of saturated or black pixels gives no ratio. By judgement.
  double unusable_percent = 20;
  // Under this level one step of an 8-bit video is larger than the pulse. A picture is too dark as
  // a whole if it also has no channel above the second. From the real clips, darkened.
  double dark_level = 14;
  double dim_level = 64;

  // The brightest cells are saturated if they keep less than the first share of the pulse of the
  // next darker ones, and so are their neighbours up to the second. Sound real clips keep 0.75.
  double collapsed_share = 0.5;
  double weakened_share = 0.75;
  // No tone curve ends below this level. By judgement.
  double lowest_ceiling = 96;
  // A whole channel is saturated if it is this bright, follows the pulse by less than this share of
  // the best channel, and moves by less than this share of its level or by noise alone. From the
  // real clips, cut off at a ceiling.
  double bright_level = 200;
  double least_pulse_share = 0.04;
  double least_swing = 4e-4;

  // Fewer frames a second alias the pulse's harmonics into the ratio's band.
  double least_fps = 14.5;
  // The encoder is starved if it has fewer bits and leaves more cells as they were. At 0.013 bits a
  // pixel the ratio of a real clip was 4 % off, and at 0.005 and 0.009, 14 and 22 %.
  double least_bits_a_pixel = 0.01;
  double most_still_cells = 0.1;

  // Recordings are compressed differently if one has so many times the bits a pixel of another. A
  // fiftieth moved a simulated clip's estimate by 2 to 3.5 points.
  double other_bit_rate = 6;

  // A frame repeats the one before if it differs by less than this share of a quick change. Repeats
  // are lost frames if they are at least this common where the pulse is steep as they are overall.
  // An encoder or a rounded table stands still mostly where the pulse is flat: a real clip encoded
  // at CRF 23 to 38 and Hoffman's means rounded give up to 0.25, and lost frames 0.8 or more.
  double still_share = 0.06;
  double least_steep_repeats = 0.5;
  // A picture that stands quite still for so long has frozen, unless it often does.
  double frozen_s = 0.2;

  // A change from one frame to the next is a jump if it is over this share of the level, and over
  // so many times the pulse's steepest. A smaller one changes a window's ratio by a few percent at
  // most. From simulated glitches, with Hoffman's slips in view.
  double least_jump = 0.006;
  double jump_over_pulse = 4;
  // The pulse's waveform is cleared of jumps from this size on. A smaller one may be a slow
  // heart's.
  double large_jump = 0.025;
  // A recording is unsteady if the windows of its jumps cover this share of it, and this long.
  double most_jumping_share = 0.8;
  double least_jumping_s = 25;
  // The brightness is disturbed while it swings by so many times as much as it usually does. From
  // the real clips, one of which is.
  double disturbance_over_pulse = 5;

  // The ratio's channels show one pulse if the median correlation of their pieces of 5 s is over
  // this. Hoffman's subject 100001 has 0.36 and -0.42, and no 20 s of the others less than 0.83.
  double least_coherence = 0.7;
  // One channel is a function of the other if a cubic in their logarithms leaves less than this SD,
  // this share of the spread between the cells, and this share of the pulse. A real HDR clip has
  // 0.004 and 0.08 of the spread, and the other real clips 0.07 and 0.8 or more.
  double most_residual = 0.015;
  double most_residual_share = 0.2;
  double most_pulse_left = 0.3;
  // Or if their pulses differ by less than this share, as in a grey picture.
  double least_pulse_difference = 0.03;

  // The exposure was automatic if the luma wanders by less than this many times its pulse's SD.
  // Five minutes of Hoffman's left hands have 1.0 or more, and at most 0.48 under a simulated
  // auto-exposure of 0.7 to 1.5 s. A shorter recording wanders less, so the limit falls with the
  // square of its length, and under three minutes the two cannot be told apart.
  double least_wander = 0.55;
  double exposure_sure_s = 295;
  double exposure_told_s = 179;
  // A table may be made up, with nothing that wanders. So there the colour must wander, by these
  // multiples of the luma's wander and of its pulse. In Hoffman with auto-exposure it has 2.9 and
  // 0.2 or more.
  double colour_over_luma = 1.5;
  double least_colour_wander = 0.03;

  // A recording is usable only if this share of it shows a pulse. By judgement.
  double least_pulsing_share = 0.25;
  // From trough to peak, in percent of the level. Below it a clinical oximeter gives up too.
  double low_perfusion_percent = 0.1;
  // What touches less of the recording is flagged, but gets no warning.
  double warned_share = 0.05;
};

inline constexpr Thresholds kThresholds;

}  // namespace smartphox
