"""Y4M, MPEG-TS and raw streams, and what a container says is to be cropped."""
import json
import os
import struct
import subprocess

import numpy as np
import pytest

from test_extract_containers import QUIET_X265, expect_only_good_frames, overwrite, packets
from test_extract_pixels import cell_means, decode_in_doubles
from toolkit import error, extract, ffmpeg, pattern, run

SIZE = "96x64"


@pytest.mark.parametrize(
    "codec, names",
    [(["-c:v", "libx264"], ["b.ts", "c.MTS", "d.m2ts", "e.h264"]), (QUIET_X265, ["b.ts", "c.hevc"])],
)
def test_each_container_gives_the_frames_of_the_mp4(tmp_path, codec, names):
    video = pattern(tmp_path / "a.mp4", *codec, "-g", 12, size=SIZE, rate=24)
    for name in names:
        ffmpeg("-i", video, "-c", "copy", tmp_path / name)
    ffmpeg("-i", video, tmp_path / "y.y4m")
    done = run("extract", tmp_path, "--fps", 24)
    assert "damaged" not in done.stderr and "timestamp" not in done.stderr
    first, *others = (np.load(path) for path in done.stdout.split())
    assert len(others) == len(names) + 1
    for trace in others:
        np.testing.assert_array_equal(trace["cells"], first["cells"])
        np.testing.assert_allclose(trace["t"], np.arange(24) / 24, atol=1e-4)


def y4m(path, rate, frames=6):
    path.write_bytes(b"YUV4MPEG2 W32 H32 %sIp C420jpeg\n" % rate + (b"FRAME\n" + b"\x80" * 1536) * frames)
    return path


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: pattern(folder / "a.h264", size=SIZE, seconds=0.2),
        lambda folder: pattern(folder / "a.hevc", *QUIET_X265, size=SIZE, seconds=0.2),
        lambda folder: y4m(folder / "a.y4m", b"F0:0 "),
        lambda folder: y4m(folder / "no-extension", b""),
    ],
)
def test_a_video_without_times_has_the_rate_that_is_given_and_no_other(tmp_path, make):
    video = make(tmp_path)
    assert f"{video.name}: is a raw video whose frames have no times" in error("extract", video)
    for fps in (50, 12.5):
        np.testing.assert_allclose(extract(video, "--fps", fps)["t"], np.arange(6) / fps)
    assert "up to date" in extract(video, "--fps", 12.5)["log"]


def test_a_y4m_keeps_its_own_rate_and_its_cut_is_named(tmp_path):
    video = y4m(tmp_path / "a.y4m", b"F10:1 ")
    trace = extract(video, "--fps", 30)
    assert trace["t"][-1] == 0.5 and "damaged" not in trace["log"]
    os.truncate(video, video.stat().st_size - 100)
    assert "nothing after 0.40 s can be read" in extract(video)["log"]


def grouped(video, codec):
    settings = "keyint=15:min-keyint=15:scenecut=0:bframes=3:b-adapt=0:open-gop=1"
    settings += ":log-level=0" if codec == "libx265" else ""
    return pattern(video, "-c:v", codec, f"-{codec[3:]}-params", settings, size=SIZE, seconds=2)


@pytest.mark.parametrize("name, codec", [("a.h264", "libx264"), ("a.hevc", "libx265")])
def test_raw_frames_keep_their_times_after_damage(tmp_path, name, codec):
    video = grouped(tmp_path / name, codec)
    clean = extract(video, "--fps", 30)
    overwrite(video, int(packets(video)[17]["pos"]) + 6, b"\xff" * 12)
    trace = extract(video, "--fps", 30)
    assert "damaged in 1 place" in trace["log"] and 40 <= len(trace["t"]) < 60 and trace["t"][-1] == clean["t"][-1]
    np.testing.assert_array_equal(trace["rgb"], clean["rgb"][np.round(trace["t"] * 30).astype(int)])


@pytest.mark.parametrize("codec", ["libx264", "libx265"])
def test_frames_after_a_lost_transport_packet_are_left_out(tmp_path, codec):
    video = grouped(tmp_path / "a.ts", codec)
    clean, content, at = extract(video), video.read_bytes(), int(packets(video)[17]["pos"])
    video.write_bytes(content[:at] + content[at + 188 :])
    expect_only_good_frames(video, clean, 40)


def with_clean_aperture(video, left, top, width, height):
    """Adds the box to the last track of a file of 96 x 64 whose index is at its end."""
    content = bytearray(video.read_bytes())
    at = content.index(b"moov")
    for name in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd"):
        at = content.rindex(name) - 4
        struct.pack_into(">I", content, at, struct.unpack_from(">I", content, at)[0] + 40)
    struct.pack_into(">I", content, at + 16, struct.unpack_from(">I", content, at + 16)[0] + 40)
    fractions = width, 1, height, 1, 2 * left + width - 96, 2, 2 * top + height - 64, 2
    content[at + 102 : at + 102] = struct.pack(">I4s8i", 40, b"clap", *fractions)
    video.write_bytes(content)


def with_pixel_crop(video, left, top, width, height):
    """Puts the four elements in the place of the last track's title, which is as long."""
    content = video.read_bytes()
    content = content.replace(b"\x53\x6e\x8d" + b"x" * 13, b"")
    at = content.index(b"\xb0\x81\x60\xba\x81\x40")
    margins = {0xAA: 64 - top - height, 0xBB: top, 0xCC: left, 0xDD: 96 - left - width}
    crop = b"".join(bytes([0x54, name, 0x81, pixels]) for name, pixels in margins.items())
    video.write_bytes(content[: at - 1] + bytes([content[at - 1] + 16]) + crop + content[at:])


def two_tracks(video, *options):
    """The main one comes second."""
    sources = ["-f", "lavfi", "-i", "color=s=32x32:r=5:d=0.2", "-f", "lavfi", "-i", f"testsrc2=s={SIZE}:d=0.2"]
    tags = ["-metadata:s:1", "title=" + "x" * 13, "-write_crc32", 0] if video.suffix == ".mkv" else []
    ffmpeg(*sources, "-map", 0, "-map", 1, "-c:v", "libx264", *options, *tags, video)
    return video


def crop(video, *region):
    (with_pixel_crop if video.suffix == ".mkv" else with_clean_aperture)(video, *region)


@pytest.mark.parametrize(
    "name, layout, region",
    [
        ("a.mov", "yuv420p", (10, 6, 70, 40)),
        ("a.mp4", "yuv420p", (11, 7, 85, 57)),
        ("a.mkv", "yuv420p", (30, 3, 66, 50)),
        ("a.mkv", "yuv420p10le", (2, 4, 61, 33)),
        ("a.mov", "yuv422p10le", (5, 0, 80, 64)),
        ("a.mov", "yuvj420p", (1, 1, 80, 60)),
    ],
)
def test_only_the_part_that_the_container_shows_is_measured(tmp_path, name, layout, region):
    video = two_tracks(tmp_path / name, "-pix_fmt", layout)
    ffmpeg("-i", video, "-map", "0:1", "-c", "copy", tmp_path / "whole.mp4")
    crop(video, *region)
    left, top, width, height = region
    trace = extract(video, "--cell", "13x11")
    capture = trace["meta"]["capture"]
    assert (capture["width"], capture["height"]) == (width, height)
    pixels = decode_in_doubles(tmp_path / "whole.mp4", {**capture, "width": 96, "height": 64})
    pixels = pixels[:, top : top + height, left : left + width]
    np.testing.assert_allclose(trace["rgb"], pixels.mean((1, 2)), atol=0.05)
    np.testing.assert_allclose(trace["cells"], cell_means(pixels, 13, 11), atol=0.05)


def turned_clockwise(video):
    content = video.read_bytes()
    overwrite(video, content.rindex(b"tkhd") + 44, struct.pack(">5i", 0, 65536, 0, -65536, 0))
    return video


def test_a_picture_is_cropped_before_it_is_turned(tmp_path):
    video = pattern(tmp_path / "a.mp4", size=SIZE, seconds=0.2)
    pixels = decode_in_doubles(video, extract(video)["meta"]["capture"])[:, 6:46, 10:80]
    crop(turned_clockwise(video), 10, 6, 70, 40)
    expected = cell_means(np.rot90(pixels, -1, (1, 2)), 13, 11)
    np.testing.assert_allclose(extract(video, "--cell", "13x11")["cells"], expected, atol=0.05)


@pytest.mark.parametrize("region, warns", [((0, 0, 96, 64), False), ((50, 0, 90, 64), True)])
def test_a_crop_of_nothing_or_past_the_edge_leaves_the_picture_whole(tmp_path, region, warns):
    video = pattern(tmp_path / "a.mp4", size=SIZE, seconds=0.2)
    whole = extract(video)
    crop(video, *region)
    if subprocess.run(["ffprobe", video], capture_output=True).returncode != 0:  # As FFmpeg 7.1 does.
        assert warns and "a.mp4" in error("extract", video)
        return
    trace = extract(video)
    np.testing.assert_array_equal(trace["cells"], whole["cells"])
    assert ("cropping does not fit" in trace["log"]) == warns


@pytest.mark.parametrize("region, again", [((0, 0, 96, 64), False), ((10, 6, 70, 40), True)])
def test_a_stored_trace_that_ignored_a_crop_is_made_again(tmp_path, region, again):
    video = turned_clockwise(pattern(tmp_path / "a.mp4", size=SIZE, seconds=0.2))
    old = extract(video)
    crop(video, *region)
    meta = {**old.pop("meta"), "source": {**extract(video)["meta"]["source"], "decoding": 2}}
    del old["log"]
    np.savez(tmp_path / "traces" / "a.npz", **old, meta=json.dumps(meta).encode())
    assert ("cropping; it will be made again" if again else "up to date") in extract(video)["log"]
    assert "up to date" in extract(video)["log"]
