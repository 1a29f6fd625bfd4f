"""Colours, times and layout of traces, against NumPy and ffprobe."""
import json
import struct

import numpy as np
import pytest

from toolkit import error, extract, ffmpeg, pattern, run, shell

WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}


def decode_in_doubles(video, capture):
    """Frames x height x width x RGB, converted and clipped pixel by pixel."""
    layout, width, height = capture["pixel_format"], capture["width"], capture["height"]
    if capture["matrix"] == "rgb":
        raw = ffmpeg("-i", video, "-fps_mode", "passthrough", "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
        return np.frombuffer(raw, np.uint8).reshape(-1, height, width, 3).astype(float)
    bits = 10 if "10" in layout else 8
    layout = {"yuyv422": "yuv422p"}.get(layout, layout)
    across, down = (2, 2) if "420" in layout else (2, 1) if "422" in layout else (1, 1)
    chroma = (-(-height // down), -(-width // across))
    raw = ffmpeg("-i", video, "-fps_mode", "passthrough", "-f", "rawvideo", "-pix_fmt", layout, "-")
    frames = np.frombuffer(raw, np.uint16 if bits > 8 else np.uint8).reshape(-1, width * height + 2 * np.prod(chroma))
    y = frames[:, : width * height].reshape(-1, height, width).astype(float)
    c = frames[:, width * height :].reshape(-1, 2, *chroma).repeat(down, 2).repeat(across, 3)[..., :height, :width]
    step, full = 2 ** (bits - 8), capture["range"] == "full"
    y = y / (2**bits - 1) if full else (y / step - 16) / 219
    c = (c - 128.0 * step) / (2**bits - 1 if full else 224 * step)
    kr, kb = WEIGHTS[capture["matrix"]]
    red, blue = y + 2 * (1 - kr) * c[:, 1], y + 2 * (1 - kb) * c[:, 0]
    return 255 * np.stack([red, (y - kr * red - kb * blue) / (1 - kr - kb), blue], -1).clip(0, 1)


def cell_means(pixels, width, height):
    rows, columns = pixels.shape[1] // height, pixels.shape[2] // width
    return pixels[:, : rows * height, : columns * width].reshape(-1, rows, height, columns, width, 3).mean((2, 4))


def probed_times(video, stream="v:0"):
    listing = shell(
        "ffprobe", "-v", "error", "-select_streams", stream, "-show_entries", "frame=pts_time", "-of", "json", video
    )
    times = np.sort([float(frame["pts_time"]) for frame in json.loads(listing.stdout)["frames"]])
    return times - times[0]


@pytest.mark.parametrize(
    "name, options, matrix, colour_range",
    [
        ("a.mp4", "-c:v libx264 -colorspace bt709", "bt709", "limited"),
        ("a.mov", "-c:v libx264 -pix_fmt yuvj420p -colorspace smpte170m", "bt601", "full"),
        ("a.mp4", "-c:v libx264 -vf scale=175:141 -pix_fmt yuv444p -colorspace bt709", "bt709", "limited"),
        ("a.mkv", "-c:v libx264 -pix_fmt yuv422p10le", "bt601", "limited"),
        (
            "a.mp4",
            "-c:v libx265 -pix_fmt yuv420p10le -colorspace bt2020nc -x265-params log-level=0",
            "bt2020",
            "limited",
        ),
        ("a.webm", "-c:v libvpx-vp9 -vf scale=175:141 -colorspace bt709 -color_range pc", "bt709", "full"),
        ("a.mkv", "-c:v libaom-av1 -cpu-used 8", "bt601", "limited"),
        ("a.avi", "-c:v mpeg4 -bf 2", "bt601", "limited"),
        ("a.avi", "-c:v libx264", "bt601", "limited"),
        ("a.3gp", "-c:v h263", "bt601", "limited"),
        ("a.avi", "-c:v mjpeg -pix_fmt yuvj422p", "bt601", "full"),
        ("a.avi", "-c:v rawvideo -pix_fmt yuyv422", "bt601", "limited"),
        ("a.avi", "-c:v rawvideo -pix_fmt yuv420p", "bt601", "limited"),
        ("a.avi", "-c:v rawvideo -pix_fmt bgr24", "rgb", "full"),
        ("a.mkv", "-c:v ffv1 -pix_fmt bgr0", "rgb", "full"),
        ("a.mp4", "-c:v libx264rgb", "rgb", "full"),
    ],
)
def test_means_match_doubles(tmp_path, name, options, matrix, colour_range):
    video = pattern(tmp_path / name, *options.split(), seconds=0.4)
    trace = extract(video, "--cell", "33x25")
    capture = trace["meta"]["capture"]
    assert (capture["matrix"], capture["range"]) == (matrix, colour_range)
    pixels = decode_in_doubles(video, capture)
    np.testing.assert_allclose(trace["rgb"], pixels.mean((1, 2)), atol=0.05)
    np.testing.assert_allclose(trace["cells"], cell_means(pixels, 33, 25), atol=0.05)
    np.testing.assert_allclose(trace["t"], np.arange(12) / 30, atol=1e-3)


def test_an_untagged_matrix_is_guessed_recorded_and_can_be_overridden(tmp_path):
    video = pattern(tmp_path / "a.mp4", size="1280x720", seconds=0.1)
    trace = extract(video)
    assert trace["cells"].shape == (3, 13, 13, 3) and trace["meta"]["cell"] == {"width": 96, "height": 54}
    assert (trace["meta"]["capture"]["matrix"], trace["meta"]["capture"]["matrix_guessed"]) == ("bt709", True)
    trace = extract(video, "--matrix", "bt601", "--range", "full")
    expected = decode_in_doubles(video, {**trace["meta"]["capture"], "matrix": "bt601", "range": "full"})
    np.testing.assert_allclose(trace["rgb"], expected.mean((1, 2)), atol=0.05)


@pytest.mark.parametrize("curve, name", [("arib-std-b67", "hlg"), ("smpte2084", "pq")])
def test_hdr_is_recorded_and_warned_of(tmp_path, curve, name):
    trace = extract(pattern(tmp_path / "a.mp4", "-vf", f"setparams=color_trc={curve}"))
    assert trace["meta"]["capture"]["transfer"] == name and "do not compare" in trace["log"]


@pytest.mark.parametrize(
    "a, b, c, d",
    [
        (1, 0, 0, 1),
        (0, 1, -1, 0),
        (-1, 0, 0, -1),
        (0, -1, 1, 0),
        (-1, 0, 0, 1),
        (1, 0, 0, -1),
        (0, 1, 1, 0),
        (0, -1, -1, 0),
    ],
)
def test_cells_lie_as_a_player_shows_them(tmp_path, a, b, c, d):
    video = pattern(tmp_path / "a.mp4", "-c:v", "libx264rgb", seconds=0.1)
    content = bytearray(video.read_bytes())
    struct.pack_into(">5i", content, content.rindex(b"tkhd") + 44, a << 16, b << 16, 0, c << 16, d << 16)
    video.write_bytes(content)
    trace = extract(video, "--cell", "33x25")
    np.testing.assert_allclose(
        trace["cells"], cell_means(decode_in_doubles(video, trace["meta"]["capture"]), 33, 25), atol=0.05
    )


def test_times_with_dropped_frames_and_an_edit_list(tmp_path):
    video = pattern(tmp_path / "a.mp4", "-vf", r"select=not(between(n\,100\,119))", "-fps_mode", "vfr", rate=240)
    trace = extract(video)
    np.testing.assert_allclose(trace["t"], np.r_[0:100, 120:240] / 240, atol=1e-4)
    assert "20 frames dropped in 1 gap" in trace["log"]
    ffmpeg("-ss", 0.2, "-i", video, "-c", "copy", tmp_path / "cut.mp4")
    np.testing.assert_allclose(extract(tmp_path / "cut.mp4")["t"], probed_times(tmp_path / "cut.mp4"), atol=1e-5)


def test_a_cover_picture_is_never_the_video(tmp_path):
    cover = pattern(tmp_path / "cover.png", "-frames:v", 1, size="640x480")
    ffmpeg(
        "-i",
        cover,
        "-i",
        pattern(tmp_path / "a.mp4"),
        "-map",
        0,
        "-map",
        1,
        "-c",
        "copy",
        "-disposition:0",
        "attached_pic",
        tmp_path / "b.mp4",
    )
    assert len(extract(tmp_path / "b.mp4")["t"]) == 30


def test_videos_of_two_shapes_that_were_joined_are_refused(tmp_path):
    parts = [pattern(tmp_path / f"{size}.h264", "-bf", 0, size=size).read_bytes() for size in ("176x144", "320x240")]
    ffmpeg("-f", "h264", "-i", "-", "-c", "copy", tmp_path / "a.avi", data=b"".join(parts))
    assert "size changes from 176x144 to 320x240" in error("extract", tmp_path / "a.avi")


def test_the_phone_and_time_are_kept_and_the_location_is_not(tmp_path):
    tags = ["com.android.model=Phone 9", "creation_time=2024-07-01T08:00:00Z", "location=+48.8584+002.2945/"]
    video = pattern(
        tmp_path / "a.mp4", "-movflags", "use_metadata_tags", *(word for tag in tags for word in ("-metadata", tag))
    )
    capture = extract(video)["meta"]["capture"]
    assert (capture["phone_model"], capture["creation_unix_s"], capture["creation_is_end"]) == (
        "Phone 9",
        1719820800,
        True,
    )
    assert b"48.8584" in video.read_bytes() and b"48.8584" not in (tmp_path / "traces" / "a.npz").read_bytes()


@pytest.mark.heavy
def test_real_videos_agree_with_ffprobe(data, tmp_path):
    videos = [*(data / "phone-formats").iterdir(), *(data / "fingertip-videos").iterdir()]
    log = run("extract", *videos, "-o", tmp_path).stderr
    assert len(videos) == 9 and "red is 88 % clipped" in log
    for video in videos:
        expected = max((probed_times(video, f"v:{n}") for n in range(2 if "two-tracks" in video.name else 1)), key=len)
        expected *= 30 / 240 if "slow-motion" in video.name else 1
        np.testing.assert_allclose(
            np.load(tmp_path / f"{video.stem}.npz")["t"], expected, atol=1e-5, err_msg=video.name
        )


@pytest.mark.parametrize("name", ["clean-portrait.mp4", "clean-rotated.mp4"])
def test_sampling_rows_hardly_changes_the_costly_statistics(data, tmp_path, name):
    some, every = (extract(data / "fingertip-videos" / name, "-o", tmp_path, *flag) for flag in ([], ["--every-row"]))
    np.testing.assert_array_equal(some["cells"], every["cells"])
    np.testing.assert_allclose(some["spatial_sd"], every["spatial_sd"], rtol=0.03)
    np.testing.assert_allclose(some["clipped_percent"], every["clipped_percent"], atol=0.5)
    np.testing.assert_allclose(some["laplacian_variance"].mean(), every["laplacian_variance"].mean(), rtol=0.1)
    for key in ("frame_adaptive", "radius_px"):
        assert np.corrcoef(some[key], every[key])[0, 1] > 0.98
