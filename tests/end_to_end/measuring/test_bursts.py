"""Frames that were stamped on arrival, from each kind of recording."""
import json

import numpy as np
import pytest

from signals import colours, fingertip, save, seconds
from toolkit import as_json, extract, ffmpeg, run


def on_arrival(t, size, apart_s=0.002):
    frame = np.arange(len(t))
    return t[np.minimum(frame // size * size + size - 1, len(t) - 1)] + frame % size * apart_s


@pytest.mark.parametrize("size, name", [(8, "a.csv"), (15, "a.npz")])
def test_hrv_is_that_of_the_beats_and_no_frame_is_dropped(tmp_path, size, name):
    t, beats = seconds(60), np.cumsum(np.random.default_rng(1).normal(0.8, 0.0141, 75))
    stamps, rgb = on_arrival(t, size), colours(fingertip(t, beats))
    save(tmp_path / "a.csv", stamps, rgb)
    np.savez(tmp_path / "a.npz", t=stamps - stamps[0], rgb=rgb)
    found = as_json("measure", tmp_path / name)
    assert found["hrv"]["rmssd_ms"] == pytest.approx(1000 * np.sqrt(np.mean(np.diff(beats, 2) ** 2)), rel=0.1)
    assert found["rhythm"] == "regular"
    assert "even times at 30.00 fps" in " ".join(found["warnings"]) and "dropped" not in " ".join(found["warnings"])


@pytest.mark.native
def test_arrays_get_their_even_times():
    smartphox = pytest.importorskip("smartphox", reason="this build has no Python package")
    t = seconds(20)
    np.testing.assert_allclose(smartphox.Trace(on_arrival(t, 6, 0), colours(np.sin(7 * t))).t, t, atol=1e-6)


def test_a_video_gets_its_even_times_and_its_old_trace_is_made_again(tmp_path):
    video, stamps = tmp_path / "a.mkv", "settb=1/1000,setpts='floor(N/6)*200+mod(N,6)*2'"
    options = "-fps_mode passthrough -enc_time_base 1:1000 -c:v ffv1".split()
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=32x32:r=30:d=4", "-vf", stamps, *options, video)
    trace = extract(video)
    np.testing.assert_allclose(trace["t"], seconds(4), atol=1e-6)
    assert "in bursts" in trace["log"] and "dropped" not in trace["log"]
    meta = trace.pop("meta")
    meta["source"]["decoding"] = 2
    del trace["log"]
    trace["t"] = on_arrival(seconds(4), 6) - 5 / 30
    np.savez(tmp_path / "traces" / "a.npz", **trace, meta=json.dumps(meta).encode())
    assert "in bursts; it will be made again" in extract(video)["log"]


def test_the_uneven_times_of_real_phones_are_not_taken_for_bursts(data):
    done = run("measure", *sorted(data.glob("welltory/*/PPG.csv")))
    assert "dropped" in done.stderr + done.stdout and "bursts" not in done.stderr + done.stdout


def test_frames_lost_within_bursts_are_counted_and_leave_a_rate_but_no_hrv(tmp_path):
    t = np.delete(seconds(60), [203, 431, 660, 905, 1334])
    rgb = colours(fingertip(t, np.arange(75) * 0.8))
    found = as_json("measure", save(tmp_path / "a.csv", on_arrival(t, 8), rgb))
    assert found["heart_rate_bpm"] == pytest.approx(75, abs=0.5) and found["hrv"]["rmssd_ms"] is None
    assert "5 frames dropped" in " ".join(found["warnings"])
