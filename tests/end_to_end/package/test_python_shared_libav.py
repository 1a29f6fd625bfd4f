"""Damage is noticed though something else in the process, such as PyAV, takes over libav's log."""
import ctypes
import re
import threading
from pathlib import Path

import numpy as np
import pytest

import smartphox
from video.test_extract_containers import overwrite, packets
from toolkit import pattern

# It ignores its messages, and needs no interpreter on libav's threads.
DEAF = ctypes.cast(ctypes.CDLL(None).getpid, ctypes.c_void_p)


def take_the_log():
    libavutil = ctypes.CDLL(re.search(r"/\S*libavutil\.so\S*", Path("/proc/self/maps").read_text())[0])
    libavutil.av_log_set_level(-8)
    return lambda: libavutil.av_log_set_callback(DEAF)


def lost_in_matroska(folder):
    video = pattern(folder / "a.mkv", "-c:v", "mpeg4", "-g", 30, "-cluster_time_limit", 200, seconds=3)
    overwrite(video, int(packets(video)[38]["pos"]) - 3, bytes(3))  # The header of its block.
    return video


def lost_hevc_reference(folder):
    """A picture is made a unit of a type that decoders pass over."""
    video = pattern(folder / "a.mp4", "-c:v", "libx265", "-x265-params", "log-level=0:keyint=30:bframes=0", seconds=3)
    overwrite(video, int(packets(video)[38]["pos"]) + 4, bytes([48 << 1]))
    return video


def concealed_h264(folder):
    video = pattern(folder / "a.mp4", "-g", 30, "-sc_threshold", 0, seconds=3)
    packet = packets(video)[30]
    overwrite(video, int(packet["pos"]) + int(packet["size"]) // 2, b"\xff" * 48)
    return video


def load(video, **options):
    with pytest.warns(Warning) as caught:
        trace = smartphox.load(video, **options)
    return trace.rgb, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("make", [lost_in_matroska, lost_hevc_reference, concealed_h264])
def test_damage_is_left_out_after_the_log_was_taken(tmp_path, make):
    video = make(tmp_path)
    good, said = load(video)
    assert "damaged in 1 place" in said and len(good) < 90
    for jobs in (1, 4):
        take_the_log()()
        rgb, again = load(video, jobs=jobs)
        assert again == said
        np.testing.assert_array_equal(rgb, good)


@pytest.mark.parametrize("make", [lost_in_matroska, lost_hevc_reference, concealed_h264])
def test_a_thread_that_keeps_taking_the_log_hides_nothing_silently(tmp_path, make):
    video, take, done = make(tmp_path), take_the_log(), threading.Event()
    good, _ = load(video)

    def keep_taking():
        while not done.wait(1e-4):
            take()

    thread = threading.Thread(target=keep_taking)
    thread.start()
    try:
        rgb, said = load(video, jobs=4)
    finally:
        done.set()
        thread.join()
    assert np.array_equal(rgb, good) or "may have gone unnoticed" in said
    assert make is not concealed_h264 or np.array_equal(rgb, good)  # Its frames are flagged too.


@pytest.mark.filterwarnings("error")
def test_a_sound_video_has_no_warning_after_the_log_was_taken(tmp_path):
    video = pattern(tmp_path / "a.mkv")
    for jobs in (1, 4):
        take_the_log()()
        assert len(smartphox.load(video, jobs=jobs).t) == 30
