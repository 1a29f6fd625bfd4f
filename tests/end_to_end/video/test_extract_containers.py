"""Files as phones, browsers and bad copies leave them."""
import json
import os
import struct

import numpy as np
import pytest

from toolkit import error, extract, ffmpeg, pattern, shell

FRAGMENTED = ["-movflags", "frag_keyframe+empty_moov"]
QUIET_X265 = ["-c:v", "libx265", "-x265-params", "log-level=0"]


def packets(video):
    listing = shell("ffprobe", "-v", "error", "-show_entries", "packet=pos,size,flags", "-of", "json", video)
    return json.loads(listing.stdout)["packets"]


def overwrite(video, at, new):
    with open(video, "r+b") as file:
        file.seek(at)
        file.write(new)


def expect_only_good_frames(video, clean, fewest):
    one, many = (extract(video, "--force", "--jobs", jobs) for jobs in (1, 4))
    assert "damaged in 1 place" in one["log"] and "phone cool" not in one["log"]
    assert fewest <= len(one["t"]) < len(clean["t"])
    np.testing.assert_array_equal(one["rgb"], many["rgb"])
    np.testing.assert_array_equal(one["rgb"], clean["rgb"][np.round(one["t"] * 30).astype(int)])


@pytest.mark.parametrize("open_gop", [0, 1])
@pytest.mark.parametrize("codec, name", [("libx265", "a.mp4"), ("libx265", "a.mkv"), ("libx264", "a.mov")])
def test_no_frame_that_follows_from_a_damaged_packet_is_kept(tmp_path, codec, name, open_gop):
    settings = f"keyint=15:min-keyint=15:scenecut=0:bframes=3:b-adapt=0:open-gop={open_gop}"
    settings += ":log-level=0" if codec == "libx265" else ""
    video = pattern(tmp_path / name, "-c:v", codec, f"-{codec[3:]}-params", settings, size="96x64", seconds=2)
    clean, content, listed = extract(video), video.read_bytes(), packets(video)
    assert "damaged" not in clean["log"] and len(clean["t"]) == 60
    key = [i for i, packet in enumerate(listed) if "K" in packet["flags"]][2]
    for packet in (listed[key - 9], listed[key - 1], listed[key], listed[key + 1]):
        video.write_bytes(content)
        overwrite(video, int(packet["pos"]) + (4 if name == "a.mkv" else 0), b"\x7f" * 8)
        expect_only_good_frames(video, clean, 40)


def test_an_hevc_picture_that_ends_early_is_damage(tmp_path):
    """A picture of two slices whose second is made a unit of a type that decoders pass over."""
    video = pattern(tmp_path / "a.mp4", "-c:v", "libx265", "-x265-params", "log-level=0:slices=2:keyint=10:ctu=16")
    clean, at = extract(video), int(packets(video)[13]["pos"])
    overwrite(video, at + 4 + struct.unpack_from(">I", video.read_bytes(), at)[0] + 4, bytes([48 << 1]))
    expect_only_good_frames(video, clean, 15)


def test_frames_after_packets_that_matroska_lost_are_left_out(tmp_path):
    options = ["-c:v", "libx264", "-g", 30, "-sc_threshold", 0, "-cluster_time_limit", 200]
    video = pattern(tmp_path / "a.mkv", *options, seconds=3)
    clean = extract(video)
    overwrite(video, int(packets(video)[38]["pos"]) - 6, bytes(40))
    expect_only_good_frames(video, clean, 60)


def test_a_sound_cut_at_an_open_group_is_not_called_damaged(tmp_path):
    video = pattern(tmp_path / "a.mp4", *QUIET_X265, "-g", 15, size="96x64", seconds=2)
    ffmpeg("-ss", 0.7, "-i", video, "-c", "copy", tmp_path / "cut.mp4")
    trace = extract(tmp_path / "cut.mp4", "--jobs", 1)
    assert "damaged" not in trace["log"]
    np.testing.assert_array_equal(trace["rgb"], extract(video)["rgb"][21:])


def tagged_in_container_only(video, *codec):
    """181/60/40 in full-range BT.709, by the standard's formulas, in a stream without tags."""
    luma = 0.2126 * 181 + 0.7152 * 60 + 0.0722 * 40
    y, cb, cr = round(luma), round(128 + (40 - luma) / 1.8556), round(128 + (181 - luma) / 1.5748)
    frame = bytes([y] * 96 * 64 + [cb] * 48 * 32 + [cr] * 48 * 32)
    plain = video.with_stem("plain")
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv420p", "-s", "96x64", "-i", "-", *codec, plain, data=frame * 6)
    tags = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range pc -movflags write_colr"
    ffmpeg("-i", plain, "-c", "copy", *tags.split(), video)
    return video


@pytest.mark.parametrize(
    "name, codec",
    [
        ("a.mp4", QUIET_X265),
        ("a.mkv", QUIET_X265),
        ("a.mp4", ["-c:v", "libx264"]),
        ("a.webm", ["-c:v", "libvpx"]),
        ("a.webm", ["-c:v", "libvpx-vp9"]),
        ("a.mkv", ["-c:v", "libaom-av1", "-cpu-used", 8]),
    ],
)
def test_colour_tags_in_the_container_count(tmp_path, name, codec):
    trace = extract(tagged_in_container_only(tmp_path / name, *codec))
    np.testing.assert_allclose(trace["rgb"].mean(0), [181, 60, 40], atol=2.5)
    assert "bt709 full range" in trace["log"]


def test_the_streams_own_colour_tags_come_first(tmp_path):
    codec = ["-c:v", "libx265", "-x265-params", "log-level=0:colormatrix=smpte170m:range=limited"]
    assert "bt601 limited range" in extract(tagged_in_container_only(tmp_path / "a.mp4", *codec))["log"]


@pytest.mark.parametrize("cut", [0, 6, 500])
def test_an_avi_is_whole_only_with_all_its_riff_chunks(tmp_path, cut):
    """The layout that an AVI has past 1 GiB: a second chunk, and an index of indexes in the header."""
    video = pattern(tmp_path / "a.avi")
    content = bytearray(video.read_bytes())
    first = len(content)
    content += b"RIFF" + struct.pack("<I", 1012) + b"AVIX" + b"JUNK" + struct.pack("<I", 1000) + bytes(1000)
    if cut < 8:
        reserved = content.index(b"JUNK")
        content[reserved : reserved + 4] = b"indx"
        struct.pack_into("<I", content, reserved + 12, 1)
        struct.pack_into("<QI", content, reserved + 32, first + 12, 1008)
    video.write_bytes(content)
    assert "truncated" not in extract(video)["log"]
    os.truncate(video, first + cut)
    assert "is truncated" in error("extract", video)
    assert len(extract(video, "--allow-truncated")["t"]) == 30


def without_declared_reorder(stream):
    """Raw H.264 from x264 at its defaults, with the VUI cut from each parameter set, as some phones leave it."""
    units = stream.split(b"\0\0\1")
    for i, unit in enumerate(units):
        if unit[:1] != b"\x67":
            continue
        bits, at = "".join(f"{byte:08b}" for byte in unit), 32
        for field in "uuuu11uuuu1uu111":  # Exp-Golomb numbers and flags, up to the flag of the VUI.
            at += 1 if field == "1" else 2 * (bits.index("1", at) - at) + 1
        bits = bits[:at] + "01" + "0" * (-(at + 2) % 8)
        units[i] = int(bits, 2).to_bytes(len(bits) // 8, "big") + b"\0"
    return b"\0\0\1".join(units)


def late_b_frames(video, *options):
    """Its first B-frames come after the decoder has settled on showing frames at once."""
    types = video.with_name("types.txt")
    types.write_text("".join(f"{i} P\n" for i in range(1, 10)))
    whole = pattern(video.with_name("whole.mp4"), "-x264-params", f"qpfile={types}:b-adapt=0")
    content = whole.read_bytes()
    at = content.index(b"avcC") + 12
    old = content[at : at + struct.unpack_from(">H", content, at - 2)[0]]
    overwrite(whole, at, without_declared_reorder(b"\0\0\1" + old)[3:].ljust(len(old), b"\0"))
    ffmpeg("-i", whole, "-c", "copy", *options, video)
    return whole


@pytest.mark.parametrize("name, options", [("a.mkv", []), ("a.mp4", FRAGMENTED)])
def test_no_frame_is_lost_to_an_undeclared_reorder_depth(tmp_path, name, options):
    whole = extract(late_b_frames(tmp_path / name, *options))
    for jobs in (1, 4):
        trace = extract(tmp_path / name, "--force", "--jobs", jobs)
        np.testing.assert_allclose(trace["t"], np.arange(30) / 30, atol=1e-3)
        np.testing.assert_array_equal(trace["rgb"], whole["rgb"])


@pytest.mark.parametrize("name, options", [("a.mkv", []), ("a.mp4", FRAGMENTED)])
def test_a_real_video_keeps_its_frames_in_another_container(data, tmp_path, name, options):
    ffmpeg("-i", data / "fingertip-videos" / "clean-portrait.mp4", "-an", "-c", "copy", *options, tmp_path / name)
    np.testing.assert_allclose(extract(tmp_path / name)["t"], np.arange(621) / 30, atol=1e-3)


def test_an_avi_has_its_gap_where_frames_were_dropped(tmp_path):
    options = ["-c:v", "mpeg4", "-vf", r"select=not(between(n\,10\,14))", "-fps_mode", "vfr"]
    np.testing.assert_allclose(extract(pattern(tmp_path / "a.avi", *options))["t"], np.r_[0:10, 15:30] / 30)


def two_tracks(video, *options):
    sources = ["-f", "lavfi", "-i", "color=s=320x240:r=1:d=2", "-f", "lavfi", "-i", "testsrc2=s=96x64:r=30:d=2"]
    ffmpeg(*sources, "-map", 0, "-map", 1, *options, video)
    return video


@pytest.mark.parametrize(
    "name, options",
    [("a.mkv", []), ("a.avi", []), ("a.mp4", FRAGMENTED), ("a.mp4", ["-frag_duration", 20000]), ("a.mov", [])],
)
def test_the_track_with_the_most_frames_is_taken(tmp_path, name, options):
    assert len(extract(two_tracks(tmp_path / name, *options))["t"]) == 60


@pytest.mark.parametrize("box, offset", [(b"mdhd", 20), (b"mvhd", 20), (b"tkhd", 24)])
def test_a_duration_of_all_ones_is_unknown(tmp_path, box, offset):
    video = pattern(tmp_path / "a.mp4", "-g", 10, *FRAGMENTED)
    overwrite(video, video.read_bytes().index(box) + offset, b"\xff" * 4)
    np.testing.assert_allclose(extract(video)["t"], np.arange(30) / 30, atol=1e-4)


def test_a_webm_written_as_a_stream_is_read_and_its_cut_is_named(tmp_path):
    video = pattern(tmp_path / "a.webm", "-c:v", "libvpx", "-live", 1)
    assert "damaged" not in extract(video)["log"]
    os.truncate(video, int(packets(video)[20]["pos"]) + 10)
    assert "nothing after 0.63 s can be read" in extract(video)["log"]


def resized(video, codec, *parts):
    """A ramp from left to right and from top to bottom, in parts of (size, frames)."""
    ramp = "format=yuv420p,geq=lum='40+100*(X+.5)/W+60*(Y+.5)/H':cb=128:cr=128"
    names = [video.with_name(f"{i}.{'ivf' if 'vpx' in codec else 'ts'}") for i in range(len(parts))]
    for name, (size, frames) in zip(names, parts):
        quality = ["-qmin", 0, "-qmax", 2, "-crf", 1] if "vpx" in codec else ["-qp", 1, "-bf", 0]
        ffmpeg("-f", "lavfi", "-i", f"color=s={size}:r=30,{ramp}", "-frames:v", frames, "-c:v", codec, *quality, name)
    listing = video.with_name("parts.txt")
    listing.write_text("".join(f"file {name.name}\n" for name in names))
    ffmpeg("-f", "concat", "-i", listing, "-c", "copy", video)
    return video


@pytest.mark.parametrize(
    "name, codec, parts",
    [
        ("a.webm", "libvpx", [("80x60", 5), ("320x240", 12), ("160x120", 5)]),
        ("a.webm", "libvpx-vp9", [("320x240", 12), ("640x360", 10)]),
        ("a.mkv", "libx264", [("160x120", 10), ("320x240", 12)]),
        ("a.mp4", "libx264", [("160x120", 10), ("320x240", 12)]),
    ],
)
def test_cells_keep_their_place_when_the_size_changes(tmp_path, name, codec, parts):
    trace = extract(resized(tmp_path / name, codec, *parts), "--cell", "96x60")
    assert f"size changes from {parts[0][0]} to {parts[1][0]}" in trace["log"] and "22 frames" in trace["log"]
    luma = 39.5 + 100 * (np.arange(3) + 0.5) * 96 / 320 + 60 * (np.arange(4)[:, None] + 0.5) / 4
    np.testing.assert_allclose(trace["cells"][..., 1], np.tile((luma - 16) * 255 / 219, (22, 1, 1)), atol=1)
    np.testing.assert_allclose(trace["rgb"], (119.5 - 16) * 255 / 219, atol=1)


def test_a_frame_smaller_than_the_grid_still_fills_it(tmp_path):
    trace = extract(resized(tmp_path / "a.webm", "libvpx", ("160x120", 5), ("16x12", 2)), "--cell", "4x4")
    np.testing.assert_allclose(trace["cells"][-1], trace["cells"][0], atol=10)


@pytest.mark.parametrize(
    "name, rate, options, shown",
    [
        ("a.mov", 240, ["-video_track_timescale", 600], "240.0"),
        ("a.mkv", 30, [], "30.00"),
        ("a.mkv", "60000/1001", [], "59.94"),
        ("a.mp4", 30, ["-vf", r"select=not(between(n\,10\,39))", "-fps_mode", "vfr"], "19.89"),
    ],
)
def test_the_rate_shown_is_the_mean(tmp_path, name, rate, options, shown):
    video = pattern(tmp_path / name, *options, size="64x48", rate=rate, seconds=3)
    assert f"s at {shown}" in extract(video)["log"]


def as_release_1_stored_it(video):
    stored = video.parent / "traces" / f"{video.stem}.npz"
    trace = extract(video)
    meta = trace.pop("meta")
    del trace["log"], meta["source"]["decoding"]
    for key in ("speed", "given_fps", "false_time"):
        del meta["capture"][key]

    def store(keep=slice(None), **capture):
        meta["capture"].update(capture)
        np.savez(stored, **{key: values[keep] for key, values in trace.items()}, meta=json.dumps(meta).encode())

    return store


@pytest.mark.parametrize(
    "make, change, fault",
    [
        (pattern, {}, None),
        (pattern, {"warnings": ["damaged in 1 place, first after 0.10 s"]}, "kept damaged frames"),
        (pattern, {"rotation_degrees": 90}, "lost the rotation"),
        (lambda path: tagged_in_container_only(path, *QUIET_X265), {}, None),
        (lambda path: tagged_in_container_only(path, *QUIET_X265), {"matrix_guessed": True}, "the colour tags"),
        (two_tracks, {}, "the wrong track"),
        (pattern, {"keep": np.r_[0:9, 10:30]}, "lost a frame"),
        (lambda path: pattern(path, "-metadata", "com.apple.photos.captureMode=Time-lapse"), {}, "false times"),
    ],
)
def test_an_old_trace_is_made_again_only_if_it_may_be_wrong(tmp_path, make, change, fault):
    video = make(tmp_path / "a.mkv")
    as_release_1_stored_it(video)(**change)
    assert (f"{fault}; it will be made again" if fault else "up to date") in extract(video)["log"]
    assert "up to date" in extract(video)["log"]
